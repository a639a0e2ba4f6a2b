import type { CrossSpectrum } from "./cross-spectrum.js";
import { transform, workSpace } from "./fft.js";

/** The largest |z(t)|, the t in samples where it lies, and the angle of z there. */
export interface Peak {
  readonly height: number;
  readonly lag: number;
  readonly phase: number;
}

/** z(t) = Σ P_k exp(2πikt/size) over the bins from `first` to before `end`. `terms` holds conj P. */
interface Correlation {
  readonly terms: Float64Array;
  readonly size: number;
  readonly first: number;
  readonly end: number;
  /** The mean of k under |P|. Derivatives are taken of z without this carrier, which leaves |z| as it is. */
  readonly carrier: number;
  /** Σ |P_k| (2π(k − carrier)/size)², which bounds the second derivative. */
  readonly curvature: number;
}

/** The phasor recurrence restarts from an exact value this often. */
const BLOCK = 1024;
/** In samples. The height is then right to about its square. */
const LAG_TOLERANCE = 1e-7;
const MAX_STEPS = 40;
/** A periodic signal has any number of peaks that are all but equal. */
const MAX_CLIMBS = 16;

const [termSpace, sampleSpace] = [workSpace(), workSpace()];

function weighted({ re, im }: CrossSpectrum, weights: Float64Array): Correlation {
  const size = 2 * weights.length;
  const terms = termSpace(2 * size).fill(0);
  let [first, end] = [0, weights.length];
  while (weights[first] === 0) first++;
  while (weights[end - 1] === 0) end--;
  let [total, moment, square] = [0, 0, 0];
  for (let k = first; k < end; k++) {
    const x = (terms[2 * k] = weights[k] * re[k]);
    const y = (terms[2 * k + 1] = -weights[k] * im[k]);
    const modulus = Math.sqrt(x * x + y * y);
    total += modulus;
    moment += modulus * k;
    square += modulus * k * k;
  }
  const carrier = total > 0 ? moment / total : 0;
  const curvature = Math.max(0, square - moment * carrier) * ((2 * Math.PI) / size) ** 2;
  return { terms, size, first, end, carrier, curvature };
}

/** z at `lag`, with half the first and second derivatives of |z|². */
function probe({ terms, size, first, end, carrier }: Correlation, lag: number): Peak & { slope: number; bend: number } {
  const turn = (2 * Math.PI) / size;
  const [stepRe, stepIm] = [Math.cos(turn * lag), Math.sin(turn * lag)];
  let [re0, im0, re1, im1, re2, im2] = [0, 0, 0, 0, 0, 0];
  for (let from = first; from < end; from += BLOCK) {
    let cos = Math.cos(turn * lag * from);
    let sin = Math.sin(turn * lag * from);
    // S_n = Σ (k − carrier)ⁿ P_k exp(ik × turn × lag)
    for (let k = from, last = Math.min(end, from + BLOCK); k < last; k++) {
      const re = terms[2 * k] * cos + terms[2 * k + 1] * sin;
      const im = terms[2 * k] * sin - terms[2 * k + 1] * cos;
      const offset = k - carrier;
      re0 += re;
      im0 += im;
      re1 += offset * re;
      im1 += offset * im;
      re2 += offset * offset * re;
      im2 += offset * offset * im;
      const next = cos * stepRe - sin * stepIm;
      sin = cos * stepIm + sin * stepRe;
      cos = next;
    }
  }
  return {
    height: Math.hypot(re0, im0),
    lag,
    phase: Math.atan2(im0, re0),
    slope: turn * (im0 * re1 - re0 * im1),
    bend: turn * turn * (re1 * re1 + im1 * im1 - re0 * re2 - im0 * im2),
  };
}

/** Newton's method within a sample of `start`, with bisection where it would leave the bracket. */
function climb(correlation: Correlation, start: number): Peak {
  let [low, high] = [start - 1, start + 1];
  let here = probe(correlation, start);
  const atStart = here;
  for (let step = 0; step < MAX_STEPS; step++) {
    if (here.slope > 0) low = here.lag;
    else high = here.lag;
    const newton = here.lag - here.slope / here.bend;
    const next = here.bend < 0 && newton >= low && newton <= high ? newton : (low + high) / 2;
    if (Math.abs(next - here.lag) < LAG_TOLERANCE) break;
    here = probe(correlation, next);
  }
  return { ...here, height: Math.max(here.height, atStart.height) };
}

/** Overwrites the start of `z` with |z|² of each sample, and returns the largest. */
function squareModuli(z: Float64Array): number {
  let top = 0;
  for (let j = 0; 2 * j < z.length; j++) {
    const power = z[2 * j] * z[2 * j] + z[2 * j + 1] * z[2 * j + 1];
    z[j] = power;
    if (power > top) top = power;
  }
  return top;
}

/** The samples at or above `floor` that no neighbour exceeds, in a periodic series whose length is a power of two. */
function summits(power: Float64Array, floor: number): number[] {
  const found: number[] = [];
  const last = power.length - 1;
  for (let j = 0; j <= last; j++) {
    if (power[j] >= floor && power[j] >= power[(j - 1) & last] && power[j] >= power[(j + 1) & last]) found.push(j);
  }
  return found;
}

/**
 * The peak over continuous time of the weighted correlation. Between samples |z| can exceed the nearer one by
 * curvature/8 at most, so only the samples that are that close to the highest need to be climbed.
 */
export function correlationPeak(spectrum: CrossSpectrum, weights: Float64Array): Peak {
  const correlation = weighted(spectrum, weights);
  const { terms, size, curvature } = correlation;
  const z = transform(terms, sampleSpace(2 * size));
  const top = squareModuli(z);
  const power = z.subarray(0, size);
  return summits(power, Math.min(top, Math.max(0, Math.sqrt(top) - curvature / 8) ** 2))
    .sort((a, b) => power[b] - power[a])
    .slice(0, MAX_CLIMBS)
    .map((j) => climb(correlation, j < size / 2 ? j : j - size))
    .reduce((best, peak) => (peak.height > best.height ? peak : best));
}
