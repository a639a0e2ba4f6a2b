// The inner products (a|b) = 4 Re ∫ ã conj(b̃)/S df of a signal's two polarizations, from its closed form or from samples.
import type { Evolution, Polarizations, Source } from "../models/model.js";
import type { Noise } from "../noise/curve.js";
import { EXACT_SPAN } from "../numerics/bin-weights.js";
import { writeRingdownSpectra } from "../numerics/ringdown-spectrum.js";
import type { Ringdown } from "../numerics/ringdown.js";
import { largest } from "../numerics/vectors.js";
import type { Run } from "../waveform/fourier/runs.js";
import { ringdownsUntil } from "../waveform/spectrum.js";
import { emptyPolarizations } from "../waveform/waveform.js";
import { endOf, joinRuns } from "./band-samples.js";
import { innerProducts, Weighting } from "./match.js";

/** The inner products (h₊|h₊), (h×|h×) and (h₊|h×), each divided by unit². */
export interface SignalPower {
  readonly plus: number;
  readonly cross: number;
  readonly mixed: number;
  readonly unit: number;
}

/** Kicks this many damping times apart do not interfere, to 1e-5. */
const QUIET_DAMPING_TIMES = 12;
/** Bins of at most a hertz resolve the noise curve, however short the signal. */
const SHORTEST_PERIOD = 1;

/** Kicks from `start` to `end` that interfere. Bins of 1/period integrate their power with no aliasing. */
interface Cluster {
  readonly start: number;
  end: number;
  period: number;
  kicks: number;
}

function clusters(evolution: Evolution): Cluster[] {
  const { stars, secondsPerMass } = evolution.binary;
  const quiet = (QUIET_DAMPING_TIMES * secondsPerMass) / Math.min(...stars.map(({ gamma }) => gamma));
  const times = evolution.passages.map(({ time }) => time);
  const plunge = evolution.endTime();
  if (plunge < Infinity) times.push(plunge);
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

const highest = (noises: readonly Noise[]): number => Math.max(...noises.map(({ band }) => band.f_high));

/** The frequencies of the closed form's longest grid, and the Lorentzians that it sums in all. */
export function closedFormCost(evolution: Evolution, noises: readonly Noise[]): { frequencies: number; terms: number } {
  const all = clusters(evolution);
  return {
    frequencies: highest(noises) * Math.max(...all.map(({ period }) => period)),
    terms: highest(noises) * all.reduce((sum, { period, kicks }) => sum + period * (kicks + noises.length), 0),
  };
}

/** The cluster's kicks alone, timed from its start and divided by `unit`. */
const kicksOf = ({ start, end }: Cluster, ringdowns: Ringdown[], unit: number): Ringdown[] =>
  ringdowns.map((ringdown) => ({
    ...ringdown,
    kicks: ringdown.kicks
      .filter(({ time }) => time >= start && time <= end)
      .map(({ time, amplitude: { re, im } }) => ({ time: time - start, amplitude: { re: re / unit, im: im / unit } })),
  }));

/** Σ w Re[a conj(b)] for (h₊, h₊), (h×, h×) and (h₊, h×), with the first weight on the frequency `offset`. */
function weightedSums({ plus, cross }: Polarizations<Float64Array>, weights: Float64Array, offset: number): number[] {
  let [first, second, mixed] = [0, 0, 0];
  for (let k = 0, at = 2 * offset; k < weights.length; k++, at += 2) {
    first += weights[k] * (plus[at] * plus[at] + plus[at + 1] * plus[at + 1]);
    second += weights[k] * (cross[at] * cross[at] + cross[at + 1] * cross[at + 1]);
    mixed += weights[k] * (plus[at] * cross[at] + plus[at + 1] * cross[at + 1]);
  }
  return [first, second, mixed];
}

/** From the spectrum of the re-summed mode. As in a default window, the ringing stops at the plunge. */
export function closedFormPower(source: Source, evolution: Evolution, noises: readonly Noise[]): SignalPower[] {
  const strain = ringdownsUntil(evolution.endTime(), evolution, source);
  const sizes = strain.plus.flatMap(({ kicks }) =>
    kicks.map(({ amplitude }) => Math.hypot(amplitude.re, amplitude.im)),
  );
  const unit = largest(Float64Array.from(sizes)) || 1;
  const rate = 2 * highest(noises);
  const weightings = noises.map(({ curve, band }) => new Weighting(curve, band, rate));
  const powers = noises.map(() => ({ plus: 0, cross: 0, mixed: 0, unit }));
  for (const cluster of clusters(evolution)) {
    const step = 1 / cluster.period;
    const weights = weightings.map((weighting) => weighting.binWeights(rate * cluster.period));
    const lowest = Math.min(...weights.map(({ first }) => first));
    const spectra = emptyPolarizations(
      2 * Math.max(...weights.map(({ first, values }) => first + values.length - lowest)),
    );
    const kicks = [kicksOf(cluster, strain.plus, unit), kicksOf(cluster, strain.cross, unit)] as const;
    writeRingdownSpectra(kicks, { start: lowest * step, step }, [spectra.plus, spectra.cross]);
    for (const [index, { first, values }] of weights.entries()) {
      const [plus, cross, mixed] = weightedSums(spectra, values, first - lowest);
      const scale = (4 * step) / weightings[index].lowestPsd;
      powers[index].plus += scale * plus;
      powers[index].cross += scale * cross;
      powers[index].mixed += scale * mixed;
    }
  }
  return powers;
}

/** Runs within this many samples are transformed together. The sharp edge of a band makes them interfere a little. */
const JOINED_SAMPLES = 2 ** 19;

function joinNeighbours(runs: readonly Run[]): Run[][] {
  const groups: Run[][] = [];
  for (const run of runs) {
    const last = groups.at(-1);
    if (last && endOf(run) - last[0].first <= JOINED_SAMPLES) last.push(run);
    else groups.push([run]);
  }
  return groups;
}

/** From runs of samples at the weightings' rate. */
export function sampledPower(runs: readonly Run[], weightings: readonly Weighting[]): SignalPower[] {
  const unit = runs.reduce((most, { plus, cross }) => Math.max(most, largest(plus), largest(cross)), 0) || 1;
  const powers = weightings.map(() => ({ plus: 0, cross: 0, mixed: 0, unit }));
  for (const group of joinNeighbours(runs)) {
    const { plus, cross } = joinRuns(group);
    if (largest(plus) === 0 && largest(cross) === 0) continue;
    for (const [index, products] of innerProducts(plus, cross, weightings).entries()) {
      const scale = (products.unit / unit) ** 2;
      powers[index].plus += scale * products.aa;
      powers[index].cross += scale * products.bb;
      powers[index].mixed += scale * products.ab;
    }
  }
  return powers;
}
