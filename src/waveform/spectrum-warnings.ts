// Where a spectrum, though right at each frequency, may not be what its user expects.
import type { Warning } from "../common/warning.js";
import { inSeconds } from "../common/units.js";
import type { Evolution, Polarizations, Source, TimeSpan } from "../models/model.js";
import { LOWEST_TAIL_FREQUENCY } from "./fourier/transform.js";
import { frequencyCount, frequencyRange } from "./frequencies.js";
import { allZeroWarning, areAllZero, whySilent } from "./sample-warnings.js";
import { loudSpan } from "./signal.js";
import { modeFrequencies } from "./source.js";
import type { SpectrumParameters } from "./spectrum.js";
import { fadeTime, signalEnd } from "./window.js";

/** A list of frequencies within this share of a mode is taken to be meant for it. */
const NEAR_MODE = 0.05;

export const tailWarning: Warning = {
  code: "endless_signal",
  message: `The orbit comes from or goes to infinity, so its transform diverges at 0 Hz. The answer holds 0 below ${LOWEST_TAIL_FREQUENCY} Hz.`,
};

/** For a spectrum, an SNR or a match of the whole signal. */
export function steadyStateWarnings({ period }: Evolution, { start, end }: TimeSpan): Warning[] {
  if (period === undefined) return [];
  const message = `A steady state has no beginning or end, so this is for its default window, from ${inSeconds(start)} to ${inSeconds(end)}.`;
  return [{ code: "endless_signal", message }];
}

function wrapWarnings(parameters: SpectrumParameters, evolution: Evolution, cut: TimeSpan): Warning[] {
  if (!("delta_f" in parameters) || frequencyCount(parameters) < 2) return [];
  const { start, end } = evolution.period === undefined ? loudSpan(parameters, evolution, cut.end) : cut;
  const seconds = end - start;
  if (seconds * parameters.delta_f <= 1) return [];
  const message = `The signal lasts ${inSeconds(seconds)}, which is longer than 1/delta_f. Each value is right, but an inverse transform wraps round. A delta_f of ${2 ** -Math.ceil(Math.log2(seconds))} Hz would hold it.`;
  return [{ code: "spectrum_wraps", message }];
}

function bandWarnings(parameters: SpectrumParameters): Warning[] {
  const { lowest, highest } = frequencyRange(parameters);
  const slack = "delta_f" in parameters && highest > lowest ? 0 : NEAR_MODE;
  return modeFrequencies(parameters)
    .filter((mode) => mode * (1 + slack) < lowest || mode * (1 - slack) > highest)
    .map((mode) => {
      const remedy = "delta_f" in parameters ? (mode > highest ? "Raise f_max" : "Lower f_min") : "Add frequencies";
      const message = `The frequencies run from ${lowest} to ${highest} Hz, and miss the mode at ${Number(mode.toPrecision(6))} Hz. ${remedy} to include it.`;
      return { code: "mode_outside_band", message };
    });
}

function endWarnings(parameters: SpectrumParameters, evolution: Evolution, cut: TimeSpan): Warning[] {
  const warnings: Warning[] = [];
  const plunge = evolution.endTime();
  if (plunge < Math.min(cut.end, fadeTime(evolution)) && evolution.extent(parameters).end === Infinity) {
    const message = `The spectrum holds the ringing after the plunge at ${plunge.toPrecision(4)} s. Set stop_at_plunge to leave it out.`;
    warnings.push({ code: "past_plunge", message });
  }
  if (!parameters.components.includes("orbit")) return warnings;
  const { start, end } = evolution.extent({ ...parameters, components: ["orbit"] });
  const steps = [start, end].filter(Number.isFinite).map(inSeconds);
  if (steps.length === 0) return warnings;
  const message = `The orbit component steps to zero at ${steps.join(" and ")}, where the model stops. The spectrum holds such a step, which falls only as 1/f and so outlasts the burst at high frequencies.`;
  return [...warnings, { code: "abrupt_edge", message }];
}

/** The model's warnings on the stretch from the first pericenter to where the signal stops or has faded. */
function wholeSignalWarnings(source: Source, evolution: Evolution): Warning[] {
  const end = Math.min(signalEnd(evolution), evolution.extent(source).end);
  // Just short of the end, which may be the plunge.
  return evolution.windowWarnings(source, { start: 0, end: end * (1 - 1e-4) });
}

export function spectrumWarnings(
  parameters: SpectrumParameters,
  evolution: Evolution,
  cut: TimeSpan,
  { plus, cross }: Polarizations<Float64Array>,
): Warning[] {
  // A spectrum is by definition that of the passages asked for, and has no window to run past the others.
  const ofModel = evolution.ringdowns ? [] : wholeSignalWarnings(parameters, evolution);
  const warnings = [
    ...ofModel.filter(({ code }) => code !== "passage_left_out" && code !== "after_last_apocenter"),
    ...steadyStateWarnings(evolution, cut),
    ...endWarnings(parameters, evolution, cut),
    ...wrapWarnings(parameters, evolution, cut),
    ...bandWarnings(parameters),
  ];
  if (!areAllZero([plus, cross])) return warnings;
  const why = parameters.components.includes("mode")
    ? whySilent(parameters, evolution, cut)
    : "The orbit radiates nothing at these frequencies. Ask for lower ones.";
  return [...warnings, allZeroWarning("Every value is zero.", why)];
}
