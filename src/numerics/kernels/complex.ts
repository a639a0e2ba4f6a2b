// Complex numbers in vectors, in two layouts. One number is a vector with its real part in lane 0 and its imaginary
// part in lane 1. A pair is two vectors: the real parts of two numbers, and then their imaginary parts.

// Sizes in bytes.
export const DOUBLE: usize = 8;
export const VECTOR: usize = 16;
export const COMPLEX: usize = 16;
export const PAIR: usize = 32;

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

/** Multiplies lane by lane. `times` is the complex product. */
export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

function swap(z: v128): v128 {
  return v128.shuffle<f64>(z, z, 1, 0);
}

export function conjugate(z: v128): v128 {
  return v128.xor(z, f64x2(0, -0.0));
}

/** Joins lane 0 of `a` and lane 0 of `b`. */
export function lanes0(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

/** Joins lane 1 of `a` and lane 1 of `b`. */
export function lanes1(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** The product of two complex numbers. */
export function times(z: v128, w: v128): v128 {
  return sub(mul(z, lanes0(w, w)), mul(conjugate(swap(z)), lanes1(w, w)));
}

/** The real parts of the product of two pairs. */
export function productRe(zRe: v128, zIm: v128, wRe: v128, wIm: v128): v128 {
  return sub(mul(zRe, wRe), mul(zIm, wIm));
}

/** The imaginary parts of the product of two pairs. */
export function productIm(zRe: v128, zIm: v128, wRe: v128, wIm: v128): v128 {
  return add(mul(zRe, wIm), mul(zIm, wRe));
}

/** Returns exp(2πi × turns). Whole quarter turns are taken off first, which is exact, and keeps the angle small. */
export function phasor(turns: f64): v128 {
  const fraction = turns - nearest(turns);
  const quarters = nearest(4 * fraction);
  const angle = 2 * Math.PI * (fraction - quarters / 4);
  const z = f64x2(Math.cos(angle), Math.sin(angle));
  const turned = i32(quarters) & 1 ? swap(conjugate(z)) : z;
  return i32(quarters) & 2 ? f64x2.neg(turned) : turned;
}
