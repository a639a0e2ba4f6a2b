// The sine and cosine of 2π × turns in both lanes, to 4e-16. Whole and half turns come off exactly, so a large angle
// is as quick and as accurate as a small one.
import { add, mul, sub } from "./complex";

/** The sine's Taylor coefficients, in both lanes. Within a quarter turn the first term left out is 1e-18. */
const TERMS: usize = 11;
const TAYLOR = memory.data(i32(TERMS) * 16, 16);

for (let n: usize = 0, term = 2 * Math.PI; n < TERMS; n++) {
  v128.store(TAYLOR + n * 16, f64x2.splat(term));
  term *= (-4 * Math.PI * Math.PI) / f64((n * 2 + 2) * (n * 2 + 3));
}

/** Returns c_n + c_(n + 1) x, where c are the Taylor coefficients. */
function twoTerms(n: usize, x: v128): v128 {
  return add(v128.load(TAYLOR + n * 16), mul(v128.load(TAYLOR + n * 16, 16), x));
}

/** The sine of at most a quarter turn either way, by Estrin's scheme, whose steps can run in parallel. */
function smallSine(turns: v128): v128 {
  const square = mul(turns, turns);
  const fourth = mul(square, square);
  let sum = add(twoTerms(8, square), mul(fourth, v128.load(TAYLOR + 10 * 16)));
  sum = add(twoTerms(6, square), mul(fourth, sum));
  sum = add(twoTerms(4, square), mul(fourth, sum));
  sum = add(twoTerms(2, square), mul(fourth, sum));
  return mul(turns, add(twoTerms(0, square), mul(fourth, sum)));
}

export function sinOfTurns(turns: v128): v128 {
  const fraction = sub(turns, f64x2.nearest(turns));
  // Beyond a quarter turn, sin 2πx = sin 2π(±½ − x).
  const halves = f64x2.nearest(add(fraction, fraction));
  const mirrored = sub(mul(halves, f64x2.splat(0.5)), fraction);
  return smallSine(v128.bitselect(fraction, mirrored, f64x2.eq(halves, f64x2.splat(0))));
}

export function cosOfTurns(turns: v128): v128 {
  return smallSine(sub(f64x2.splat(0.25), f64x2.abs(sub(turns, f64x2.nearest(turns)))));
}
