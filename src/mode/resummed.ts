import { cachedTriple } from "../hansen/cache.js";
import type { Continuation } from "../hansen/hansen.js";
import { add, conjugate, multiply, polar, scale, type Complex } from "../numerics/complex.js";
import { meanMotion, type Passage } from "../orbit/elements.js";
import { ringingFrequency, W0, W2, type Derivative, type Mode } from "./mode.js";

/** After a passage, each of Re q₂, Im q₂ and q₀ is Re[A exp((iω′ − γ)Δt)]. These are the three A. */
export interface Excitation {
  readonly re2: Complex;
  readonly im2: Complex;
  readonly zero: Complex;
}

const MINUS_I: Complex = { re: 0, im: -1 };

/**
 * The re-summed mode of one passage. With λ = iω′ − γ and S = M_B W_m (iπn/ω′) exp(−imϖ),
 * q_m = −S X^{−m}(k₊) exp(λΔt) + S conj(X^m(k₊) exp(λΔt)).
 */
export function excitation(
  mode: Mode,
  passage: Passage,
  continuation: Continuation,
  derivative: Derivative,
): Excitation {
  const n = meanMotion(passage.p, passage.e);
  const ringing = ringingFrequency(mode);
  const x = cachedTriple({ re: ringing / n, im: mode.gamma / n }, passage.e, continuation);
  const lambda = { re: -mode.gamma, im: ringing };
  const minusIPiN = { re: 0, im: (-mode.companionMass * Math.PI * n) / ringing };
  const common = derivative === 2 ? multiply(minusIPiN, multiply(lambda, lambda)) : minusIPiN;
  const turn = polar(W2, -2 * passage.longitude);
  const forward = multiply(common, multiply(turn, x.minus2));
  const backward = multiply(common, multiply(conjugate(turn), x.plus2));
  return {
    re2: add(forward, backward),
    im2: multiply(MINUS_I, add(forward, scale(backward, -1))),
    zero: scale(multiply(common, x.zero), 2 * W0),
  };
}
