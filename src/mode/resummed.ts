// The ringing that one passage leaves, in closed form (Arredondo & Loutrel, arXiv:2101.10963, Eq. 52). With
// λ = iω′ − γ, S = M_B W_m (iπn/ω′) exp(−imϖ), and X^m the Hansen coefficient of (R/a)^−3 at k = (ω′ + iγ)/n,
//   q_m = −S X^{−m} exp(λΔt) + S conj(X^m exp(λΔt)).
import { cachedTriple } from "../hansen/cache.js";
import type { Continuation } from "../hansen/hansen.js";
import { add, conjugate, multiply, polar, scale, type Complex } from "../numerics/complex.js";
import { meanMotion, type PericenterElements } from "../orbit/elements.js";
import { ringingFrequency, W0, W2, type Derivative, type Mode, type ModeParts } from "./mode.js";

/** After a passage, each of Re q₂, Im q₂ and q₀ is Re[A exp((iω′ − γ)Δt)]. An excitation holds the three A. */
export type Excitation = ModeParts<Complex>;

const MINUS_I: Complex = { re: 0, im: -1 };

/** The ringing that one passage leaves in the mode, or in its second derivative. */
export function excitation(
  mode: Mode,
  passage: PericenterElements,
  continuation: Continuation,
  derivative: Derivative,
): Excitation {
  const n = meanMotion(passage.p, passage.e);
  const ringing = ringingFrequency(mode);
  const hansen = cachedTriple({ re: ringing / n, im: mode.gamma / n }, passage.e, continuation);
  const lambda = { re: -mode.gamma, im: ringing };
  const strength = { re: 0, im: (-mode.companionMass * Math.PI * n) / ringing };
  const common = derivative === 2 ? multiply(strength, multiply(lambda, lambda)) : strength;
  const turn = polar(W2, -2 * passage.longitude);
  const forward = multiply(common, multiply(turn, hansen.minus));
  const backward = multiply(common, multiply(conjugate(turn), hansen.plus));
  return {
    re2: add(forward, backward),
    im2: multiply(MINUS_I, add(forward, scale(backward, -1))),
    zero: scale(multiply(common, hansen.zero), 2 * W0),
  };
}
