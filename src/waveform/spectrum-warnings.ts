// Where a spectrum, though right at each frequency, may not be what its user expects.
import type { TimeSpan } from "../common/time-span.js";
import { inSeconds } from "../common/units.js";
import type { Warning } from "../common/warning.js";
import type { Part, Strain } from "../models/model.js";
import { frequencyCount, frequencyRange, type Frequencies } from "./frequencies.js";
import { rings, type Signal } from "./signal.js";
import { modeFrequencies } from "./source.js";
import { sourceWarnings } from "./train.js";
import { allZeroWarning, areAllZero, loudSpan, steadyStateWarnings, whySilent } from "./window-warnings.js";

/** A list of frequencies within this share of a mode is taken to be meant for it. */
const NEAR_MODE = 0.05;

function wrapWarnings(signal: Signal, window: TimeSpan, frequencies: Frequencies): Warning[] {
  if (!("delta_f" in frequencies) || frequencyCount(frequencies) < 2) return [];
  const { start, end } = loudSpan(signal, window.end) ?? window;
  const seconds = end - start;
  if (seconds * frequencies.delta_f <= 1) return [];
  const message = `The signal lasts ${inSeconds(seconds)}, which is longer than 1/delta_f. Each value is right, but an inverse transform wraps round. A delta_f of ${2 ** -Math.ceil(Math.log2(seconds))} Hz would hold it.`;
  return [{ code: "spectrum_wraps", message }];
}

function bandWarnings({ source }: Signal, frequencies: Frequencies): Warning[] {
  const { lowest, highest } = frequencyRange(frequencies);
  const slack = "delta_f" in frequencies && highest > lowest ? 0 : NEAR_MODE;
  return modeFrequencies(source)
    .filter((mode) => mode * (1 + slack) < lowest || mode * (1 - slack) > highest)
    .map((mode) => {
      const remedy = "delta_f" in frequencies ? (mode > highest ? "Raise f_max" : "Lower f_min") : "Add frequencies";
      const message = `The frequencies run from ${lowest} to ${highest} Hz, and miss the mode at ${Number(mode.toPrecision(6))} Hz. ${remedy} to include it.`;
      return { code: "mode_outside_band", message };
    });
}

function plungeWarnings({ span, defaultWindow: { end }, stopsEarly }: Signal, window: TimeSpan): Warning[] {
  if (!stopsEarly || end >= window.end || span.end < Infinity) return [];
  const message = `The spectrum holds the ringing after the plunge at ${end.toPrecision(4)} s. Set stop_at_plunge to leave it out.`;
  return [{ code: "past_plunge", message }];
}

/** Warns of the ends of a slow strain, but for those that `isSmoothed`. */
export function orbitStepWarnings(parts: readonly Part[], isSmoothed: (time: number) => boolean): Warning[] {
  const steps = parts.flatMap(({ span: { start, end }, ends }) =>
    [start, end].filter((time, side) => ends[side] === "slow" && Number.isFinite(time) && !isSmoothed(time)),
  );
  if (steps.length === 0) return [];
  const message = `The orbit component steps to zero at ${steps.map(inSeconds).join(" and ")}, where the model stops. The spectrum holds such a step, which falls only as 1/f and so outlasts the burst at high frequencies. smooth_ends takes it away, unless the strain changes too fast there.`;
  return [{ code: "abrupt_edge", message }];
}

/** A spectrum is by definition that of the passages asked for, so it does not warn of those that are left out. */
export function spectrumWarnings(
  signal: Signal,
  window: TimeSpan,
  frequencies: Frequencies,
  { plus, cross }: Strain,
): Warning[] {
  const warnings = [
    ...sourceWarnings(signal, { start: 0, end: signal.defaultWindow.end }),
    ...steadyStateWarnings(signal),
    ...plungeWarnings(signal, window),
    ...wrapWarnings(signal, window, frequencies),
    ...bandWarnings(signal, frequencies),
  ];
  if (!areAllZero([plus, cross])) return warnings;
  const why = rings(signal)
    ? whySilent(signal, window)
    : "The orbit radiates nothing at these frequencies. Ask for lower ones.";
  return [...warnings, allZeroWarning("Every value is zero.", why)];
}
