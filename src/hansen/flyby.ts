// Hansen coefficients on the `flyby` path, which runs from −π − i∞ to π − i∞ between the poles at u = ±iα:
//
//   X^{q,m}(k) = (1/2π) ∫ (1 − e cos u)^{q+1} ((z − β)/(1 − βz))^m exp(−ikℓ) du,
//
// with z = exp(iu), ℓ = u − e sin u, s = √(1 − e²), β = e/(1 + s) and cosh α = 1/e. On the path of steepest descent,
// u = θ − iy with cosh y = θ/(e sin θ), the exponential does not oscillate, so the cost does not depend on k. That
// path runs through the pole at −iα, and is therefore lifted a little towards the real axis. The midpoint rule is
// applied in σ, where tan(θ/2) = c sinh σ puts the nodes closest together beside the pole.
import { multiply, polar, type Complex } from "../numerics/complex.js";
import { sineDeficit, sinhExcess } from "../numerics/taylor.js";

/** The three coefficients X^{q,−m}, X^{q,0} and X^{q,m}, which share one pass along the path. */
export type HansenTriple = Readonly<Record<"minus" | "zero" | "plus", Complex>>;

/** The sum stops once the exponential has fallen this many e-folds below what the integrand has gained. */
const E_FOLDS = 34;

/**
 * The coefficients for Re k > 0, with nodes `step` apart in σ.
 * Everything is written in v = u + iα = θ − iη, the offset from the saddle, where nothing cancels as e → 1.
 * With D = exp(iv) − 1:
 *   1 − e cos u = (1 − cos v) − i s sin v,    ℓ = (v − sin v) − i s (1 − cos v) − i(α − s),
 *   (z − β)/(1 − βz) = −exp(α) (1 + (1 − β²)/D).
 * The node at −θ has the conjugate integrand and the conjugate −iℓ, so nodes are taken in pairs.
 */
export function flyby(q: number, m: number, k: Complex, e: number, step: number): HansenTriple {
  const s = Math.sqrt((1 - e) * (1 + e));
  const alpha = e > 0.5 ? Math.log1p((1 - e + s) / e) : Math.log1p(s) - Math.log(e);
  // At the saddle iℓ = α − s, where sinh α = s/e.
  const saddle = e > 0.5 ? s * ((1 - e) / e) - sinhExcess(alpha, s / e) : alpha - s;
  // The exponential's width in θ, and α, the distance to the real axis, set both the lift and the spacing of the nodes.
  const width = 1 / Math.sqrt(k.re * s);
  const lift = Math.min(0.7 * alpha, 2 * width, 2);
  const c = Math.min(0.7 * alpha, 4 * width, 1.5) / 2;
  const oneMinusBetaSquared = (2 * s) / (1 + s);
  const power = Math.abs(q + 1);
  const cutoff = E_FOLDS + 4 * Math.max(0, q + 3) + 2 * (m - 2);
  const expStep = Math.exp(step);
  let [minusRe, minusIm, zeroRe, zeroIm, plusRe, plusIm] = [0, 0, 0, 0, 0, 0];
  let expSigma = Math.exp(step / 2);
  for (let node = 0; ; node++, expSigma *= expStep) {
    const t = (c * (expSigma - 1 / expSigma)) / 2;
    const cosHalfSquared = 1 / (1 + t * t);
    const theta = 2 * Math.atan(t);
    const sin = 2 * t * cosHalfSquared;
    const versine = t * sin;
    const cos = 1 - versine;
    const deficit = sineDeficit(theta, sin);
    // On the path, e cosh y = θ/sin θ = 1 + excess. Then η = y − α − lift, and `slope` is dη/dθ.
    const excess = deficit / sin;
    const squareExcess = excess * (2 + excess);
    const eSinhY = Math.sqrt(s * s + squareExcess);
    const eta = Math.log1p((excess + squareExcess / (eSinhY + s)) / (1 + s)) - lift;
    const slope = (theta * versine - deficit) / (sin * sin * eSinhY);
    const expm1 = Math.expm1(eta);
    const coshm1 = (expm1 * expm1) / (2 * (1 + expm1));
    const sinh = expm1 - coshm1;
    // The complex versine is 1 − cos v.
    const versRe = versine - cos * coshm1;
    const versIm = -sin * sinh;
    // The exponent over k is a = −iℓ + (α − s).
    const aRe = sinhExcess(eta, sinh) - versine * sinh - s * versRe;
    const aIm = sin * coshm1 - deficit - s * versIm;
    // |exp(ka)| = exp(decay ∓ imbalance) at the nodes ±θ.
    const decay = k.re * aRe;
    const imbalance = k.im * aIm;
    if (node > 0 && !(decay + Math.abs(imbalance) > -cutoff - (q + 1 + m) * Math.max(0, eta))) break;

    // The integrand for m = 0 is g = (1 − e cos u)^{q+1} du/dσ.
    let rRe = versRe - s * cos * sinh;
    let rIm = versIm - s * sin * (1 + coshm1);
    if (q < -1) {
      const inverse = 1 / (rRe * rRe + rIm * rIm);
      rRe *= inverse;
      rIm *= -inverse;
    }
    let gRe = c * (expSigma + 1 / expSigma) * cosHalfSquared;
    let gIm = -slope * gRe;
    for (let j = 0; j < power; j++) {
      const re = gRe * rRe - gIm * rIm;
      gIm = gRe * rIm + gIm * rRe;
      gRe = re;
    }

    // Apart from a constant factor, exp(imV) is w = (−1 − (1 − β²)/D)^m.
    const dRe = expm1 * cos - versine;
    const dIm = (1 + expm1) * sin;
    const poleFactor = oneMinusBetaSquared / (dRe * dRe + dIm * dIm);
    const baseRe = -1 - dRe * poleFactor;
    const baseIm = dIm * poleFactor;
    let wRe = 1;
    let wIm = 0;
    for (let j = 0; j < m; j++) {
      const re = wRe * baseRe - wIm * baseIm;
      wIm = wRe * baseIm + wIm * baseRe;
      wRe = re;
    }
    const wInverse = 1 / (wRe * wRe + wIm * wIm);

    // For G = g, gw and g/w, the two nodes give
    // G exp(ka) + conj(G) exp(k conj a) = Re(G) × sum + i Im(G) × difference
    const first = Math.exp(decay - imbalance);
    const second = Math.exp(decay + imbalance);
    const firstRe = first * Math.cos(k.im * aRe + k.re * aIm);
    const firstIm = first * Math.sin(k.im * aRe + k.re * aIm);
    const secondRe = second * Math.cos(k.im * aRe - k.re * aIm);
    const secondIm = second * Math.sin(k.im * aRe - k.re * aIm);
    const sumRe = firstRe + secondRe;
    const sumIm = firstIm + secondIm;
    const differenceRe = firstRe - secondRe;
    const differenceIm = firstIm - secondIm;
    const upRe = gRe * wRe - gIm * wIm;
    const upIm = gRe * wIm + gIm * wRe;
    const downRe = (gRe * wRe + gIm * wIm) * wInverse;
    const downIm = (gIm * wRe - gRe * wIm) * wInverse;
    zeroRe += gRe * sumRe - gIm * differenceIm;
    zeroIm += gRe * sumIm + gIm * differenceRe;
    plusRe += upRe * sumRe - upIm * differenceIm;
    plusIm += upRe * sumIm + upIm * differenceRe;
    minusRe += downRe * sumRe - downIm * differenceIm;
    minusIm += downRe * sumIm + downIm * differenceRe;
  }
  // The factors that every node shares go into one exponential, since each alone could overflow.
  const withCommonFactors = (re: number, im: number, order: number): Complex => {
    const size = Math.exp(order * alpha - k.re * saddle + Math.log(step / (2 * Math.PI)));
    return size === 0 ? { re: 0, im: 0 } : multiply({ re, im }, polar(size, -k.im * saddle));
  };
  return {
    minus: withCommonFactors(minusRe, minusIm, -m),
    zero: withCommonFactors(zeroRe, zeroIm, 0),
    plus: withCommonFactors(plusRe, plusIm, m),
  };
}
