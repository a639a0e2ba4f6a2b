// What each detector records: F₊h₊(t − delay) + F×h×(t − delay).
// The model is evaluated at the delayed times, so nothing is interpolated.
import type { StrainRequest } from "../../openapi/schemas/detectors.js";
import type { Train } from "../../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../common/defaults.js";
import type { Limits } from "../common/limits.js";
import type { Evolution } from "../models/model.js";
import { evolve } from "../waveform/train.js";
import { sampleWaveform } from "../waveform/waveform.js";
import {
  closeWindow,
  defaultStart,
  resolveWaveform,
  sampleCount,
  type OpenWaveform,
  type Window,
} from "../waveform/window.js";
import { antennaResponse, type Response, type SkyPosition } from "./antenna.js";
import { checkDistinct, SITES, type DetectorName } from "./sites.js";

/** Just over the light time of the Earth's radius. */
const LONGEST_DELAY_SECONDS = 0.0215;

export type OpenStrains = OpenWaveform & SkyPosition & Pick<StrainRequest, "detectors" | "align_samples">;

/** The strains lie one after another in one buffer, which is the `binary` format as it stands. */
export interface Strains extends Train {
  readonly gps_time: number;
  readonly epoch: number;
  readonly delta_t: number;
  readonly detectors: (Response & { readonly name: DetectorName; readonly strain: Float64Array })[];
  readonly parameters: OpenStrains & Window;
}

export function resolveStrains(request: StrainRequest, limits: Limits): OpenStrains {
  const { ra, dec, gps_time, polarization = DEFAULTS.polarization, detectors, align_samples } = request;
  checkDistinct(detectors);
  const strains = { ...resolveWaveform(request, limits), ra, dec, polarization, gps_time, detectors };
  return align_samples ? { ...strains, align_samples } : strains;
}

/** Forgives the round-off of a start that is already on the grid, in samples. */
const ON_GRID = 1e-6;

function startOfWindow(
  { start_time, sample_rate, gps_time, align_samples }: OpenStrains,
  evolution: Evolution,
): number {
  // A detector that faces the source hears it before the Earth's centre does.
  const lead = Math.ceil(LONGEST_DELAY_SECONDS * sample_rate) / sample_rate;
  const start = start_time ?? defaultStart(evolution, sample_rate) - lead;
  if (!align_samples) return start;
  // Whole seconds are on the grid, and are left out to keep the digits.
  const fraction = gps_time % 1;
  return Math.floor((fraction + start) * sample_rate + ON_GRID) / sample_rate - fraction;
}

export function computeStrains(open: OpenStrains, limits: Limits): Strains {
  const evolution = evolve(open, limits);
  const maxSamples = Math.floor((2 * limits.MAX_SAMPLES) / Math.max(2, open.detectors.length));
  const parameters = closeWindow({ ...open, start_time: startOfWindow(open, evolution) }, evolution, maxSamples);
  const count = sampleCount(parameters);
  const all = new Float64Array(count * open.detectors.length);
  // Each detector has its own window, and so its own warnings.
  const warnings = new Map<string, Train["warnings"][number]>();
  const detectors = open.detectors.map((name, index) => {
    const response = antennaResponse(SITES[name], open);
    const waveform = sampleWaveform({ ...parameters, start_time: parameters.start_time - response.delay }, evolution);
    for (const warning of waveform.warnings) warnings.set(warning.message, warning);
    const { plus, cross } = waveform;
    const strain = all.subarray(index * count, (index + 1) * count);
    for (let j = 0; j < strain.length; j++) strain[j] = response.f_plus * plus[j] + response.f_cross * cross[j];
    return { name, ...response, strain };
  });
  return {
    gps_time: open.gps_time,
    epoch: parameters.start_time,
    delta_t: 1 / parameters.sample_rate,
    detectors,
    passages: evolution.passages,
    end_reason: evolution.endReason,
    warnings: [...warnings.values()],
    parameters,
  };
}
