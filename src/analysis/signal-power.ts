import { inversePsd, type Noise } from "../noise/curve.js";
import { limits } from "../common/limits.js";
import { crossSpectrum, dot, largest } from "../numerics/cross-spectrum.js";
import { powerOfTwoFrom } from "../numerics/fft.js";
import { addRingdownSpectrum } from "../numerics/ringdown-spectrum.js";
import type { Ringdown } from "../numerics/ringdown.js";
import { strainUntilPlunge } from "../waveform/polarization.js";
import type { Source } from "../waveform/source.js";
import { plungeTime, type System } from "../waveform/system.js";
import type { Waveform } from "../waveform/time-domain.js";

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

function bursts(system: System): Burst[] {
  const { orbit, stars, seconds } = system;
  const quiet = (QUIET_DAMPING_TIMES * seconds) / Math.min(...stars.map(({ gamma }) => gamma));
  const times = orbit.passages.map(({ time }) => time * seconds);
  const plunge = plungeTime(system);
  if (plunge !== undefined) times.push(plunge);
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
export function closedFormCost(system: System, noises: readonly Noise[]): { frequencies: number; terms: number } {
  const all = bursts(system);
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
export function closedFormPower(source: Source, system: System, noises: readonly Noise[]): SignalPower[] {
  const strain = strainUntilPlunge(source, system);
  const sizes = strain.plus.flatMap(({ kicks }) =>
    kicks.map(({ amplitude }) => Math.hypot(amplitude.re, amplitude.im)),
  );
  const unit = largest(Float64Array.from(sizes)) || 1;
  const powers = noises.map(() => ({ plus: 0, cross: 0, mixed: 0, unit }));
  for (const burst of bursts(system)) {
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
export function sampledPower({ plus, cross, delta_t }: Waveform, noises: readonly Noise[]): SignalPower[] {
  const size = powerOfTwoFrom(Math.max(plus.length, Math.min(limits.MAX_SAMPLES, SHORTEST_PERIOD / delta_t), 4));
  const unit = Math.max(largest(plus), largest(cross)) || 1;
  const { powerA, powerB, re } = crossSpectrum(plus, cross, size, [unit, unit]);
  return noises.map(({ curve, band }) => {
    const weights = inversePsd(curve, band, 1 / (size * delta_t), size / 2);
    const [first, second, mixed] = [powerA, powerB, re].map((part) => ((4 * delta_t) / size) * dot(part, weights));
    return { plus: first, cross: second, mixed, unit };
  });
}
