// Which stretch of a signal is taken. A request may leave its start and its length open, and the signal then sets them.
import { DEFAULTS } from "../common/defaults.js";
import { InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import type { TimeSpan } from "../common/time-span.js";
import type { Source, Strain } from "../models/model.js";
import { firstSampleFrom, timeOfSample, type Sampling } from "../numerics/sampling.js";
import { onSample, type Signal } from "./signal.js";
import { asParameters, modeFrequencies, resolveSource, type SourceRequest } from "./source.js";

/** A stretch of continuous time, with `taper` seconds of half a Hann window inside each end. */
export interface Window extends TimeSpan {
  readonly taper: number;
}

/** A window that runs from the first of `count` samples to the last. */
export type SampledWindow = Window & Sampling & { readonly count: number };

/** A window and its sample rate, as a request gives them. */
export interface WindowFields {
  readonly sample_rate: number;
  readonly start_time: number;
  readonly duration: number;
  readonly taper: number;
}

export type WaveformRequest = SourceRequest & Partial<WindowFields>;
/** A request that is resolved as far as it can be with no physics. */
export type OpenWaveform = Source & Partial<WindowFields> & Pick<WindowFields, "sample_rate" | "taper">;

export function taperAt(time: number, { start, end, taper }: Window): number {
  const inside = Math.min(time - start, end - time);
  return inside >= taper ? 1 : Math.sin((Math.PI * Math.max(0, inside)) / (2 * taper)) ** 2;
}

export function applyTaper(window: Window, sampling: Sampling, { plus, cross }: Strain): void {
  if (window.taper === 0) return;
  const flatFrom = firstSampleFrom(window.start + window.taper, sampling, plus.length);
  const flatTo = firstSampleFrom(window.end - window.taper, sampling, plus.length);
  for (let j = 0; j < plus.length; j++) {
    if (j >= flatFrom && j < flatTo) continue;
    const weight = taperAt(timeOfSample(sampling, j), window);
    plus[j] *= weight;
    cross[j] *= weight;
  }
}

/** @param delay seconds by which the signal arrives late on the window's clock */
export function sampledWindow(
  { start_time, duration, sample_rate: rate, taper }: WindowFields,
  delay = 0,
): SampledWindow {
  const [epoch, count] = [start_time - delay, Math.round(duration * rate)];
  return { start: epoch, end: epoch + (count - 1) / rate, taper, epoch, rate, count };
}

export function checkNyquist(modes: readonly number[], rate: number): void {
  const highest = Math.max(0, ...modes);
  if (rate > 2 * highest) return;
  const works = 2 ** (Math.floor(Math.log2(2 * highest)) + 1);
  const message = `A mode at ${highest} Hz needs a sample_rate above ${2 * highest} Hz; ${works} would work.`;
  throw new InputError("below_nyquist", "sample_rate", message);
}

function checkTaper(taper: number, duration: number): void {
  if (taper <= duration / 2) return;
  throw new InputError("out_of_range", "taper", `The taper can be at most half the duration, ${duration / 2} s.`);
}

function checkLength({ sample_rate, duration, taper }: Omit<WindowFields, "start_time">, limit: number): void {
  const count = Math.round(duration * sample_rate);
  if (count < 1) {
    const message = `The window holds no sample. Give a duration of at least ${1 / sample_rate} s.`;
    throw new InputError("empty_window", "duration", message);
  }
  if (count > limit) {
    const message = `A window of ${duration.toPrecision(6)} s holds ${count} samples, and the limit is ${limit}. Give a duration of at most ${limit / sample_rate} s, or a lower sample_rate; start_time fetches a long signal in pieces.`;
    throw new InputError("too_many_samples", "duration", message);
  }
  checkTaper(taper, duration);
}

export function resolveWaveform(request: WaveformRequest, limits: Limits): OpenWaveform {
  const source = resolveSource(request, limits);
  const { sample_rate = DEFAULTS.sample_rate, start_time, duration, taper = DEFAULTS.taper } = request;
  checkNyquist(modeFrequencies(source), sample_rate);
  if (duration !== undefined) checkLength({ sample_rate, duration, taper }, limits.MAX_SAMPLES);
  return Object.assign(source, { sample_rate, start_time, duration, taper });
}

/** A whole number of samples from `start` to the end of the default window. */
export function defaultDuration({ defaultWindow: { end } }: Signal, start: number, rate: number): number {
  const duration = onSample(end - start, rate);
  if (duration > 0) return duration;
  const message = `The signal is over at ${end.toPrecision(4)} s. Give an earlier start_time, or a duration.`;
  throw new InputError("empty_window", "start_time", message);
}

/** Fills in what a window of samples leaves open, and holds it to `maxSamples`. */
export function closeWindow<T extends OpenWaveform>(open: T, signal: Signal, maxSamples: number): T & WindowFields {
  const start_time = open.start_time ?? onSample(signal.defaultWindow.start, open.sample_rate);
  const duration = open.duration ?? defaultDuration(signal, start_time, open.sample_rate);
  const closed = { ...asParameters(open), start_time, duration };
  checkLength(closed, maxSamples);
  return closed;
}

export const choosesWindow = ({ start_time, duration, taper }: Partial<WindowFields>): boolean =>
  start_time !== undefined || duration !== undefined || Boolean(taper);

/**
 * The window of an SNR or a match, which no sample rate affects; undefined if the request chooses none.
 * @param delay seconds by which the signal arrives late on the window's clock
 */
export function chosenWindow(fields: Partial<WindowFields>, signal: Signal, delay = 0): Window | undefined {
  if (!choosesWindow(fields)) return undefined;
  const { start_time = onSample(signal.defaultWindow.start, DEFAULTS.sample_rate), duration, taper = 0 } = fields;
  if (duration === 0) throw new InputError("empty_window", "duration", "The window is empty. Give a duration above 0.");
  const length = duration ?? defaultDuration(signal, start_time, DEFAULTS.sample_rate);
  checkTaper(taper, length);
  const start = start_time - delay;
  // An end that is left open is the signal's own, unless a taper has to be placed on it.
  return { start, end: duration === undefined && taper === 0 ? signal.whole.end : start + length, taper };
}

/** The chosen window, with the ends of a default window for those that the request left open. */
export function boundedWindow({ defaultWindow, whole }: Signal, chosen?: Window): Window {
  const { start, end } = defaultWindow;
  if (chosen === undefined) return { start: onSample(start, DEFAULTS.sample_rate), end, taper: 0 };
  return chosen.end === whole.end ? { ...chosen, end } : chosen;
}
