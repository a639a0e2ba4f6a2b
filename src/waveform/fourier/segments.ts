// Samples a signal so that a plain sum over the samples is its Fourier integral. The pieces that are faster than the
// main rate are integrated exactly up to each jump, and then spread over the main samples, which is a low-pass filter.
import { InputError } from "../../common/input-error.js";
import { MAX_SECONDS } from "../../common/limits.js";
import { widened, type TimeSpan } from "../../common/time-span.js";
import type { Passage, Strain } from "../../models/model.js";
import { LagrangeBasis } from "../../numerics/lagrange.js";
import type { Sampling } from "../../numerics/sampling.js";
import { addPolarizations, emptyPolarizations } from "../signal.js";
import { samplesIn, type Integrand } from "./integrand.js";
import { interpolationTaps, TAPS } from "./kaiser.js";
import { planLevels, supportsOf, weightAt, type Level, type Rates } from "./levels.js";

/**
 * A stretch of samples, a whole number of steps from t = 0. Up to the highest wanted frequency, ∫ h exp(−2πift) dt is
 * the sum of Σ h_j exp(−2πift_j)/rate over the segments with |f| < rate/2.
 */
export type Segment = Sampling & Strain;

/** How many steps a segment's first sample is from t = 0. */
export const firstIndex = ({ epoch, rate }: Sampling): number => Math.round(epoch * rate);

/** The samples from the start of one segment to the end of a later one. */
export const lengthFrom = (first: Segment, last: Segment): number =>
  firstIndex(last) + last.plus.length - firstIndex(first);

/** One segment, with zeros between these. There must be at least one. */
export function joinSegments(segments: readonly Segment[]): Segment {
  const [first] = segments;
  if (segments.length === 1) return first;
  const joined = emptyPolarizations(lengthFrom(first, segments[segments.length - 1]));
  for (const segment of segments) addPolarizations(segment, joined, firstIndex(segment) - firstIndex(first));
  return { ...first, ...joined };
}

/** Where and how fast a signal is sampled. It serves the signal, and any of the parts that it is the sum of. */
export interface SamplingPlan {
  readonly integrand: Integrand;
  readonly mainRate: number;
  readonly levels: readonly Level[];
  /** The limit that the samples would pass, if any. */
  readonly excess?: InputError;
}

/** What the samples of one spectrum, SNR or side of a match may cost. */
export interface SampleBudget {
  readonly samples: number;
  readonly passages: readonly Passage[];
  /** The request's field for the highest frequency. */
  readonly bandField: string;
}

/** To solve one passage takes about as long as this many samples. */
const SAMPLES_PER_PASSAGE = 512;
/** A model may solve the whole train again for each segment, so segments × passages is limited to some seconds of work. */
const MAX_SOLVED_PASSAGES = 1e5;
/** B_{k+1}(½)/(k + 1), from the Bernoulli polynomials. */
const EULER_MACLAURIN = [0, -1 / 24, 0, 7 / 960, 0, -31 / 8064, 0, 127 / 30720];
const END_ORDER = EULER_MACLAURIN.length;
const END_BASIS = new LagrangeBasis(EULER_MACLAURIN.map((_, i) => i + 0.5));
/** What the first weights of the midpoint rule gain at an end: Σ c_i (i + ½)^k is the Euler–Maclaurin term k. */
const END_CORRECTIONS = EULER_MACLAURIN.map((_, i) =>
  END_BASIS.coefficients(i).reduce((sum, c, k) => sum + c * EULER_MACLAURIN[k], 0),
);

/** Multiplies the samples by W − W_faster. Only the samples on a ramp, or under the faster level, are touched. */
function weigh(out: Strain, { epoch, rate }: Sampling, region: TimeSpan, level: Level, faster?: Level): void {
  function scale(span: TimeSpan, weight: (time: number) => number): void {
    const [from, to] = samplesIn(span, { epoch, rate }, out.plus.length);
    for (let j = from; j < to; j++) {
      const factor = weight(epoch + j / rate);
      out.plus[j] *= factor;
      out.cross[j] *= factor;
    }
  }
  const own = (time: number): number => weightAt(time, region, level.rampSeconds);
  scale({ start: -Infinity, end: region.start }, own);
  scale({ start: region.end, end: Infinity }, own);
  if (faster === undefined) return;
  for (const inner of faster.regions) {
    scale(widened(inner, faster.rampSeconds), (time) => 1 - weightAt(time, inner, faster.rampSeconds));
  }
}

/** Adds the integral over a stretch with no jump inside to the main segment. `sample` gives the weighted piece. */
function spread(
  { start, end }: TimeSpan,
  fastRate: number,
  sample: (sampling: Sampling, count: number) => Strain,
  main: Segment,
): void {
  const count = Math.max(END_ORDER, Math.ceil((end - start) * fastRate));
  const step = (end - start) / count;
  const { plus, cross } = sample({ epoch: start + step / 2, rate: 1 / step }, count);
  const { plus: mainPlus, cross: mainCross } = main;
  const taps = new Float64Array(TAPS);
  const [origin, stride] = [start * main.rate - firstIndex(main), step * main.rate];
  for (let j = 0; j < count; j++) {
    if (plus[j] === 0 && cross[j] === 0) continue;
    let weight = 1;
    if (j < END_ORDER) weight += END_CORRECTIONS[j];
    if (count - 1 - j < END_ORDER) weight += END_CORRECTIONS[count - 1 - j];
    const first = interpolationTaps(origin + (j + 0.5) * stride, taps) | 0;
    const a = weight * stride * plus[j];
    const b = weight * stride * cross[j];
    for (let i = 0; i < TAPS; i++) {
      mainPlus[first + i] += a * taps[i];
      mainCross[first + i] += b * taps[i];
    }
  }
}

function excessOf({ span, jumps }: Integrand, levels: Level[], budget: SampleBudget): InputError | undefined {
  const { samples, passages, bandField } = budget;
  let [count, segments] = [0, jumps.length];
  for (const level of levels) {
    segments += level.regions.length;
    for (const { start, end } of supportsOf(level, span)) count += (end - start) * level.rate;
  }
  if (!(count <= samples)) {
    const [field, remedy] =
      passages.length > 1
        ? ["max_passages", `Lower max_passages or ${bandField}.`]
        : [bandField, `Lower ${bandField}, or give a star with a shorter damping time.`];
    const message = `To transform this signal takes ${count.toPrecision(3)} samples, and the limit is ${samples}. ${remedy}`;
    return new InputError("too_many_samples", field, message);
  }
  if (segments * passages.length <= MAX_SOLVED_PASSAGES) return undefined;
  const message = `The ${passages.length} passages make ${segments} stretches to sample, and the limit on their product is ${MAX_SOLVED_PASSAGES}. Lower max_passages.`;
  return new InputError("too_many_terms", "max_passages", message);
}

export function planSampling(integrand: Integrand, rates: Rates, budget: SampleBudget): SamplingPlan {
  const { samples, passages } = budget;
  const { span } = integrand;
  if (!(span.start < span.end)) return { integrand, mainRate: rates.mainRate, levels: [] };
  const last = Math.min(span.end, passages[passages.length - 1].time);
  if (last > 2 * MAX_SECONDS) {
    const message = `The train lasts ${last.toPrecision(3)} s, and samples keep their phase for ${2 * MAX_SECONDS} s. Lower max_passages.`;
    throw new InputError("out_of_range", "max_passages", message);
  }
  const shortestGap = Math.min(SAMPLES_PER_PASSAGE * (passages.length + 1), samples / (8 * passages.length));
  const levels = planLevels(integrand, rates, shortestGap);
  return { integrand, mainRate: rates.mainRate, levels, excess: excessOf(integrand, levels, budget) };
}

/** The segments at the main rate come first, in order of time. `write` gives the signal, or some of the signal's parts alone. */
export function sampleSegments({ integrand, mainRate, levels }: SamplingPlan, write = integrand.write): Segment[] {
  const jumps = integrand.jumps.toSorted((a, b) => a - b);
  const segments: Segment[] = [];
  const fastPieces: ((mainSegments: Segment[]) => void)[] = [];
  for (const [index, level] of levels.entries()) {
    const { rate, regions } = level;
    for (const [which, { start, end }] of supportsOf(level, integrand.span).entries()) {
      const sample = (sampling: Sampling, count: number): Strain => {
        const out = emptyPolarizations(count);
        write(sampling, out);
        weigh(out, sampling, regions[which], level, levels[index - 1]);
        return out;
      };
      if (rate <= mainRate) {
        const first = Math.floor(start * rate) - TAPS;
        const sampling = { epoch: first / rate, rate };
        segments.push({ ...sampling, ...sample(sampling, Math.ceil(end * rate) + TAPS - first) });
        continue;
      }
      // Every jump lies under the fastest level, so the other pieces are smooth.
      const edges = [start, ...(index === 0 ? jumps.filter((time) => time > start && time < end) : []), end];
      fastPieces.push((mainSegments) => {
        const main = mainSegments.findLast((one) => firstIndex(one) <= start * mainRate - TAPS / 2) as Segment;
        for (let k = 1; k < edges.length; k++) {
          if (edges[k] > edges[k - 1]) spread({ start: edges[k - 1], end: edges[k] }, rate, sample, main);
        }
      });
    }
  }
  const mainSegments = segments.filter(({ rate }) => rate === mainRate);
  for (const addTo of fastPieces) addTo(mainSegments);
  return segments;
}
