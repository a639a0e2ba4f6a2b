// Sums tide(x) + cosine(x) cos 2πθ(x) + sine(x) sin 2πθ(x) for two series, from polynomials for θ and the envelopes.
import { withArrays } from "../../numerics/workspace.js";

/** Coefficients in a polynomial. */
export const TERMS = 12;
/** Where a row of coefficients holds θ, and each envelope of the first series. That of the second comes next. */
export const [TURNS, TIDE, COSINE, SINE] = [0, 1, 3, 5];
export const CHANNELS = 7;
/** Samples in one call of the kernel. Both series stay in the processor's first cache. */
const BLOCK = 1024;

interface Kernels {
  sampleEnvelopes(rows: number, terms: number, offset: number, slope: number, count: number, out: number): void;
}

/** Adds the samples from `from` to before `to`. Sample j is at x = offset + j × slope, and row n multiplies xⁿ. */
export function addEnvelopes(
  rows: Float64Array,
  { offset, slope }: { offset: number; slope: number },
  { first, second }: { first: Float64Array; second: Float64Array },
  from: number,
  to: number,
): void {
  withArrays([rows.length, 2 * BLOCK], (kernels: Kernels, [table, out]) => {
    table.set(rows);
    for (let start = from; start < to; start += BLOCK) {
      const count = Math.min(BLOCK, to - start);
      kernels.sampleEnvelopes(table.byteOffset, TERMS, offset + start * slope, slope, count, out.byteOffset);
      for (let k = 0; k < count; k++) {
        first[start + k] += out[2 * k];
        second[start + k] += out[2 * k + 1];
      }
    }
  });
}
