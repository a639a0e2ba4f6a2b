// Which times are sampled. A request may leave its start and its length open, and the evolved source then sets them.
import type { WaveformRequest } from "../../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../common/defaults.js";
import { InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import { toBinary, type Binary } from "../models/binary.js";
import type { Evolution, Source, TimeSpan } from "../models/model.js";
import type { Sampling } from "../numerics/ringdown.js";
import { meanMotion } from "../orbit/elements.js";
import { modeFrequencies, resolveSource } from "./source.js";

/** Seconds and hertz. */
export interface Window {
  readonly sample_rate: number;
  readonly start_time: number;
  readonly duration: number;
  readonly taper: number;
}

export type OpenWindow = Partial<Window> & Pick<Window, "sample_rate" | "taper">;

/** A request that is resolved as far as it can be with no physics. */
export type OpenWaveform = Source & OpenWindow;
export type WaveformParameters = Source & Window;

const MIN_LEAD_SECONDS = 0.01;
/** In units of R^{3/2} at pericenter. Half an orbit is longer at every allowed eccentricity. */
const LEAD_PASSAGE_TIMES = 3;
const TAIL_DAMPING_TIMES = 5;

export const sampleCount = ({ duration, sample_rate }: Window): number => Math.round(duration * sample_rate);

export const samplingOf = ({ start_time, sample_rate }: Window): Sampling => ({ epoch: start_time, rate: sample_rate });

/** From the first sample to the last. */
export const spanOf = (window: Window): TimeSpan => ({
  start: window.start_time,
  end: window.start_time + (sampleCount(window) - 1) / window.sample_rate,
});

/** A whole number of samples before the first pericenter, so that one falls on it. */
export function defaultStart({ passages, binary }: Evolution, rate: number): number {
  const lead = LEAD_PASSAGE_TIMES * passages[0].pericenter_distance ** 1.5 * binary.secondsPerMass;
  return -Math.ceil(Math.max(MIN_LEAD_SECONDS, lead) * rate) / rate;
}

const tailSeconds = ({ stars, secondsPerMass }: Binary): number =>
  (TAIL_DAMPING_TIMES / Math.min(...stars.map(({ gamma }) => gamma))) * secondsPerMass;

/** When the last ringing has faded. */
export const fadeTime = ({ passages, binary }: Evolution): number =>
  passages[passages.length - 1].time + tailSeconds(binary);

/** Where a default window stops. */
export const signalEnd = (evolution: Evolution): number => Math.min(fadeTime(evolution), evolution.endTime());

/** What a spectrum, an SNR or a match with no window takes. A steady state has no ends, and gets its default window. */
export function wholeSignal(evolution: Evolution, stopAtPlunge = true): TimeSpan {
  if (evolution.period !== undefined)
    return { start: defaultStart(evolution, DEFAULTS.sample_rate), end: signalEnd(evolution) };
  return { start: -Infinity, end: stopAtPlunge ? (evolution.lastArrival?.() ?? evolution.endTime()) : Infinity };
}

export function defaultDuration(evolution: Evolution, start: number, rate: number): number {
  const end = signalEnd(evolution);
  const count = Math.floor((end - start) * rate);
  if (count >= 1) return count / rate;
  const message = `The signal is over at ${end.toPrecision(4)} s. Give an earlier start_time, or a duration.`;
  throw new InputError("empty_window", "start_time", message);
}

/** About the most samples that a window can come to, from Kepler's period alone. */
export function expectedSamples(waveform: OpenWaveform): number {
  const { sample_rate, duration, start_time = -MIN_LEAD_SECONDS, max_passages, eccentricity } = waveform;
  if (duration !== undefined) return duration * sample_rate;
  const binary = toBinary(waveform);
  const period = eccentricity < 1 ? (2 * Math.PI) / meanMotion(waveform.semi_latus_rectum, eccentricity) : Infinity;
  const train = max_passages > 1 ? (max_passages - 1) * period * binary.secondsPerMass : 0;
  return Math.max(0, train + tailSeconds(binary) - start_time) * sample_rate;
}

export function checkNyquist(modes: readonly number[], rate: number): void {
  const highest = Math.max(0, ...modes);
  if (rate > 2 * highest) return;
  const works = 2 ** (Math.floor(Math.log2(2 * highest)) + 1);
  const message = `A mode at ${highest} Hz needs a sample_rate above ${2 * highest} Hz; ${works} would work.`;
  throw new InputError("below_nyquist", "sample_rate", message);
}

export function checkTaper(taper: number, duration: number): void {
  if (taper <= duration / 2) return;
  throw new InputError("out_of_range", "taper", `The taper can be at most half the duration, ${duration / 2} s.`);
}

function checkLength({ sample_rate, taper }: OpenWindow, duration: number, limit: number): void {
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
  const window = { sample_rate, start_time, duration, taper };
  checkNyquist(modeFrequencies(source), sample_rate);
  if (duration !== undefined) checkLength(window, duration, limits.MAX_SAMPLES);
  return Object.assign(source, window);
}

/** Fills in what the window leaves open, and holds it to `maxSamples`. */
export function closeWindow<Open extends OpenWindow>(
  open: Open,
  evolution: Evolution,
  maxSamples: number,
): Open & Window {
  const start_time = open.start_time ?? defaultStart(evolution, open.sample_rate);
  const duration = open.duration ?? defaultDuration(evolution, start_time, open.sample_rate);
  checkLength(open, duration, maxSamples);
  return { ...open, start_time, duration };
}
