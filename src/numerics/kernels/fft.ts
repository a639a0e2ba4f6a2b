// The discrete Fourier transform X_k = Σ x_j exp(−2πijk/n), for n a power of two up to 2²⁴.
//
// X_k is the polynomial Σ x_j z^j at z = exp(−2πik/n). A block of m points holds that polynomial modulo z^m − w⁴, and a
// butterfly splits it in place into four blocks, modulo z^(m/4) ∓ w and z^(m/4) ± iw (Cooley and Tukey, in radix 4).
// The first pass puts what leads to even bins in lane 0, and to odd bins in lane 1. A point is then a pair, and no
// pass but the last moves a number between lanes.
import { add, COMPLEX, lanes0, lanes1, PAIR, productIm, productRe, sub } from "./complex";
import { MAX_BLOCKS_AT_ONCE, reversed, TWIDDLES, twiddlesOf } from "./twiddles";

/** A block of this many pairs stays in the first-level cache through all its remaining passes. */
const CACHED_LENGTH: usize = 4 * MAX_BLOCKS_AT_ONCE;

/** Stores two complex numbers as a pair, or a pair as two complex numbers. */
function storeTransposed(at: usize, first: v128, second: v128): void {
  v128.store(at, lanes0(first, second));
  v128.store(at, lanes1(first, second), 16);
}

/** The first pass that makes one block of size/2 pairs. */
function firstPassOfTwo(size: usize, from: usize, to: usize): void {
  const half = (size / 2) * COMPLEX;
  for (const end = from + half; from < end; from += COMPLEX, to += PAIR) {
    const a = v128.load(from);
    const b = v128.load(from + half);
    storeTransposed(to, add(a, b), sub(a, b));
  }
}

/** The first pass that makes two blocks of size/4 pairs. */
function firstPassOfFour(size: usize, from: usize, to: usize): void {
  const quarter = (size / 4) * COMPLEX;
  for (const end = from + quarter; from < end; from += COMPLEX, to += PAIR) {
    const a = v128.load(from);
    const b = v128.load(from + quarter);
    const c = v128.load(from + 2 * quarter);
    const d = v128.load(from + 3 * quarter);
    // Lane 0 is (a + c) ± (b + d), and lane 1 is (a − c) ∓ i(b − d).
    const evenRe = lanes0(add(a, c), sub(a, c));
    const evenIm = lanes1(add(a, c), sub(a, c));
    const oddRe = v128.shuffle<f64>(add(b, d), sub(b, d), 0, 3);
    const oddIm = v128.shuffle<f64>(add(b, d), sub(d, b), 1, 2);
    v128.store(to, add(evenRe, oddRe));
    v128.store(to, add(evenIm, oddIm), 16);
    v128.store(to + 2 * quarter, sub(evenRe, oddRe));
    v128.store(to + 2 * quarter, sub(evenIm, oddIm), 16);
  }
}

/**
 * Splits the blocks of `length` pairs from `first` to before `end`, of `count`. From a, b, c and d in the four quarters
 * come (a + w²c) ± w(b + w²d) and (a − w²c) ∓ iw(b − w²d). A table of w³ would save one product of the four, but the
 * loop would then run out of registers.
 */
function splitBlocks(pairs: usize, length: usize, count: usize, first: usize, end: usize): void {
  const quarter = (length / 4) * PAIR;
  let twiddles = twiddlesOf(count, first, end);
  let a = pairs + first * length * PAIR;
  for (let block = first; block < end; block++, twiddles += TWIDDLES, a += 3 * quarter) {
    const wRe = v128.load(twiddles);
    const wIm = v128.load(twiddles, 16);
    const w2Re = v128.load(twiddles, 32);
    const w2Im = v128.load(twiddles, 48);
    const stop = a + quarter;
    do {
      const b = a + quarter;
      const c = b + quarter;
      const d = c + quarter;
      const dRe = productRe(v128.load(d), v128.load(d, 16), w2Re, w2Im);
      const dIm = productIm(v128.load(d), v128.load(d, 16), w2Re, w2Im);
      const sumRe = productRe(add(v128.load(b), dRe), add(v128.load(b, 16), dIm), wRe, wIm);
      const sumIm = productIm(add(v128.load(b), dRe), add(v128.load(b, 16), dIm), wRe, wIm);
      const differenceRe = productRe(sub(v128.load(b), dRe), sub(v128.load(b, 16), dIm), wRe, wIm);
      const differenceIm = productIm(sub(v128.load(b), dRe), sub(v128.load(b, 16), dIm), wRe, wIm);
      const cRe = productRe(v128.load(c), v128.load(c, 16), w2Re, w2Im);
      const cIm = productIm(v128.load(c), v128.load(c, 16), w2Re, w2Im);
      const aRe = v128.load(a);
      const aIm = v128.load(a, 16);
      v128.store(a, add(add(aRe, cRe), sumRe));
      v128.store(b, sub(add(aRe, cRe), sumRe));
      v128.store(a, add(add(aIm, cIm), sumIm), 16);
      v128.store(b, sub(add(aIm, cIm), sumIm), 16);
      v128.store(c, add(sub(aRe, cRe), differenceIm));
      v128.store(d, sub(sub(aRe, cRe), differenceIm));
      v128.store(c, sub(sub(aIm, cIm), differenceRe), 16);
      v128.store(d, add(sub(aIm, cIm), differenceRe), 16);
      a += PAIR;
    } while (a < stop);
  }
}

/**
 * Applies the butterfly of `splitBlocks` to blocks of four pairs, and writes each bin to its place, as a complex
 * number. The butterfly is written out twice, since one inlined function for both made the transform 5% slower.
 */
function lastPass(pairs: usize, count: usize, first: usize, end: usize, bins: usize): void {
  const quarter = count * PAIR;
  let twiddles = twiddlesOf(count, first, end);
  let at = pairs + first * 4 * PAIR;
  let place = reversed(first, count);
  for (let block = first; block < end; block++, twiddles += TWIDDLES, at += 4 * PAIR) {
    const wRe = v128.load(twiddles);
    const wIm = v128.load(twiddles, 16);
    const w2Re = v128.load(twiddles, 32);
    const w2Im = v128.load(twiddles, 48);
    const dRe = productRe(v128.load(at, 96), v128.load(at, 112), w2Re, w2Im);
    const dIm = productIm(v128.load(at, 96), v128.load(at, 112), w2Re, w2Im);
    const sumRe = productRe(add(v128.load(at, 32), dRe), add(v128.load(at, 48), dIm), wRe, wIm);
    const sumIm = productIm(add(v128.load(at, 32), dRe), add(v128.load(at, 48), dIm), wRe, wIm);
    const differenceRe = productRe(sub(v128.load(at, 32), dRe), sub(v128.load(at, 48), dIm), wRe, wIm);
    const differenceIm = productIm(sub(v128.load(at, 32), dRe), sub(v128.load(at, 48), dIm), wRe, wIm);
    const cRe = productRe(v128.load(at, 64), v128.load(at, 80), w2Re, w2Im);
    const cIm = productIm(v128.load(at, 64), v128.load(at, 80), w2Re, w2Im);
    const aRe = v128.load(at);
    const aIm = v128.load(at, 16);
    const to = bins + place * PAIR;
    storeTransposed(to, add(add(aRe, cRe), sumRe), add(add(aIm, cIm), sumIm));
    storeTransposed(to + 2 * quarter, sub(add(aRe, cRe), sumRe), sub(add(aIm, cIm), sumIm));
    storeTransposed(to + quarter, add(sub(aRe, cRe), differenceIm), sub(sub(aIm, cIm), differenceRe));
    storeTransposed(to + 3 * quarter, sub(sub(aRe, cRe), differenceIm), add(sub(aIm, cIm), differenceRe));
    // The bits that flip when 1 is added to the block's number flip here too, from the top.
    place ^= count - (count >> (ctz(block + 1) + 1));
  }
}

/** Takes one block through all its remaining passes. Going deep first keeps the work in the cache. */
function finishBlock(pairs: usize, length: usize, count: usize, block: usize, bins: usize): void {
  if (length > CACHED_LENGTH) {
    splitBlocks(pairs, length, count, block, block + 1);
    for (let part: usize = 0; part < 4; part++) finishBlock(pairs, length / 4, 4 * count, 4 * block + part, bins);
  } else if (length === 1) {
    storeTransposed(bins + block * PAIR, v128.load(pairs + block * PAIR), v128.load(pairs + block * PAIR, 16));
  } else {
    let parts: usize = 1;
    for (; length > 4; length /= 4, parts *= 4) {
      splitBlocks(pairs, length, count * parts, block * parts, (block + 1) * parts);
    }
    lastPass(pairs, count * parts, block * parts, (block + 1) * parts, bins);
  }
}

/** Replaces `size` complex numbers at `data` by their transform. `scratch` is as long, and is overwritten. */
export function fft(size: usize, data: usize, scratch: usize): void {
  if (ctz(size) % 2 === 1) {
    firstPassOfTwo(size, data, scratch);
    finishBlock(scratch, size / 2, 1, 0, data);
  } else if (size > 1) {
    firstPassOfFour(size, data, scratch);
    finishBlock(scratch, size / 4, 2, 0, data);
    finishBlock(scratch, size / 4, 2, 1, data);
  }
}
