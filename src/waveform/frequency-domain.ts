import type { SpectrumRequest, Train } from "../../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../common/defaults.js";
import { InputError } from "../common/input-error.js";
import { limits, MAX_SPECTRUM_TERMS } from "../common/limits.js";
import { addRingdownSpectrum } from "../numerics/ringdown-spectrum.js";
import { resummedStrain, strainUntilPlunge, type Polarizations } from "./polarization.js";
import { resolveSource, senseless, type Source } from "./source.js";
import { buildSystem } from "./system.js";
import { emptyPolarizations } from "./time-domain.js";
import { describeTrain } from "./train.js";
import { ringdownWarnings } from "./warnings.js";

type Frequencies = { readonly delta_f: number; readonly f_max: number } | { readonly frequencies: number[] };
export type SpectrumParameters = Source & Frequencies & { readonly stop_at_plunge: boolean };

/** `plus` and `cross` are the two halves of one buffer, and hold real and imaginary parts in turn. */
export interface Spectrum extends Polarizations<Float64Array>, Train {
  readonly parameters: SpectrumParameters;
}

/** Forgives round-off in f_max/delta_f, as in 0.3/0.1 = 2.9999999999999996. */
const QUOTIENT_SLACK = 1 + 1e-12;

export const frequencyCount = (given: Frequencies): number =>
  "frequencies" in given ? given.frequencies.length : Math.floor((given.f_max / given.delta_f) * QUOTIENT_SLACK) + 1;

function resolveFrequencies({ delta_f, f_max, frequencies }: SpectrumRequest): Frequencies {
  const forms = "Give delta_f and f_max together, or frequencies alone.";
  if (frequencies !== undefined) {
    if (delta_f !== undefined || f_max !== undefined) throw senseless("frequencies", forms);
    return { frequencies };
  }
  if (delta_f === undefined || f_max === undefined) {
    throw new InputError("incomplete_grid", delta_f === undefined ? "delta_f" : "f_max", forms);
  }
  const count = frequencyCount({ delta_f, f_max });
  if (count > limits.MAX_SAMPLES) {
    const message = `The grid has ${count} points, and the limit is ${limits.MAX_SAMPLES}. Give a delta_f of at least ${f_max / (limits.MAX_SAMPLES - 1)} Hz, or a lower f_max.`;
    throw new InputError("too_many_samples", "delta_f", message);
  }
  return { delta_f, f_max };
}

export function resolveSpectrum(request: SpectrumRequest): SpectrumParameters {
  const source = resolveSource(request);
  const why =
    "Only the resummed mode has a closed-form spectrum. Leave this field out, or transform a waveform from /v1/waveforms.";
  if (source.model !== "resummed") throw senseless("model", why);
  if (source.components.includes("orbit")) throw senseless("components", why);
  return Object.assign(source, resolveFrequencies(request), {
    stop_at_plunge: request.stop_at_plunge ?? DEFAULTS.stop_at_plunge,
  });
}

export function listFrequencies(given: Frequencies): Float64Array {
  if ("frequencies" in given) return Float64Array.from(given.frequencies);
  const grid = new Float64Array(frequencyCount(given));
  for (let j = 0; j < grid.length; j++) grid[j] = j * given.delta_f;
  return grid;
}

export function computeSpectrum(parameters: SpectrumParameters): Spectrum {
  const system = buildSystem(parameters);
  const count = frequencyCount(parameters);
  const affordable = Math.floor(MAX_SPECTRUM_TERMS / (count * system.stars.length));
  if (system.orbit.passages.length > affordable) {
    const message = `At ${count} frequencies a spectrum can sum ${affordable} passages, and this train has ${system.orbit.passages.length}. Lower max_passages, or ask for fewer frequencies at a time.`;
    throw new InputError("too_many_terms", "max_passages", message);
  }
  const strain = (parameters.stop_at_plunge ? strainUntilPlunge : resummedStrain)(parameters, system);
  const frequencies = "frequencies" in parameters ? parameters.frequencies : parameters.delta_f;
  const { plus, cross } = emptyPolarizations(2 * count);
  for (const ringdown of strain.plus) addRingdownSpectrum(ringdown, frequencies, plus);
  for (const ringdown of strain.cross) addRingdownSpectrum(ringdown, frequencies, cross);
  const train = describeTrain(parameters, system);
  if (!parameters.stop_at_plunge) train.warnings.push(...ringdownWarnings(system));
  return { plus, cross, ...train, parameters };
}
