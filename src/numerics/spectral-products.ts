// Weighted sums over the spectra A and B of two real series. kernels/correlation.ts has the loops.
import type { BinWeights } from "./bin-weights.js";
import { correlationPeak, type Peak, type PeakKernels } from "./correlation-peak.js";
import { checkTransformSize } from "./fft.js";
import { withArrays } from "./workspace.js";

interface ProductKernels extends PeakKernels {
  largestMagnitude(series: number, count: number): number;
  packSeries(a: number, unitA: number, b: number, unitB: number, count: number, out: number): void;
  writeProducts(transform: number, size: number, first: number, count: number, out: number): void;
  sumProducts(products: number, weights: number, count: number, sums: number): void;
  writeTerms(products: number, weights: number, count: number, terms: number, sums: number): void;
}

/** Each series is first divided by its unit, so that neither is lost in the other's round-off. */
export interface SpectralProducts {
  /** A series' unit is its largest magnitude. */
  readonly units: readonly [number, number];
  /** The powers Σ w|A|² and Σ w|B|². */
  readonly powers: readonly [number, number];
  /** The overlap Σ w Re(A conj B). */
  readonly overlap: number;
  /** The sums Σ |A|² and Σ |B|² over the bins of negative weight, which lie just outside a band. */
  readonly powersOutside: readonly [number, number];
  /** Finds the peak over continuous t of |Σ w A conj(B) exp(2πikt/size)|. Call it before `use` returns. */
  peak(): Peak;
}

/** The kernel's class Products holds this many doubles for each bin. */
const PRODUCT_LENGTH = 4;

/** Transforms the two series once, padded to `size`, and calls `use` for each set of weights. */
export function mapSpectralProducts<Result>(
  a: Float64Array,
  b: Float64Array,
  size: number,
  weightSets: readonly BinWeights[],
  use: (products: SpectralProducts, index: number) => Result,
): Result[] {
  checkTransformSize(size);
  const first = Math.min(...weightSets.map((weights) => weights.first));
  const binCount = Math.max(...weightSets.map((weights) => weights.first + weights.values.length)) - first;
  const lengths = [2 * size, 2 * size, PRODUCT_LENGTH * binCount, 2 * binCount, 6];
  return withArrays(lengths, (kernels: ProductKernels, [data, scratch, products, terms, sums]) => {
    const length = 4 * Math.ceil(Math.max(a.length, b.length) / 4);
    const copies = [scratch.subarray(0, length), scratch.subarray(length, 2 * length)];
    const [unitA, unitB] = [a, b].map((series, side) => {
      copies[side].fill(0, series.length).set(series);
      return kernels.largestMagnitude(copies[side].byteOffset, length);
    });
    kernels.packSeries(copies[0].byteOffset, unitA || 1, copies[1].byteOffset, unitB || 1, length, data.byteOffset);
    data.fill(0, 2 * length);
    kernels.fft(size, data.byteOffset, scratch.byteOffset);
    kernels.writeProducts(data.byteOffset, size, first, binCount, products.byteOffset);

    return weightSets.map((weights, index) => {
      const count = weights.values.length;
      const address = products.byteOffset + (weights.first - first) * PRODUCT_LENGTH * products.BYTES_PER_ELEMENT;
      scratch.set(weights.values);
      kernels.sumProducts(address, scratch.byteOffset, count, sums.byteOffset);
      const [powerA, powerB, overlap, outsideA, outsideB] = sums;
      function peak(): Peak {
        kernels.writeTerms(address, scratch.byteOffset, count, terms.byteOffset, sums.byteOffset);
        const moments = [sums[0], sums[1], sums[2]] as const;
        return correlationPeak({ kernels, terms, first: weights.first, count, size, moments, data, scratch, sums });
      }
      return use(
        { units: [unitA, unitB], powers: [powerA, powerB], overlap, powersOutside: [outsideA, outsideB], peak },
        index,
      );
    });
  });
}
