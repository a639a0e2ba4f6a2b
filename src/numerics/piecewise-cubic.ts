// Piecewise cubics that approximate a costly positive function of a positive variable, such as 1/PSD.

/** The cubic c0 + c1 t + c2 t² + c3 t³, where t runs from 0 at `from` to 1 at `to`. */
export interface Cubic {
  readonly from: number;
  readonly to: number;
  readonly c0: number;
  readonly c1: number;
  readonly c2: number;
  readonly c3: number;
}

export function cubicAt({ from, to, c0, c1, c2, c3 }: Cubic, x: number): number {
  const t = (x - from) / (to - from);
  return c0 + t * (c1 + t * (c2 + t * c3));
}

/** The most pieces that halving may make, however wild the function is. */
const MOST_PIECES = 2 ** 19;

/**
 * Fits cubics to `f` on each interval, in order. An interval is split at its geometric mean until the cubic
 * through four equally spaced points has the relative `tolerance` in the middle.
 */
export function fitCubics(
  f: (x: number) => number,
  intervals: readonly (readonly [number, number])[],
  tolerance: number,
): Cubic[] {
  const pieces: Cubic[] = [];
  function fit(from: number, to: number, first: number, last: number, splitsLeft: number): void {
    const second = f(from + (to - from) / 3);
    const third = f(to - (to - from) / 3);
    const middle = (9 * (second + third) - first - last) / 16;
    const split = Math.sqrt(from * to);
    if (splitsLeft >= 1 && from < split && split < to && Math.abs(middle / f((from + to) / 2) - 1) > tolerance) {
      const value = f(split);
      fit(from, split, first, value, splitsLeft - 1);
      fit(split, to, value, last, splitsLeft - 1);
    } else {
      const c3 = 4.5 * (last - first + 3 * (second - third));
      const c2 = 4.5 * (first - 2 * second + third) - c3;
      pieces.push({ from, to, c0: first, c1: last - first - c2 - c3, c2, c3 });
    }
  }
  const splits = Math.log2(MOST_PIECES / intervals.length);
  let [end, last] = [NaN, NaN];
  for (const [from, to] of intervals) {
    const first = from === end ? last : f(from);
    end = to;
    last = f(to);
    fit(from, to, first, last, splits);
  }
  return pieces;
}
