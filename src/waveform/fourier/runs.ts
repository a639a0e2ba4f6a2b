// Samples a signal so that a plain sum over the samples is its Fourier integral. The pieces that are faster than the
// main rate are integrated exactly up to each jump, and then spread over the main samples, which is a low-pass filter.
import { InputError } from "../../common/input-error.js";
import type { Polarizations, TimeSpan } from "../../models/model.js";
import type { Sampling } from "../../numerics/ringdown.js";
import { samplesIn, writeInSpan, type Signal } from "../signal.js";
import { emptyPolarizations } from "../waveform.js";
import { interpolationTaps, TAPS } from "./kaiser.js";
import { planRungs, supportsOf, weightAt, widened, type Ladder, type Rung } from "./plan.js";

/**
 * Sample j is at the time (first + j)/rate. Up to the ladder's highest frequency, ∫ h exp(−2πift) dt is the sum of
 * Σ h_j exp(−2πift_j)/rate over the runs with |f| < rate/2.
 */
export interface Run extends Polarizations<Float64Array> {
  readonly rate: number;
  readonly first: number;
}

export interface Budget {
  readonly samples: number;
  /** The train's length. A model may have to go through it each time that it starts sampling. */
  readonly passages: number;
  /** The field to change if the signal is too long, and how. */
  readonly field: string;
  readonly remedy: string;
}

/** To go through one passage takes about as long as this many samples. */
const SAMPLES_PER_PASSAGE = 512;
/** Fresh starts × passages: some seconds of work. */
const MAX_RESTARTED_PASSAGES = 1e5;
const END_ORDER = 8;
/** B_{k+1}(½)/(k + 1), from the Bernoulli polynomials. */
const EULER_MACLAURIN = [0, -1 / 24, 0, 7 / 960, 0, -31 / 8064, 0, 127 / 30720];

/** What the first weights of the midpoint rule gain at an end: Σ c_i (i + ½)^k is the Euler–Maclaurin term k. */
const END_CORRECTIONS = EULER_MACLAURIN.map((_, i) => {
  let lagrange = [1];
  for (let j = 0; j < END_ORDER; j++) {
    if (j !== i) lagrange = [...lagrange, 0].map((c, k) => ((lagrange[k - 1] ?? 0) - (j + 0.5) * c) / (i - j));
  }
  return lagrange.reduce((sum, c, k) => sum + c * EULER_MACLAURIN[k], 0);
});

/** Multiplies the samples by W − W_above. Only the samples on a ramp, or under the rung above, are touched. */
function weigh(
  out: Polarizations<Float64Array>,
  { epoch, rate }: Sampling,
  region: TimeSpan,
  rung: Rung,
  above?: Rung,
): void {
  function scale(span: TimeSpan, weight: (time: number) => number): void {
    const [from, to] = samplesIn(span, { epoch, rate }, out.plus.length);
    for (let j = from; j < to; j++) {
      const factor = weight(epoch + j / rate);
      out.plus[j] *= factor;
      out.cross[j] *= factor;
    }
  }
  const own = (time: number): number => weightAt(time, region, rung.rampSeconds);
  scale({ start: -Infinity, end: region.start }, own);
  scale({ start: region.end, end: Infinity }, own);
  if (above === undefined) return;
  for (const inner of above.regions) {
    scale(widened(inner, above.rampSeconds), (time) => 1 - weightAt(time, inner, above.rampSeconds));
  }
}

/** Adds the integral over a stretch with no jump inside to the main run. `sample` gives the weighted piece. */
function spread(
  { start, end }: TimeSpan,
  fastRate: number,
  sample: (sampling: Sampling, count: number) => Polarizations<Float64Array>,
  run: Run,
): void {
  const count = Math.max(END_ORDER, Math.ceil((end - start) * fastRate));
  const step = (end - start) / count;
  const { plus, cross } = sample({ epoch: start + step / 2, rate: 1 / step }, count);
  const { plus: mainPlus, cross: mainCross } = run;
  const taps = new Float64Array(TAPS);
  const [origin, stride] = [start * run.rate - run.first, step * run.rate];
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

function affordableRungs(signal: Signal, rates: Omit<Ladder, "bridge">, budget: Budget): Rung[] {
  const { samples, passages, field, remedy } = budget;
  const bridge = Math.min(SAMPLES_PER_PASSAGE * (passages + 1), samples / (8 * passages));
  const rungs = planRungs(signal, { ...rates, bridge });
  let [count, starts] = [0, signal.jumps.length];
  for (const rung of rungs) {
    starts += rung.regions.length;
    for (const { start, end } of supportsOf(rung, signal.span)) count += (end - start) * rung.rate;
  }
  if (!(count <= samples)) {
    const message = `To transform this signal takes ${count.toPrecision(3)} samples, and the limit is ${samples}. ${remedy}`;
    throw new InputError("too_many_samples", field, message);
  }
  if (starts * passages <= MAX_RESTARTED_PASSAGES) return rungs;
  const message = `The ${passages} passages make ${starts} stretches to sample, and the limit on their product is ${MAX_RESTARTED_PASSAGES}. Lower max_passages.`;
  throw new InputError("too_many_terms", "max_passages", message);
}

/** The runs at the main rate come first, in order of time. */
export function sampleRuns(signal: Signal, rates: Omit<Ladder, "bridge">, budget: Budget): Run[] {
  if (!(signal.span.start < signal.span.end)) return [];
  const rungs = affordableRungs(signal, rates, budget);
  const jumps = signal.jumps.toSorted((a, b) => a - b);
  const runs: Run[] = [];
  const fast: ((mainRuns: Run[]) => void)[] = [];
  for (const [index, rung] of rungs.entries()) {
    const { rate, regions } = rung;
    for (const [which, { start, end }] of supportsOf(rung, signal.span).entries()) {
      const sample = (sampling: Sampling, count: number): Polarizations<Float64Array> => {
        const out = emptyPolarizations(count);
        writeInSpan(signal, sampling, out);
        weigh(out, sampling, regions[which], rung, rungs[index - 1]);
        return out;
      };
      if (rate <= rates.mainRate) {
        const first = Math.floor(start * rate) - TAPS;
        runs.push({ rate, first, ...sample({ epoch: first / rate, rate }, Math.ceil(end * rate) + TAPS - first) });
        continue;
      }
      // Every jump lies under the fastest rung, so the other pieces are smooth.
      const edges = [start, ...(index === 0 ? jumps.filter((time) => time > start && time < end) : []), end];
      fast.push((mainRuns) => {
        const run = mainRuns.findLast(({ first }) => first <= start * rates.mainRate - TAPS / 2) as Run;
        for (let k = 1; k < edges.length; k++) {
          if (edges[k] > edges[k - 1]) spread({ start: edges[k - 1], end: edges[k] }, rate, sample, run);
        }
      });
    }
  }
  const mainRuns = runs.filter(({ rate }) => rate === rates.mainRate);
  for (const add of fast) add(mainRuns);
  return runs;
}
