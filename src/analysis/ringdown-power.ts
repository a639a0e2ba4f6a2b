// The inner products (a|b) = 4 Re ∫ ã conj(b̃)/S df of a signal's two polarizations, from the spectrum in closed form.
import { MAX_SPECTRUM_TERMS, type Limits } from "../common/limits.js";
import { FADED, type Evolution } from "../models/model.js";
import type { Noise } from "../noise/curve.js";
import { EXACT_SPAN, type BinWeights } from "../numerics/bin-weights.js";
import { writeRingdownSpectra } from "../numerics/ringdown-spectrum.js";
import { stoppedAt, type Ringdown } from "../numerics/ringdown.js";
import { withArrays } from "../numerics/workspace.js";
import type { Signal } from "../waveform/signal.js";
import type { InnerProducts } from "./inner-product.js";
import { Weighting } from "./weighting.js";

/** Bins of at most a hertz resolve the noise curve, however short the signal. */
const SHORTEST_PERIOD = 1;
/** The spectra are made this many bins at a time. Fresh memory for all of them would cost more than the arithmetic. */
const BLOCK = 4096;

type Sums = Record<"aa" | "bb" | "ab", number>;

/** Kicks from `start` to `end` that interfere. Bins of 1/period integrate their power with no aliasing. */
interface Cluster {
  readonly start: number;
  end: number;
  period: number;
  kicks: number;
}

function clustersOf({ binary, passages }: Evolution, stop: number): Cluster[] {
  const { stars, secondsPerMass } = binary;
  const quiet = (FADED.interference * secondsPerMass) / Math.min(...stars.map(({ gamma }) => gamma));
  const times = passages.map(({ time }) => time).concat(stop < Infinity ? stop : []);
  const found: Cluster[] = [];
  for (const time of times) {
    if (found.length === 0 || time - found[found.length - 1].end > quiet)
      found.push({ start: time, end: time, period: 0, kicks: 0 });
    const cluster = found[found.length - 1];
    cluster.end = time;
    cluster.period = Math.max(SHORTEST_PERIOD, (time - cluster.start) / EXACT_SPAN + quiet);
    cluster.kicks += stars.length;
  }
  return found;
}

/** The cluster's kicks alone, timed from its start and divided by `unit`. */
const kicksOf = ({ start, end }: Cluster, ringdowns: Ringdown[], unit: number): Ringdown[] =>
  ringdowns.map((ringdown) => ({
    ...ringdown,
    kicks: ringdown.kicks
      .filter(({ time }) => time >= start && time <= end)
      .map(({ time, amplitude: { re, im } }) => ({ time: time - start, amplitude: { re: re / unit, im: im / unit } })),
  }));

/** Adds `scale` × Σ w Re[a conj(b)] for (h₊, h₊), (h×, h×) and (h₊, h×), over spectra that start at the bin `from`. */
function addSums([plus, cross]: Float64Array[], from: number, weights: BinWeights, scale: number, sums: Sums): void {
  const { first, values } = weights;
  const end = Math.min(values.length, from + plus.length / 2 - first) | 0;
  let aa = 0;
  let bb = 0;
  let ab = 0;
  for (let k = Math.max(0, from - first) | 0, at = (2 * (first + k - from)) | 0; k < end; k++, at += 2) {
    aa += values[k] * (plus[at] * plus[at] + plus[at + 1] * plus[at + 1]);
    bb += values[k] * (cross[at] * cross[at] + cross[at + 1] * cross[at + 1]);
    ab += values[k] * (plus[at] * cross[at] + plus[at + 1] * cross[at + 1]);
  }
  sums.aa += scale * aa;
  sums.bb += scale * bb;
  sums.ab += scale * ab;
}

/**
 * The power of the whole signal in each of `noises`, and then in each of `narrower`, whose bands lie within theirs.
 * Undefined if the signal is not only ringdowns, or if its spectrum would pass a limit.
 */
export function ringdownPowers(
  { evolution, parts, whole: { end } }: Signal,
  noises: readonly Noise[],
  narrower: readonly Noise[],
  limits: Limits,
): InnerProducts[] | undefined {
  const { ringdowns } = parts[0];
  if (parts.length > 1 || !ringdowns) return undefined;
  const clusters = clustersOf(evolution, end);
  const highest = Math.max(...noises.map(({ band }) => band.f_high));
  const frequencies = highest * Math.max(...clusters.map(({ period }) => period));
  const terms = highest * clusters.reduce((sum, { period, kicks }) => sum + period * (kicks + noises.length), 0);
  if (frequencies > limits.MAX_SAMPLES || terms > MAX_SPECTRUM_TERMS / 2) return undefined;

  const { plus, cross } = ringdowns();
  const strain = [plus, cross].map((each) => each.map((one) => (end < Infinity ? stoppedAt(one, end) : one)));
  const kicks = strain[0].flatMap((ringdown) => ringdown.kicks);
  const unit = kicks.reduce((most, { amplitude: { re, im } }) => Math.max(most, Math.hypot(re, im)), 0) || 1;
  const rate = 2 * highest;
  const weightings = [...noises, ...narrower].map(({ curve, band }) => new Weighting(curve, band, rate));
  const powers = weightings.map(() => ({ aa: 0, bb: 0, ab: 0, unit }));
  for (const cluster of clusters) {
    const step = 1 / cluster.period;
    const weights = weightings.map((weighting) => weighting.binWeights(rate * cluster.period));
    const lowest = Math.min(...weights.map(({ first }) => first));
    const past = Math.max(...weights.map(({ first, values }) => first + values.length));
    const own = [kicksOf(cluster, strain[0], unit), kicksOf(cluster, strain[1], unit)] as const;
    withArrays([2 * BLOCK, 2 * BLOCK], (_, block) => {
      for (let from = lowest; from < past; from += BLOCK) {
        const [a, b] = block.map((spectrum) => spectrum.subarray(0, 2 * (past - from)));
        writeRingdownSpectra(own, { start: from * step, step }, [a, b]);
        weights.forEach((one, k) => addSums([a, b], from, one, (4 * step) / weightings[k].lowestPsd, powers[k]));
      }
    });
  }
  return powers;
}
