// The loops of a match: the spectra A and B of two real series from one complex transform, their weighted sums, and
// the correlation z(t) = Σ P_k exp(2πikt/size) with P_k = w_k A_k conj(B_k). The two lanes hold neighbouring bins, so
// every count of bins is even.
import { add, COMPLEX, DOUBLE, lanes0, lanes1, mul, PAIR, phasor, productIm, productRe, sub, VECTOR } from "./complex";
import { largerLane, sumOfLanes } from "./vectors";

/** Writes a_j/unitA + i b_j/unitB, for an even count. */
export function packSeries(a: usize, unitA: f64, b: usize, unitB: f64, count: usize, out: usize): void {
  for (const end = a + count * DOUBLE; a < end; a += VECTOR, b += VECTOR, out += PAIR) {
    const re = f64x2.div(v128.load(a), f64x2.splat(unitA));
    const im = f64x2.div(v128.load(b), f64x2.splat(unitB));
    v128.store(out, lanes0(re, im));
    v128.store(out, lanes1(re, im), 16);
  }
}

/** The products |A|², |B|² and A conj B of two neighbouring bins. */
@unmanaged
class Products {
  powerA!: v128;
  powerB!: v128;
  re!: v128;
  im!: v128;
}
const PRODUCTS = offsetof<Products>();

/** From the transform Z of a + ib, 2A_k = Z_k + conj Z_−k and 2iB_k = Z_k − conj Z_−k. `first` may be negative. */
export function writeProducts(z: usize, size: usize, first: usize, count: usize, out: usize): void {
  const mask = size - 1;
  const quarter = f64x2.splat(0.25);
  for (let k = first, end = out + (count / 2) * PRODUCTS; out < end; k += 2, out += PRODUCTS) {
    const at = z + (k & mask) * COMPLEX;
    const mirror = v128.load(z + ((0 - k) & mask) * COMPLEX);
    const nextMirror = v128.load(z + (~k & mask) * COMPLEX);
    const sum = add(v128.load(at), mirror);
    const nextSum = add(v128.load(at, 16), nextMirror);
    const difference = sub(v128.load(at), mirror);
    const nextDifference = sub(v128.load(at, 16), nextMirror);
    // The parts of 2A and of 2 conj B.
    const aRe = lanes0(sum, nextSum);
    const aIm = lanes1(difference, nextDifference);
    const bRe = lanes1(sum, nextSum);
    const bIm = lanes0(difference, nextDifference);
    const products = changetype<Products>(out);
    products.powerA = mul(quarter, add(mul(aRe, aRe), mul(aIm, aIm)));
    products.powerB = mul(quarter, add(mul(bRe, bRe), mul(bIm, bIm)));
    products.re = mul(quarter, productRe(aRe, aIm, bRe, bIm));
    products.im = mul(quarter, productIm(aRe, aIm, bRe, bIm));
  }
}

/** Writes five sums: of w|A|², w|B|² and w Re(A conj B), and of |A|² and |B|² over the bins where w is negative. */
export function sumProducts(at: usize, weights: usize, count: usize, sums: usize): void {
  const zero = f64x2.splat(0);
  let aa = zero;
  let bb = zero;
  let ab = zero;
  let outsideA = zero;
  let outsideB = zero;
  for (const end = weights + count * DOUBLE; weights < end; weights += VECTOR, at += PRODUCTS) {
    const products = changetype<Products>(at);
    const w = v128.load(weights);
    aa = add(aa, mul(w, products.powerA));
    bb = add(bb, mul(w, products.powerB));
    ab = add(ab, mul(w, products.re));
    outsideA = add(outsideA, v128.and(f64x2.lt(w, zero), products.powerA));
    outsideB = add(outsideB, v128.and(f64x2.lt(w, zero), products.powerB));
  }
  store<f64>(sums, sumOfLanes(aa));
  store<f64>(sums, sumOfLanes(bb), 8);
  store<f64>(sums, sumOfLanes(ab), 16);
  store<f64>(sums, sumOfLanes(outsideA), 24);
  store<f64>(sums, sumOfLanes(outsideB), 32);
}

/** Writes P as pairs, and the three sums Σ |P_j| jⁿ, with j counted from the first bin. */
export function writeTerms(at: usize, weights: usize, count: usize, terms: usize, sums: usize): void {
  let j = f64x2(0, 1);
  let total = f64x2.splat(0);
  let firstMoment = total;
  let secondMoment = total;
  const two = f64x2.splat(2);
  for (const end = weights + count * DOUBLE; weights < end; weights += VECTOR, at += PRODUCTS, terms += PAIR) {
    const re = mul(v128.load(weights), changetype<Products>(at).re);
    const im = mul(v128.load(weights), changetype<Products>(at).im);
    v128.store(terms, re);
    v128.store(terms, im, 16);
    const modulus = f64x2.sqrt(add(mul(re, re), mul(im, im)));
    total = add(total, modulus);
    firstMoment = add(firstMoment, mul(modulus, j));
    secondMoment = add(secondMoment, mul(mul(modulus, j), j));
    j = add(j, two);
  }
  store<f64>(sums, sumOfLanes(total));
  store<f64>(sums, sumOfLanes(firstMoment), 8);
  store<f64>(sums, sumOfLanes(secondMoment), 16);
}

/**
 * Adds i conj P_j, which is P_j with its parts swapped, to the complex number j modulo `length`. The moduli of the
 * transform of those numbers are |z| at `length` equally spaced lags.
 */
export function foldTerms(terms: usize, count: usize, out: usize, length: usize): void {
  for (let j: usize = 0; j < count; j += 2, terms += PAIR) {
    const at = out + (j & (length - 1)) * COMPLEX;
    v128.store(at, add(v128.load(at), lanes0(v128.load(terms, 16), v128.load(terms))));
    v128.store(at, add(v128.load(at, 16), lanes1(v128.load(terms, 16), v128.load(terms))), 16);
  }
}

/** Writes the squared modulus of each complex number, and returns the largest. `out` may be `z`. */
export function squareModuli(z: usize, count: usize, out: usize): f64 {
  let top = f64x2.splat(0);
  for (const end = z + count * COMPLEX; z < end; z += PAIR, out += VECTOR) {
    const first = mul(v128.load(z), v128.load(z));
    const second = mul(v128.load(z, 16), v128.load(z, 16));
    const squares = add(lanes0(first, second), lanes1(first, second));
    v128.store(out, squares);
    top = f64x2.pmax(top, squares);
  }
  return largerLane(top);
}

/**
 * Writes the indices of the local maxima at or above `floor`, in a periodic series whose length is a power of two.
 * Returns how many there are.
 */
export function findLocalMaxima(values: usize, length: usize, floor: f64, out: usize): usize {
  let found: usize = 0;
  for (let pair: usize = 0; pair < length; pair += 2) {
    if (!v128.any_true(f64x2.ge(v128.load(values + pair * DOUBLE), f64x2.splat(floor)))) continue;
    for (let j = pair; j < pair + 2; j++) {
      const before = load<f64>(values + ((j - 1) & (length - 1)) * DOUBLE);
      const after = load<f64>(values + ((j + 1) & (length - 1)) * DOUBLE);
      if (load<f64>(values + j * DOUBLE) >= max(floor, max(before, after))) store<f64>(out + found++ * DOUBLE, f64(j));
    }
  }
  return found;
}

/** The recurrence for the phases restarts from exact values after this many bins. */
const RESTART_EVERY: usize = 1024;

/** Writes the three complex sums Σ (j − centre)ⁿ P_j exp(2πi(first + j) × turns). */
export function sumTerms(terms: usize, count: usize, first: f64, centre: f64, turns: f64, sums: usize): void {
  const step = phasor(2 * turns);
  const stepRe = lanes0(step, step);
  const stepIm = lanes1(step, step);
  memory.fill(sums, 0, 3 * COMPLEX);
  for (let j: usize = 0; j < count; j += RESTART_EVERY) {
    const even = phasor((first + f64(j)) * turns);
    const odd = phasor((first + f64(j + 1)) * turns);
    let cos = lanes0(even, odd);
    let sin = lanes1(even, odd);
    let offset = f64x2(f64(j) - centre, f64(j + 1) - centre);
    let re0 = f64x2.splat(0);
    let im0 = re0;
    let re1 = re0;
    let im1 = re0;
    let re2 = re0;
    let im2 = re0;
    const two = f64x2.splat(2);
    for (const end = terms + min(RESTART_EVERY, count - j) * COMPLEX; terms < end; terms += PAIR) {
      const re = productRe(v128.load(terms), v128.load(terms, 16), cos, sin);
      const im = productIm(v128.load(terms), v128.load(terms, 16), cos, sin);
      re0 = add(re0, re);
      im0 = add(im0, im);
      re1 = add(re1, mul(offset, re));
      im1 = add(im1, mul(offset, im));
      re2 = add(re2, mul(offset, mul(offset, re)));
      im2 = add(im2, mul(offset, mul(offset, im)));
      const nextSin = productIm(cos, sin, stepRe, stepIm);
      cos = productRe(cos, sin, stepRe, stepIm);
      sin = nextSin;
      offset = add(offset, two);
    }
    v128.store(sums, add(v128.load(sums), add(lanes0(re0, im0), lanes1(re0, im0))));
    v128.store(sums, add(v128.load(sums, 16), add(lanes0(re1, im1), lanes1(re1, im1))), 16);
    v128.store(sums, add(v128.load(sums, 32), add(lanes0(re2, im2), lanes1(re2, im2))), 32);
  }
}
