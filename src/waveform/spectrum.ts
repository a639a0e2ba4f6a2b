// The two polarizations in the frequency domain, ∫ h exp(−2πift) dt over all time, with t = 0 at the first pericenter.
// Damped sinusoids are transformed in closed form, and everything else from samples.
import type { SpectrumRequest, Train } from "../../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../common/defaults.js";
import { InputError } from "../common/input-error.js";
import { MAX_SECONDS, MAX_SPECTRUM_TERMS, type Limits } from "../common/limits.js";
import type { Evolution, Polarizations, Source, TimeSpan, View } from "../models/model.js";
import { MODELS } from "../models/table.js";
import { writeRingdownSpectra, type FrequencyAxis } from "../numerics/ringdown-spectrum.js";
import { stoppedAt, type Ringdown } from "../numerics/ringdown.js";
import type { Budget } from "./fourier/runs.js";
import { addSignalSpectrum, LOWEST_TAIL_FREQUENCY } from "./fourier/transform.js";
import {
  frequencyCount,
  frequencyRange,
  listFrequencies,
  resolveFrequencies,
  type Frequencies,
} from "./frequencies.js";
import { highestRinging, signalOf } from "./signal.js";
import { resolveSource } from "./source.js";
import { spectrumWarnings, tailWarning } from "./spectrum-warnings.js";
import { describeTrain, evolve } from "./train.js";
import { emptyPolarizations, ringsInClosedForm, type Allocate } from "./waveform.js";
import { wholeSignal } from "./window.js";

export { frequencyCount, listFrequencies };

export type SpectrumParameters = Source & Frequencies & { readonly stop_at_plunge: boolean };

/** `plus` and `cross` are the two halves of one buffer, and hold real and imaginary parts in turn. */
export interface Spectrum extends Polarizations<Float64Array>, Train {
  readonly parameters: SpectrumParameters;
}

const TERM_MICROSECONDS = 0.002;

export const hasClosedForm = ({ model, components }: Source): boolean =>
  MODELS[model].hasRingdowns === true && !components.includes("orbit");

export const resolveSpectrum = (request: SpectrumRequest, limits: Limits): SpectrumParameters =>
  Object.assign(resolveSource(request, limits), resolveFrequencies(request, limits.MAX_SAMPLES), {
    stop_at_plunge: request.stop_at_plunge ?? DEFAULTS.stop_at_plunge,
  });

/** Rough microseconds; Infinity if unknown. */
export function spectrumCost(parameters: SpectrumParameters): number {
  if (!hasClosedForm(parameters)) return Infinity;
  const terms = frequencyCount(parameters) * parameters.max_passages;
  return MODELS[parameters.model].cost(parameters, 0) + terms * TERM_MICROSECONDS;
}

/** The strain of a source with a closed form, set to zero from `end` on. */
export function ringdownsUntil(end: number, evolution: Evolution, view: View): Polarizations<Ringdown[]> {
  const { plus, cross } = evolution.ringdowns?.(view) ?? { plus: [], cross: [] };
  const cut = (ringdown: Ringdown): Ringdown => (end === Infinity ? ringdown : stoppedAt(ringdown, end));
  return { plus: plus.map(cut), cross: cross.map(cut) };
}

/** What may be spent on the samples behind one spectrum, SNR or side of a match. */
export function samplingBudget({ passages }: Evolution, { end }: TimeSpan, samples: number, band: string): Budget {
  const last = Math.min(end, passages[passages.length - 1].time);
  if (last > 2 * MAX_SECONDS) {
    const message = `The train lasts ${last.toPrecision(3)} s, and samples keep their phase for ${2 * MAX_SECONDS} s. Lower max_passages.`;
    throw new InputError("out_of_range", "max_passages", message);
  }
  return passages.length > 1
    ? { samples, passages: passages.length, field: "max_passages", remedy: `Lower max_passages or ${band}.` }
    : { samples, passages: 1, field: band, remedy: `Lower ${band}, or give a star with a shorter damping time.` };
}

const axisOf = (given: Frequencies): FrequencyAxis =>
  "delta_f" in given ? { start: given.f_min ?? 0, step: given.delta_f } : given.frequencies;

function writeClosedForm(
  parameters: SpectrumParameters,
  evolution: Evolution,
  end: number,
  out: Polarizations<Float64Array>,
): void {
  const count = frequencyCount(parameters);
  const affordable = Math.floor(MAX_SPECTRUM_TERMS / (count * evolution.binary.stars.length));
  if (evolution.passages.length > affordable) {
    const message = `At ${count} frequencies a spectrum can sum ${affordable} passages, and this train has ${evolution.passages.length}. Lower max_passages, or ask for fewer frequencies at a time.`;
    throw new InputError("too_many_terms", "max_passages", message);
  }
  const strain = ringdownsUntil(end, evolution, parameters);
  writeRingdownSpectra([strain.plus, strain.cross], axisOf(parameters), [out.plus, out.cross]);
}

/** Returns whether a frequency was too low for an orbit with no end, and was set to zero. */
function addFromSamples(
  parameters: SpectrumParameters,
  evolution: Evolution,
  cut: TimeSpan,
  limits: Limits,
  out: Polarizations<Float64Array>,
): boolean {
  const signal = signalOf(parameters, evolution, cut);
  const range = frequencyRange(parameters);
  const endless = signal.span.end - signal.span.start === Infinity;
  const lowest = endless ? Math.max(range.lowestAboveZero, LOWEST_TAIL_FREQUENCY) : range.lowest;
  const budget = samplingBudget(
    evolution,
    cut,
    2 * limits.MAX_SAMPLES,
    "delta_f" in parameters ? "f_max" : "frequencies",
  );
  const band = { lowest, highest: range.highest, ringing: highestRinging(parameters, evolution) };
  if (lowest <= range.highest) addSignalSpectrum(signal, axisOf(parameters), band, budget, out);
  if (lowest === range.lowest) return false;
  for (const [j, f] of listFrequencies(parameters).entries()) {
    if (Math.abs(f) < lowest) for (const series of [out.plus, out.cross]) series.fill(0, 2 * j, 2 * j + 2);
  }
  return true;
}

export function computeSpectrum(parameters: SpectrumParameters, limits: Limits, allocate?: Allocate): Spectrum {
  const evolution = evolve(parameters, limits);
  const cut = wholeSignal(evolution, parameters.stop_at_plunge);
  const closedMode = ringsInClosedForm(parameters, evolution);
  const out = emptyPolarizations(2 * frequencyCount(parameters), allocate, closedMode);
  const train = describeTrain(parameters, evolution);
  const components = parameters.components.filter((component) => !closedMode || component !== "mode");
  if (closedMode) writeClosedForm(parameters, evolution, cut.end, out);
  if (components.length > 0 && addFromSamples({ ...parameters, components }, evolution, cut, limits, out)) {
    train.warnings.push(tailWarning);
  }
  train.warnings.push(...spectrumWarnings(parameters, evolution, cut, out));
  return { plus: out.plus, cross: out.cross, ...train, parameters };
}
