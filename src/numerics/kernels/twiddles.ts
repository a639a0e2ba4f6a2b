// The twiddle factors of fft.ts. Among `count` blocks, the one whose number has the bits of q in reverse leads to the
// bins 2q and 2q + 1 modulo 2 × count, one in each lane. The twiddle of bin k is w = exp(−2πik/(8 × count)).
import { COMPLEX, lanes0, lanes1, PAIR, phasor, times } from "./complex";

/** Every root of unity is a coarse one times a fine one, so two small tables serve all sizes up to 2²⁴. */
const ROOT_BITS: usize = 12;
const ROOTS: usize = 1 << ROOT_BITS;
const COARSE = memory.data(i32(ROOTS * COMPLEX), 16);
const FINE = memory.data(i32(ROOTS * COMPLEX), 16);

for (let j: usize = 0; j < ROOTS; j++) {
  v128.store(COARSE + j * COMPLEX, phasor(-f64(j) / f64(ROOTS)));
  v128.store(FINE + j * COMPLEX, phasor(-f64(j) / f64(ROOTS * ROOTS)));
}

/** Returns exp(−2πi index/2²⁴). */
function root(index: usize): v128 {
  return times(v128.load(COARSE + (index >> ROOT_BITS) * COMPLEX), v128.load(FINE + (index % ROOTS) * COMPLEX));
}

/** The bits of `block`, which is below the power of two `count`, in reverse. */
export function reversed(block: usize, count: usize): usize {
  let bits = bswap<u32>(u32(block));
  bits = ((bits & 0x0f0f0f0f) << 4) | ((bits >> 4) & 0x0f0f0f0f);
  bits = ((bits & 0x33333333) << 2) | ((bits >> 2) & 0x33333333);
  bits = ((bits & 0x55555555) << 1) | ((bits >> 1) & 0x55555555);
  return usize((u64(bits) * u64(count)) >> 32);
}

/** A block's w and w², each a pair, take this many bytes. */
export const TWIDDLES: usize = 2 * PAIR;
/** The twiddles of up to this many blocks are kept, which covers transforms of 2¹⁶ points. */
const MAX_CACHED_BLOCKS: usize = 1 << 13;
/** The twiddles of `count` blocks start at entry `count`. */
const CACHED = memory.data(i32(MAX_CACHED_BLOCKS * TWIDDLES * 2), 64);
/** The most blocks whose twiddles one call may ask for. */
export const MAX_BLOCKS_AT_ONCE: usize = 64;
const UNCACHED = memory.data(i32(MAX_BLOCKS_AT_ONCE * TWIDDLES), 64);
/** The bit `count` is set here once the twiddles of `count` blocks are in CACHED. */
let filled: usize = 0;

function fill(at: usize, count: usize, first: usize, end: usize): void {
  const step = (ROOTS * ROOTS) / (8 * count);
  for (let block = first; block < end; block++) {
    const bin = reversed(block, count) * 2;
    for (let power: usize = 1; power <= 2; power++, at += PAIR) {
      const even = root(power * bin * step);
      const odd = root(power * (bin + 1) * step);
      v128.store(at, lanes0(even, odd));
      v128.store(at, lanes1(even, odd), 16);
    }
  }
}

/** The address of the twiddles of the blocks [first, end) out of `count`. The next call may overwrite them. */
export function twiddlesOf(count: usize, first: usize, end: usize): usize {
  if (count > MAX_CACHED_BLOCKS) {
    fill(UNCACHED, count, first, end);
    return UNCACHED;
  }
  if ((filled & count) === 0) fill(CACHED + count * TWIDDLES, count, 0, count);
  filled |= count;
  return CACHED + (count + first) * TWIDDLES;
}
