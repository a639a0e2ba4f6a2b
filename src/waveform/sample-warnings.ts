// What is wrong with a window of samples that looks like an answer: it is aliased, or it is all zeros.
import type { Warning } from "../common/warning.js";
import { inSeconds } from "../common/units.js";
import type { Evolution, Source, TimeSpan } from "../models/model.js";
import { burstsOf, followsPlunge, highestRinging } from "./signal.js";
import { fadeTime, spanOf, type WaveformParameters } from "./window.js";

/** Above this many times its pericenter's Ω, a burst's spectrum is under about 1% of its peak. */
const HARMONICS = { orbit: 6, tide: 9 };
/** A burst is within this many 1/Ω of its pericenter. On a nearly circular orbit that is the whole turn. */
const BURST_REACH = 10;

/** The lowest rate that does not alias the bursts in the window, nor a mode that the star's motion shifts. */
function unaliasedRate(source: Source, evolution: Evolution, window: TimeSpan): number {
  const hasSpike = !evolution.ringdowns && source.components.includes("mode");
  if (!hasSpike && !source.components.includes("orbit")) return 0;
  const { period } = evolution;
  // The first two bursts of a steady state stand for all.
  const bursts = burstsOf(evolution, { ...window, end: Math.min(window.end, window.start + (period ?? Infinity)) });
  let fastest = 0;
  for (const { time, turningRate } of bursts) {
    const reach = BURST_REACH / turningRate;
    if (time + reach >= window.start && time - reach <= window.end) fastest = Math.max(fastest, turningRate);
  }
  if (
    followsPlunge(evolution) &&
    window.end >= evolution.endTime() - BURST_REACH / bursts[bursts.length - 1].turningRate
  ) {
    if (window.start < evolution.endTime()) fastest = Math.max(fastest, bursts[bursts.length - 1].turningRate);
  }
  const harmonics = hasSpike ? HARMONICS.tide : HARMONICS.orbit;
  return Math.max((harmonics * fastest) / Math.PI, 2 * highestRinging(source, evolution));
}

function isAllZero(series: Float64Array): boolean {
  if (series[series.length >> 1] !== 0) return false;
  for (let j = series.length - 1; j >= 0; j--) if (series[j] !== 0) return false;
  return true;
}

export const areAllZero = (series: readonly Float64Array[]): boolean => series.every(isAllZero);

/** Why a source has no strain in a window. */
export function whySilent(source: Source, evolution: Evolution, window: TimeSpan): string {
  const { start, end } = evolution.extent(source);
  if (window.end <= start) {
    return `The window ends at ${inSeconds(window.end)}, and the signal begins at ${inSeconds(start)}. Give a longer duration or a later start_time.`;
  }
  const over = Math.min(end, Math.max(fadeTime(evolution), start));
  if (window.start >= over) {
    return `The window starts at ${inSeconds(window.start)}, and the signal is over by ${inSeconds(over)}. Give an earlier start_time.`;
  }
  return "The passage is too slow to set the star ringing, or the window holds none of it. A smaller semi_latus_rectum or a lighter companion makes a sharper passage.";
}

export const allZeroWarning = (what: string, why: string): Warning => ({ code: "all_zero", message: `${what} ${why}` });

export function sampleWarnings(
  parameters: WaveformParameters,
  evolution: Evolution,
  series: readonly Float64Array[],
): Warning[] {
  const window = spanOf(parameters);
  if (areAllZero(series)) {
    const tapered = parameters.taper > 0 && series[0].length <= 2;
    const why = tapered
      ? "The taper leaves nothing. Give a longer duration."
      : whySilent(parameters, evolution, window);
    return [allZeroWarning("Every sample is zero.", why)];
  }
  const needed = unaliasedRate(parameters, evolution, window);
  if (parameters.sample_rate >= needed) return [];
  const message = `The signal near pericenter reaches ${Math.ceil(needed / 2)} Hz, so at a sample_rate of ${parameters.sample_rate} Hz it is aliased. ${2 ** Math.ceil(Math.log2(needed))} would work.`;
  return [{ code: "aliased", message }];
}
