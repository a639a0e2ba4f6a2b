// The two polarizations in the frequency domain, ∫ h exp(−2πift) dt, with t = 0 at the first pericenter.
import type { Warning } from "../../openapi/schemas/common.js";
import type { SpectrumRequest, Train } from "../../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../common/defaults.js";
import { incompatibleOptions, InputError } from "../common/input-error.js";
import { MAX_SPECTRUM_TERMS, type Limits } from "../common/limits.js";
import type { Evolution, Polarizations, Source, View } from "../models/model.js";
import { MODELS } from "../models/table.js";
import { addRingdownSpectrum } from "../numerics/ringdown-spectrum.js";
import { stoppedAt, type Ringdown } from "../numerics/ringdown.js";
import { resolveSource } from "./source.js";
import { describeTrain, evolve } from "./train.js";
import { emptyPolarizations, type Allocate } from "./waveform.js";
import { fadeTime } from "./window.js";

/** A grid has `f_min` only if it starts above 0 Hz. */
type Frequencies =
  { readonly delta_f: number; readonly f_max: number; readonly f_min?: number } | { readonly frequencies: number[] };
export type SpectrumParameters = Source & Frequencies & { readonly stop_at_plunge: boolean };

/** `plus` and `cross` are the two halves of one buffer, and hold real and imaginary parts in turn. */
export interface Spectrum extends Polarizations<Float64Array>, Train {
  readonly parameters: SpectrumParameters;
}

/** Forgives round-off in f_max/delta_f, as in 0.3/0.1 = 2.9999999999999996. */
const ROUND_OFF = 1e-12;
const TERM_MICROSECONDS = 0.01;

export function frequencyCount(given: Frequencies): number {
  if ("frequencies" in given) return given.frequencies.length;
  const { f_min = 0, f_max, delta_f } = given;
  return Math.floor((f_max - f_min + f_max * ROUND_OFF) / delta_f) + 1;
}

function resolveFrequencies({ f_min, delta_f, f_max, frequencies }: SpectrumRequest, limit: number): Frequencies {
  const forms = "Give delta_f and f_max together, with an optional f_min; or frequencies alone.";
  if (frequencies !== undefined) {
    if (delta_f !== undefined || f_max !== undefined || f_min) throw incompatibleOptions("frequencies", forms);
    return { frequencies };
  }
  if (delta_f === undefined || f_max === undefined) {
    throw new InputError("incomplete_grid", delta_f === undefined ? "delta_f" : "f_max", forms);
  }
  if (f_min && f_min > f_max)
    throw new InputError("out_of_range", "f_min", `f_min must be at most f_max, ${f_max} Hz.`);
  const grid = f_min ? { delta_f, f_max, f_min } : { delta_f, f_max };
  const count = frequencyCount(grid);
  if (count <= limit) return grid;
  const message = `The grid has ${count} points, and the limit is ${limit}. Give a delta_f of at least ${(f_max - (f_min ?? 0)) / (limit - 1)} Hz, or a lower f_max.`;
  throw new InputError("too_many_samples", "delta_f", message);
}

export const hasClosedForm = ({ model, components }: Source): boolean =>
  MODELS[model].hasRingdowns === true && !components.includes("orbit");

export function resolveSpectrum(request: SpectrumRequest, limits: Limits): SpectrumParameters {
  const source = resolveSource(request, limits);
  if (!hasClosedForm(source)) {
    const why =
      "Only the resummed mode has a closed-form spectrum. Leave this field out, or transform a waveform from /v1/waveforms.";
    throw incompatibleOptions(MODELS[source.model].hasRingdowns ? "components" : "model", why);
  }
  return Object.assign(source, resolveFrequencies(request, limits.MAX_SAMPLES), {
    stop_at_plunge: request.stop_at_plunge ?? DEFAULTS.stop_at_plunge,
  });
}

/** Rough microseconds; Infinity if unknown. */
export function spectrumCost(parameters: SpectrumParameters): number {
  if (!hasClosedForm(parameters)) return Infinity;
  const terms = frequencyCount(parameters) * parameters.max_passages;
  return MODELS[parameters.model].cost(parameters, 0) + terms * TERM_MICROSECONDS;
}

export function listFrequencies(given: Frequencies): Float64Array {
  if ("frequencies" in given) return Float64Array.from(given.frequencies);
  const { f_min = 0, delta_f } = given;
  const grid = new Float64Array(frequencyCount(given));
  for (let j = 0; j < grid.length; j++) grid[j] = f_min + j * delta_f;
  return grid;
}

/** The strain of a source with a closed form, set to zero from `end` on. */
export function ringdownsUntil(end: number, evolution: Evolution, view: View): Polarizations<Ringdown[]> {
  const { plus, cross } = evolution.ringdowns?.(view) ?? { plus: [], cross: [] };
  const cut = (ringdown: Ringdown): Ringdown => (end === Infinity ? ringdown : stoppedAt(ringdown, end));
  return { plus: plus.map(cut), cross: cross.map(cut) };
}

function plungeWarnings(evolution: Evolution): Warning[] {
  const plunge = evolution.endTime();
  if (plunge >= fadeTime(evolution)) return [];
  const message = `The spectrum holds the ringing after the plunge at ${plunge.toPrecision(4)} s. Set stop_at_plunge to leave it out.`;
  return [{ code: "past_plunge", message }];
}

export function computeSpectrum(parameters: SpectrumParameters, limits: Limits, allocate?: Allocate): Spectrum {
  const evolution = evolve(parameters, limits);
  const count = frequencyCount(parameters);
  const affordable = Math.floor(MAX_SPECTRUM_TERMS / (count * evolution.binary.stars.length));
  if (evolution.passages.length > affordable) {
    const message = `At ${count} frequencies a spectrum can sum ${affordable} passages, and this train has ${evolution.passages.length}. Lower max_passages, or ask for fewer frequencies at a time.`;
    throw new InputError("too_many_terms", "max_passages", message);
  }
  const strain = ringdownsUntil(parameters.stop_at_plunge ? evolution.endTime() : Infinity, evolution, parameters);
  const axis = "delta_f" in parameters && !parameters.f_min ? parameters.delta_f : listFrequencies(parameters);
  const { plus, cross } = emptyPolarizations(2 * count, allocate);
  for (const ringdown of strain.plus) addRingdownSpectrum(ringdown, axis, plus);
  for (const ringdown of strain.cross) addRingdownSpectrum(ringdown, axis, cross);
  const train = describeTrain(parameters, evolution);
  if (!parameters.stop_at_plunge) train.warnings.push(...plungeWarnings(evolution));
  return { plus, cross, ...train, parameters };
}
