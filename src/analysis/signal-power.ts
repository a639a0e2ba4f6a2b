import { inversePsd, type Noise } from "../noise/curve.js";
import { crossSpectrum, dot, largest } from "../numerics/cross-spectrum.js";
import { powerOfTwoFrom } from "../numerics/fft.js";
import { addRingdownSpectrum } from "../numerics/ringdown-spectrum.js";
import type { Ringdown } from "../numerics/ringdown.js";
import type { Evolution, Source } from "../models/model.js";
import { ringdownsUntil } from "../waveform/spectrum.js";
import type { Waveform } from "../waveform/waveform.js";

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
interface Burst {
  readonly start: number;
  end: number;
  period: number;
  kicks: number;
}

function bursts(evolution: Evolution): Burst[] {
  const { stars, secondsPerMass } = evolution.binary;
  const quiet = (QUIET_DAMPING_TIMES * secondsPerMass) / Math.min(...stars.map(({ gamma }) => gamma));
  const times = evolution.passages.map(({ time }) => time);
  const plunge = evolution.endTime();
  if (plunge < Infinity) times.push(plunge);
  const found: Burst[] = [];
  for (const time of times) {
    if (found.length === 0 || time - found[found.length - 1].end > quiet)
      found.push({ start: time, end: time, period: 0, kicks: 0 });
    const burst = found[found.length - 1];
    burst.end = time;
    burst.period = Math.max(SHORTEST_PERIOD, time - burst.start + quiet);
    burst.kicks += stars.length;
  }
  return found;
}

const highest = (noises: readonly Noise[]): number => Math.max(...noises.map(({ band }) => band.f_high));

/** The frequencies of the closed form's longest grid, and the Lorentzians that it sums in all. */
export function closedFormCost(evolution: Evolution, noises: readonly Noise[]): { frequencies: number; terms: number } {
  const all = bursts(evolution);
  return {
    frequencies: highest(noises) * Math.max(...all.map(({ period }) => period)),
    terms: highest(noises) * all.reduce((sum, { period, kicks }) => sum + period * (kicks + noises.length), 0),
  };
}

function burstSpectrum(
  ringdowns: Ringdown[],
  { start, end, period }: Burst,
  count: number,
  unit: number,
): Float64Array {
  const spectrum = new Float64Array(2 * count);
  for (const ringdown of ringdowns) {
    const kicks = ringdown.kicks.filter(({ time }) => time >= start && time <= end);
    const shifted = kicks.map(({ time, amplitude }) => ({ time: time - start, amplitude }));
    addRingdownSpectrum({ ...ringdown, kicks: shifted }, 1 / period, spectrum);
  }
  for (let j = 0; j < spectrum.length; j++) spectrum[j] /= unit;
  return spectrum;
}

function innerProduct(a: Float64Array, b: Float64Array, weights: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < weights.length; k++) sum += weights[k] * (a[2 * k] * b[2 * k] + a[2 * k + 1] * b[2 * k + 1]);
  return sum;
}

/** From the spectrum of the re-summed mode. As in a default window, the ringing stops at the plunge. */
export function closedFormPower(source: Source, evolution: Evolution, noises: readonly Noise[]): SignalPower[] {
  const strain = ringdownsUntil(evolution.endTime(), evolution, source);
  const sizes = strain.plus.flatMap(({ kicks }) =>
    kicks.map(({ amplitude }) => Math.hypot(amplitude.re, amplitude.im)),
  );
  const unit = largest(Float64Array.from(sizes)) || 1;
  const powers = noises.map(() => ({ plus: 0, cross: 0, mixed: 0, unit }));
  for (const burst of bursts(evolution)) {
    const step = 1 / burst.period;
    const count = Math.floor(highest(noises) / step) + 1;
    const [plus, cross] = [strain.plus, strain.cross].map((part) => burstSpectrum(part, burst, count, unit));
    for (const [index, { curve, band }] of noises.entries()) {
      const weights = inversePsd(curve, band, step, count);
      powers[index].plus += 4 * step * innerProduct(plus, plus, weights);
      powers[index].cross += 4 * step * innerProduct(cross, cross, weights);
      powers[index].mixed += 4 * step * innerProduct(plus, cross, weights);
    }
  }
  return powers;
}

/** From the discrete transform of any waveform. */
export function sampledPower(
  { plus, cross, delta_t }: Waveform,
  noises: readonly Noise[],
  maxSamples: number,
): SignalPower[] {
  const size = powerOfTwoFrom(Math.max(plus.length, Math.min(maxSamples, SHORTEST_PERIOD / delta_t), 4));
  const unit = Math.max(largest(plus), largest(cross)) || 1;
  const { powerA, powerB, re } = crossSpectrum(plus, cross, size, [unit, unit]);
  return noises.map(({ curve, band }) => {
    const weights = inversePsd(curve, band, 1 / (size * delta_t), size / 2);
    const [first, second, mixed] = [powerA, powerB, re].map((part) => ((4 * delta_t) / size) * dot(part, weights));
    return { plus: first, cross: second, mixed, unit };
  });
}
