// Fourier series of periodic functions: their coefficients from samples, and their values at any equally spaced points.
import { powerOfTwoFrom, transform } from "./fft.js";
import { LagrangeBasis } from "./lagrange.js";

/** The coefficients c_k of Σ c_k exp(2πikx), for k from −K to K in that order. */
export interface FourierSeries {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** On a table oversampled twofold, 16 nodes interpolate the harmonic K/4 to 1e-12, and K/2 to 6e-8. */
const NODES = 16;
const OVERSAMPLING = 2;
const NODES_BEFORE = NODES / 2 - 1;
const BASIS = new LagrangeBasis(Array.from({ length: NODES }, (_, node) => node));

/** The shortest transform that tells apart all harmonics from −highest to highest. */
export const transformSize = (highest: number): number => powerOfTwoFrom(2 * highest + 2);

/** The series through one period of samples, given as interleaved real and imaginary parts. */
export function fitFourierSeries(samples: Float64Array, highest: number): FourierSeries {
  const size = samples.length / 2;
  const spectrum = transform(samples);
  const re = new Float64Array(2 * highest + 1);
  const im = new Float64Array(2 * highest + 1);
  for (let k = -highest; k <= highest; k++) {
    const bin = 2 * (k & (size - 1));
    re[k + highest] = spectrum[bin] / size;
    im[k + highest] = spectrum[bin + 1] / size;
  }
  return { re, im };
}

/**
 * Sums several series with the same K at x = start + j × step, in periods. It interpolates a table of one period, so a
 * sample costs the same for any number of harmonics. The coefficients must have died away well before ±K.
 */
export function sumFourierSeries(
  series: readonly FourierSeries[],
  start: number,
  step: number,
  count: number,
): { re: Float64Array; im: Float64Array }[] {
  const sums = series.map((one) => ({
    table: tabulate(one),
    re: new Float64Array(count),
    im: new Float64Array(count),
  }));
  const size = sums[0].table.length / 2;
  const weights = new Float64Array(NODES);
  for (let j = 0; j < count; j++) {
    const x = (start % 1) + j * step;
    const position = (x - Math.floor(x)) * size;
    const first = Math.floor(position) - NODES_BEFORE;
    BASIS.at(position - first, weights);
    for (const { table, re, im } of sums) {
      let sumRe = 0;
      let sumIm = 0;
      for (let i = 0; i < NODES; i++) {
        const node = 2 * ((first + i) & (size - 1));
        sumRe += weights[i] * table[node];
        sumIm += weights[i] * table[node + 1];
      }
      re[j] = sumRe;
      im[j] = sumIm;
    }
  }
  return sums;
}

/** Samples one period of the series, oversampled, with real and imaginary parts in turn. */
function tabulate({ re, im }: FourierSeries): Float64Array {
  const highest = (re.length - 1) / 2;
  const size = OVERSAMPLING * transformSize(highest);
  const spectrum = new Float64Array(2 * size);
  // With c_k in bin −k, the forward transform is the sum itself.
  for (let k = -highest; k <= highest; k++) {
    const bin = 2 * (-k & (size - 1));
    spectrum[bin] = re[k + highest];
    spectrum[bin + 1] = im[k + highest];
  }
  return transform(spectrum);
}
