import type { WaveformRequest } from "../../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../common/defaults.js";
import { InputError } from "../common/input-error.js";
import { limits } from "../common/limits.js";
import type { TimeGrid } from "../mode/mode.js";
import { modeFrequencies, resolveSource, type Source } from "./source.js";
import { buildSystem, plungeTime, type System } from "./system.js";

/** Seconds and hertz. */
export interface Window {
  readonly sample_rate: number;
  readonly start_time: number;
  readonly duration: number;
  readonly taper: number;
}

export type WaveformParameters = Source & Window;

const MIN_LEAD_SECONDS = 0.01;
/** In units of R^{3/2} at pericenter. Half an orbit is longer at every allowed eccentricity. */
const LEAD_PASSAGE_TIMES = 3;
const TAIL_DAMPING_TIMES = 5;

export const sampleCount = ({ duration, sample_rate }: Window): number => Math.round(duration * sample_rate);

export const timeGrid = (window: Window, { seconds }: System): TimeGrid => ({
  start: window.start_time / seconds,
  step: 1 / (window.sample_rate * seconds),
  count: sampleCount(window),
});

/** A whole number of samples before the first pericenter, so that one falls on it. */
function defaultStart({ orbit, seconds }: System, rate: number): number {
  const { p, e } = orbit.passages[0];
  return -Math.ceil(Math.max(MIN_LEAD_SECONDS, LEAD_PASSAGE_TIMES * (p / (1 + e)) ** 1.5 * seconds) * rate) / rate;
}

/** In seconds: when the last ringing has faded. */
export function fadeTime({ orbit, seconds, stars }: System): number {
  const tail = TAIL_DAMPING_TIMES / Math.min(...stars.map((star) => star.gamma));
  return (orbit.passages[orbit.passages.length - 1].time + tail) * seconds;
}

export const signalEnd = (system: System): number => Math.min(fadeTime(system), plungeTime(system) ?? Infinity);

function defaultDuration(system: System, start: number, rate: number): number {
  const end = signalEnd(system);
  const count = Math.floor((end - start) * rate);
  if (count >= 1) return count / rate;
  const message = `The signal is over at ${end.toPrecision(4)} s. Give an earlier start_time, or a duration.`;
  throw new InputError("empty_window", "start_time", message);
}

export function checkNyquist(modes: readonly number[], rate: number): void {
  const highest = Math.max(0, ...modes);
  if (rate > 2 * highest) return;
  const works = 2 ** (Math.floor(Math.log2(2 * highest)) + 1);
  const message = `A mode at ${highest} Hz needs a sample_rate above ${2 * highest} Hz; ${works} would work.`;
  throw new InputError("below_nyquist", "sample_rate", message);
}

export function checkSampleCount(window: Window, limit: number): void {
  const count = sampleCount(window);
  if (count < 1) {
    const message = `The window holds no sample. Give a duration of at least ${1 / window.sample_rate} s.`;
    throw new InputError("empty_window", "duration", message);
  }
  if (count > limit) {
    const message = `A window of ${window.duration.toPrecision(6)} s holds ${count} samples, and the limit is ${limit}. Give a duration of at most ${limit / window.sample_rate} s, or a lower sample_rate; start_time fetches a long signal in pieces.`;
    throw new InputError("too_many_samples", "duration", message);
  }
}

/** Spells out every default and checks the window. It follows the orbit only if the window is left open. */
export function resolveWaveform(request: WaveformRequest): WaveformParameters {
  const source = resolveSource(request);
  const { sample_rate = DEFAULTS.sample_rate, taper = DEFAULTS.taper } = request;
  checkNyquist(modeFrequencies(source), sample_rate);
  let { start_time, duration } = request;
  if (start_time === undefined || duration === undefined) {
    const system = buildSystem(source);
    start_time ??= defaultStart(system, sample_rate);
    duration ??= defaultDuration(system, start_time, sample_rate);
  }
  const window = { sample_rate, start_time, duration, taper };
  checkSampleCount(window, limits.MAX_SAMPLES);
  if (taper > duration / 2) {
    throw new InputError("out_of_range", "taper", `The taper can be at most half the duration, ${duration / 2} s.`);
  }
  return Object.assign(source, window);
}
