// Which stretch of a signal an SNR or a match is of: all of it, unless the request chooses a window.
import type { Warning } from "../common/warning.js";
import { DEFAULTS } from "../common/defaults.js";
import { InputError } from "../common/input-error.js";
import { inSeconds } from "../common/units.js";
import type { Evolution, Source, TimeSpan } from "../models/model.js";
import { loudSpan } from "../waveform/signal.js";
import { steadyStateWarnings } from "../waveform/spectrum-warnings.js";
import { describeTrain } from "../waveform/train.js";
import { checkTaper, defaultDuration, defaultStart, signalEnd, wholeSignal, type Window } from "../waveform/window.js";

/** In continuous time, so that nothing depends on a sample rate. */
export interface Cut extends TimeSpan {
  /** Seconds of half a Hann window at each end. */
  readonly taper: number;
  /** Whether the request chose it. */
  readonly isWindow: boolean;
}

const RATE = DEFAULTS.sample_rate;

export const choosesWindow = ({ start_time, duration, taper }: Partial<Window>): boolean =>
  start_time !== undefined || duration !== undefined || Boolean(taper);

/**
 * @param delay seconds by which the signal arrives late on the window's clock
 * @param usualStart where a window starts if the request does not say
 */
export function cutOf(request: Partial<Window>, evolution: Evolution, delay = 0, usualStart = defaultStart): Cut {
  const whole = wholeSignal(evolution);
  if (!choosesWindow(request)) return { ...whole, taper: 0, isWindow: false };
  const { start_time = usualStart(evolution, RATE), duration, taper = 0 } = request;
  if (duration === 0) throw new InputError("empty_window", "duration", "The window is empty. Give a duration above 0.");
  const length = duration ?? defaultDuration(evolution, start_time, RATE);
  checkTaper(taper, length);
  const start = start_time - delay;
  // An end that is left open is the signal's own, unless a taper has to be placed on it.
  return { start, end: duration === undefined && taper === 0 ? whole.end : start + length, taper, isWindow: true };
}

export function partialWarnings(source: Source, evolution: Evolution, { start, end, taper }: Cut): Warning[] {
  const loud = loudSpan(source, evolution, evolution.endTime());
  if (evolution.period !== undefined || (start + taper <= loud.start && end - taper >= loud.end)) return [];
  const flat = `from ${inSeconds(start + taper)} to ${inSeconds(Math.min(end - taper, signalEnd(evolution)))}`;
  const message = `The signal is loud from ${inSeconds(loud.start)} to ${inSeconds(loud.end)}, and the window holds it in full only ${flat}, so the result depends on the window. Leave out start_time, duration and taper to take the whole signal.`;
  return [{ code: "partial_signal", message }];
}

/** All that is to be said of the source on this stretch, before its strain is looked at. */
export function cutWarnings(source: Source, evolution: Evolution, cut: Cut): Warning[] {
  const { end } = withinDefaultWindow(cut, evolution);
  // As for samples, the last of which lies a step before the end.
  const window = { start: cut.isWindow ? cut.start : 0, end: end - 1 / RATE };
  const { warnings } = describeTrain(source, evolution, window);
  return warnings.concat(cut.isWindow ? partialWarnings(source, evolution, cut) : steadyStateWarnings(evolution, cut));
}

/** The cut, with a default window's ends for those that are not the request's. */
export function withinDefaultWindow(cut: Cut, evolution: Evolution): Cut {
  const start = cut.isWindow ? cut.start : defaultStart(evolution, RATE);
  return { ...cut, start, end: cut.end === wholeSignal(evolution).end ? signalEnd(evolution) : cut.end };
}
