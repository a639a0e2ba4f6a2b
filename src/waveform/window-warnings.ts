// Where a window, or its samples, may not hold what the user expects of the signal.
import { DEFAULTS } from "../common/defaults.js";
import { hull, type TimeSpan } from "../common/time-span.js";
import { inSeconds } from "../common/units.js";
import type { Warning } from "../common/warning.js";
import { largestMagnitude } from "../numerics/vectors.js";
import type { Signal } from "./signal.js";
import { trainWarnings } from "./train.js";
import { boundedWindow, type SampledWindow, type Window } from "./window.js";

/** A step of this share of a burst's peak holds about 1% of the burst's power above 20 Hz. */
const HEARD_STEP = 0.1;

function isAllZero(series: Float64Array): boolean {
  if (series[series.length >> 1] !== 0) return false;
  for (let j = series.length - 1; j >= 0; j--) if (series[j] !== 0) return false;
  return true;
}

export const areAllZero = (series: readonly Float64Array[]): boolean => series.every(isAllZero);

/** Why a signal has no strain in a window. */
export function whySilent({ span, defaultWindow, stopsEarly }: Signal, window: TimeSpan): string {
  if (window.end <= span.start) {
    return `The window ends at ${inSeconds(window.end)}, and the signal begins at ${inSeconds(span.start)}. Give a longer duration or a later start_time.`;
  }
  const over = stopsEarly ? defaultWindow.end : Math.min(span.end, defaultWindow.end);
  if (window.start >= over) {
    return `The window starts at ${inSeconds(window.start)}, and the signal is over by ${inSeconds(over)}. Give an earlier start_time.`;
  }
  return "The passage is too slow to set the star ringing, or the window holds none of it. A smaller semi_latus_rectum or a lighter companion makes a sharper passage.";
}

export const allZeroWarning = (what: string, why: string): Warning => ({ code: "all_zero", message: `${what} ${why}` });

export function aliasWarnings({ parts }: Signal, window: TimeSpan, rate: number): Warning[] {
  const highest = Math.max(...parts.map((part) => part.bandwidth(window)));
  if (rate >= 2 * highest) return [];
  const message = `The signal near pericenter reaches ${Math.ceil(highest)} Hz, so at a sample_rate of ${rate} Hz it is aliased. ${2 ** Math.ceil(Math.log2(2 * highest))} would work.`;
  return [{ code: "aliased", message }];
}

/** Warns of samples that look like an answer, but are all zeros or aliased. */
export function sampleWarnings(signal: Signal, window: SampledWindow, series: Float64Array[]): Warning[] {
  if (!areAllZero(series)) return aliasWarnings(signal, window, window.rate);
  const isAllTaper = window.taper > 0 && window.count <= 2;
  const why = isAllTaper ? "The taper leaves nothing. Give a longer duration." : whySilent(signal, window);
  return [allZeroWarning("Every sample is zero.", why)];
}

/** Warns of samples that start or end while a slow strain is far from zero. Among other data, that is a loud step. */
export function stepWarnings({ parts }: Signal, series: Float64Array[]): Warning[] {
  if (!parts.some(({ ends }) => ends.includes("slow"))) return [];
  const peak = Math.max(...series.map(largestMagnitude));
  const steps = Object.entries({ start: 0, end: series[0].length - 1 }).flatMap(([edge, at]) => {
    const share = Math.max(...series.map((samples) => Math.abs(samples[at]))) / peak;
    return share > HEARD_STEP ? `${edge} at ${Math.round(100 * share)}%` : [];
  });
  if (steps.length === 0) return [];
  const message = `The samples ${steps.join(" and ")} of their peak. If they are added to other data, that step is heard as signal. Give a taper, and a start_time and duration that leave room for it.`;
  return [{ code: "abrupt_edge", message }];
}

/** Says which window stood for a steady state in a spectrum, an SNR or a match. */
export function steadyStateWarnings({ evolution, whole }: Signal): Warning[] {
  if (evolution.period === undefined) return [];
  const message = `A steady state has no beginning or end, so this is for its default window, from ${inSeconds(whole.start)} to ${inSeconds(whole.end)}.`;
  return [{ code: "endless_signal", message }];
}

/** The stretch that holds nearly all of a signal's energy, if it is stopped at `stop`; undefined for a steady state. */
export function loudSpan({ evolution, parts }: Signal, stop: number): TimeSpan | undefined {
  const { start, end } = hull(parts.map(({ loud }) => loud));
  return evolution.period === undefined ? { start, end: Math.min(end, stop) } : undefined;
}

export function partialWarnings(signal: Signal, { start, end, taper }: Window): Warning[] {
  const loud = loudSpan(signal, Math.min(...signal.parts.map(({ stop }) => stop)));
  if (!loud || (start + taper <= loud.start && end - taper >= loud.end)) return [];
  const flat = `from ${inSeconds(start + taper)} to ${inSeconds(Math.min(end - taper, signal.defaultWindow.end))}`;
  const message = `The signal is loud from ${inSeconds(loud.start)} to ${inSeconds(loud.end)}, and the window holds it in full only ${flat}, so the result depends on the window. Leave out start_time, duration and taper to take the whole signal.`;
  return [{ code: "partial_signal", message }];
}

/** What an SNR or a match says of its source and its window, before the strain is looked at. */
export function analysisWarnings(signal: Signal, chosen?: Window): Warning[] {
  // The last sample of a window would lie a step before its end.
  const end = boundedWindow(signal, chosen).end - 1 / DEFAULTS.sample_rate;
  const ofWindow = chosen ? partialWarnings(signal, chosen) : steadyStateWarnings(signal);
  return trainWarnings(signal, { start: chosen?.start ?? 0, end }).concat(ofWindow);
}
