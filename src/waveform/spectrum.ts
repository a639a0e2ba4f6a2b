// The two polarizations in the frequency domain, ∫ h exp(−2πift) dt over all time, with t = 0 at the first pericenter.
// Damped sinusoids are transformed in closed form, and everything else from samples.
import { DEFAULTS } from "../common/defaults.js";
import { InputError } from "../common/input-error.js";
import { MAX_SPECTRUM_TERMS, type Limits } from "../common/limits.js";
import type { TimeSpan } from "../common/time-span.js";
import type { Warning } from "../common/warning.js";
import { FADED, type Part, type Polarizations, type Source, type Strain } from "../models/model.js";
import { writeRingdownSpectra, type FrequencyAxis } from "../numerics/ringdown-spectrum.js";
import { stoppedAt, type Ringdown } from "../numerics/ringdown.js";
import { windowParts } from "./edges.js";
import { integrandOf } from "./fourier/integrand.js";
import { addSignalSpectrum, LOWEST_TAIL_FREQUENCY } from "./fourier/transform.js";
import {
  frequencyCount,
  frequencyRange,
  listFrequencies,
  resolveFrequencies,
  type Frequencies,
  type FrequencyFields,
} from "./frequencies.js";
import { emptyPolarizations, evolve, observe, rings, type Allocate, type Signal } from "./signal.js";
import { asParameters, resolveSource, type SourceRequest } from "./source.js";
import { orbitStepWarnings, spectrumWarnings } from "./spectrum-warnings.js";
import { describeTrain, type Train } from "./train.js";

interface Ends {
  readonly stop_at_plunge: boolean;
  /** Absent unless true. */
  readonly smooth_ends?: boolean;
}

export type SpectrumRequest = SourceRequest & FrequencyFields & Partial<Ends>;
export type SpectrumParameters = Source & Frequencies & Ends;

/** `plus` and `cross` are the two halves of one buffer, and hold real and imaginary parts in turn. */
export interface Spectrum extends Strain, Train {
  readonly parameters: SpectrumParameters;
}

export const resolveSpectrum = (request: SpectrumRequest, limits: Limits): SpectrumParameters =>
  Object.assign(resolveSource(request, limits), resolveFrequencies(request, limits.MAX_SAMPLES), {
    stop_at_plunge: request.stop_at_plunge ?? DEFAULTS.stop_at_plunge,
    ...(request.smooth_ends && { smooth_ends: true }),
  });

const axisOf = (given: Frequencies): FrequencyAxis =>
  "delta_f" in given ? { start: given.f_min ?? 0, step: given.delta_f } : given.frequencies;

/** Writes the spectrum of ringdowns that are set to zero from `end` on. */
function writeClosedForm(
  { plus, cross }: Polarizations<Ringdown[]>,
  end: number,
  frequencies: Frequencies,
  out: Strain,
): void {
  const [count, passages] = [frequencyCount(frequencies), plus[0].kicks.length];
  const affordable = Math.floor(MAX_SPECTRUM_TERMS / (count * plus.length));
  if (passages > affordable) {
    const message = `At ${count} frequencies a spectrum can sum ${affordable} passages, and this train has ${passages}. Lower max_passages, or ask for fewer frequencies at a time.`;
    throw new InputError("too_many_terms", "max_passages", message);
  }
  const stopped = (ringdown: Ringdown): Ringdown => (end === Infinity ? ringdown : stoppedAt(ringdown, end));
  writeRingdownSpectra([plus.map(stopped), cross.map(stopped)], axisOf(frequencies), [out.plus, out.cross]);
}

/** Adds the spectrum of some parts. It warns of their steps, and of a frequency that is too low for an endless orbit. */
function addFromSamples(
  { evolution: { passages } }: Signal,
  parts: readonly Part[],
  window: TimeSpan,
  parameters: SpectrumParameters,
  limits: Limits,
  out: Strain,
): Warning[] {
  if (parts.length === 0) return [];
  const smooth = parameters.smooth_ends ? windowParts(parts, { ...window, taper: 0 }, 0, FADED.spectrum) : undefined;
  const integrand = smooth ?? integrandOf(parts, window, FADED.spectrum);
  const range = frequencyRange(parameters);
  const isEndless = integrand.span.end - integrand.span.start === Infinity;
  const lowest = isEndless ? Math.max(range.lowestAboveZero, LOWEST_TAIL_FREQUENCY) : range.lowest;
  const band = { lowest, highest: range.highest, highestRinging: Math.max(...parts.map((one) => one.highestRinging)) };
  const bandField = "delta_f" in parameters ? "f_max" : "frequencies";
  const budget = { samples: 2 * limits.MAX_SAMPLES, passages, bandField };
  if (lowest <= range.highest) addSignalSpectrum(integrand, axisOf(parameters), band, budget, out);
  const slowJumps = smooth?.parts.flatMap((part) => (rings(part) ? [] : part.jumps));
  const ofSteps = orbitStepWarnings(parts, (time) => slowJumps?.includes(time) === false);
  if (lowest === range.lowest) return ofSteps;
  for (const [j, f] of listFrequencies(parameters).entries()) {
    if (Math.abs(f) < lowest) for (const series of [out.plus, out.cross]) series.fill(0, 2 * j, 2 * j + 2);
  }
  const message = `The orbit comes from or goes to infinity, so its transform diverges at 0 Hz. The answer holds 0 below ${LOWEST_TAIL_FREQUENCY} Hz.`;
  return [...ofSteps, { code: "endless_signal", message }];
}

export function computeSpectrum(parameters: SpectrumParameters, limits: Limits, allocate?: Allocate): Spectrum {
  const signal = observe(parameters, evolve(parameters, limits));
  const { whole, parts } = signal;
  // A steady state is held to its window at both ends. Any other signal rings on, unless it is stopped.
  const window = parameters.stop_at_plunge || whole.start > -Infinity ? whole : { ...whole, end: Infinity };
  const ringdowns = parts[0].ringdowns?.();
  const out = emptyPolarizations(2 * frequencyCount(parameters), allocate, ringdowns !== undefined);
  if (ringdowns) writeClosedForm(ringdowns, window.end, parameters, out);
  const ofSamples = addFromSamples(signal, parts.slice(ringdowns ? 1 : 0), window, parameters, limits, out);
  const warnings = spectrumWarnings(signal, window, parameters, out).concat(ofSamples);
  return { plus: out.plus, cross: out.cross, ...describeTrain(signal, warnings), parameters: asParameters(parameters) };
}
