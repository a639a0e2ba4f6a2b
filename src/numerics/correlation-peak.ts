// The highest peak over continuous t of |z(t)|, where z(t) = Σ P_k exp(2πikt/size). One transform gives |z| on a
// lattice of lags, and Newton's method refines each point of the lattice that could lie next to the highest peak.
import type { FftKernel } from "./fft.js";

/** The largest |z(t)|, the t in samples where it lies, and the angle of z there. */
export interface Peak {
  readonly height: number;
  readonly lag: number;
  readonly phase: number;
}

/** The functions of kernels/correlation.ts that the search uses. */
export interface PeakKernels extends FftKernel {
  foldTerms(terms: number, count: number, out: number, length: number): void;
  squareModuli(z: number, count: number, out: number): number;
  findLocalMaxima(values: number, length: number, floor: number, out: number): number;
  sumTerms(terms: number, count: number, first: number, centre: number, turns: number, sums: number): void;
}

/** The terms of z(t), and room to sum them. Every array is in the memory of `kernels`. */
interface Correlation {
  readonly kernels: PeakKernels;
  /** The terms P_k of the `count` bins from `first` on. */
  readonly terms: Float64Array;
  readonly first: number;
  readonly count: number;
  readonly size: number;
  /** The moments Σ |P| (k − first)ⁿ for n = 0, 1 and 2. */
  readonly moments: readonly [number, number, number];
  /** Scratch space: `data` and `scratch` hold `size` complex numbers each, and `sums` holds three. */
  readonly data: Float64Array;
  readonly scratch: Float64Array;
  readonly sums: Float64Array;
}

/** The value of z at one lag, with half the first and second derivatives of |z|². */
interface ValueAtLag extends Peak {
  readonly slope: number;
  readonly curvature: number;
}

/** The lag is found to this many samples. The relative error of the height is about the square of that. */
const LAG_TOLERANCE = 1e-7;
const MAX_STEPS = 40;
/** Only this many local maxima are refined, since a periodic signal has any number that are all but equal. */
const MAX_CANDIDATES = 16;
/** The lattice is coarser than the samples only if it then misses a peak by less than this share of Σ |P|. */
const COARSE_LATTICE_LOSS = 0.01;

/** The mean of k − first under |P|. Derivatives are taken of z without this carrier, which leaves |z| as it is. */
const carrierOf = ({ moments }: Correlation): number => (moments[0] > 0 ? moments[1] / moments[0] : 0);

function evaluateAt(correlation: Correlation, lag: number): ValueAtLag {
  const { kernels, terms, first, count, size, sums } = correlation;
  kernels.sumTerms(terms.byteOffset, count, first, carrierOf(correlation), lag / size, sums.byteOffset);
  const [re0, im0, re1, im1, re2, im2] = sums;
  const radiansPerBin = (2 * Math.PI) / size;
  return {
    height: Math.hypot(re0, im0),
    lag,
    phase: Math.atan2(im0, re0),
    slope: radiansPerBin * (im0 * re1 - re0 * im1),
    curvature: radiansPerBin ** 2 * (re1 * re1 + im1 * im1 - re0 * re2 - im0 * im2),
  };
}

/** Finds the peak within `reach` of `start` by Newton's method, and bisects where that would leave the bracket. */
function refinePeak(correlation: Correlation, start: number, reach: number): Peak {
  let [low, high] = [start - reach, start + reach];
  let here = evaluateAt(correlation, start);
  const atStart = here;
  for (let step = 0; step < MAX_STEPS; step++) {
    if (here.slope > 0) low = here.lag;
    else high = here.lag;
    const newton = here.lag - here.slope / here.curvature;
    const next = here.curvature < 0 && newton >= low && newton <= high ? newton : (low + high) / 2;
    if (Math.abs(next - here.lag) < LAG_TOLERANCE) break;
    here = evaluateAt(correlation, next);
  }
  return { height: Math.max(here.height, atStart.height), lag: here.lag, phase: here.phase };
}

/** Finds the highest peak of |z(t)|. */
export function correlationPeak(correlation: Correlation): Peak {
  const { kernels, terms, count, size, moments, data, scratch } = correlation;
  // |z″| ≤ Σ |P| (2π(k − carrier)/size)², so a peak exceeds the nearest point of a lattice by this at most.
  const variance = Math.max(0, moments[2] - moments[1] * carrierOf(correlation));
  const loss = (points: number): number => (variance * ((2 * Math.PI) / points) ** 2) / 8;
  let points = size;
  // The factor 0.9 allows for the weights, which reach a little past a band that fills a power of two.
  while (points / 2 >= Math.max(4, 0.9 * count) && loss(points / 2) < COARSE_LATTICE_LOSS * moments[0]) points /= 2;

  data.fill(0, 0, 2 * points);
  kernels.foldTerms(terms.byteOffset, count, data.byteOffset, points);
  kernels.fft(points, data.byteOffset, scratch.byteOffset);
  const top = kernels.squareModuli(data.byteOffset, points, data.byteOffset);
  const floor = Math.min(top, Math.max(0, Math.sqrt(top) - loss(points)) ** 2);
  const candidateCount = kernels.findLocalMaxima(data.byteOffset, points, floor, scratch.byteOffset);
  const candidates = Array.from(scratch.subarray(0, candidateCount)).sort((i, j) => data[j] - data[i]);

  const spacing = size / points;
  let best: Peak = { height: 0, lag: 0, phase: 0 };
  for (const j of candidates.slice(0, MAX_CANDIDATES)) {
    if (Math.sqrt(data[j]) + loss(points) < best.height) break;
    const peak = refinePeak(correlation, (j < points / 2 ? j : j - points) * spacing, spacing);
    if (peak.height > best.height) best = peak;
  }
  return best;
}
