// What each detector records: F₊h₊(t − delay) + F×h×(t − delay).
// The model is evaluated at the delayed times, so nothing is interpolated.
import type { Warning } from "../common/warning.js";
import type { StrainRequest } from "../../openapi/schemas/detectors.js";
import type { Train } from "../../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../common/defaults.js";
import type { Limits } from "../common/limits.js";
import { inSeconds } from "../common/units.js";
import type { Evolution, View } from "../models/model.js";
import { evolve } from "../waveform/train.js";
import { sampleWaveform } from "../waveform/waveform.js";
import {
  closeWindow,
  defaultDuration,
  defaultStart,
  fadeTime,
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

/** A detector that faces the source hears it before the Earth's centre does, so its default window starts earlier. */
export const defaultStrainStart = (evolution: Evolution, rate: number): number =>
  defaultStart(evolution, rate) - Math.ceil(LONGEST_DELAY_SECONDS * rate) / rate;

function startOfWindow(
  { start_time, sample_rate, gps_time, align_samples }: OpenStrains,
  evolution: Evolution,
): number {
  const start = start_time ?? defaultStrainStart(evolution, sample_rate);
  if (!align_samples) return start;
  // The data start on the whole second before gps_time. Leaving it out keeps the digits.
  const fraction = gps_time % 1;
  return Math.floor((fraction + start) * sample_rate + ON_GRID) / sample_rate - fraction;
}

/** These hold for one detector, and not always for the others. */
const OF_ONE_DETECTOR = ["all_zero", "partial_signal", "abrupt_edge"];

export const inDetector = (name: DetectorName, warnings: readonly Warning[]): Warning[] =>
  warnings.map(({ code, message }) => ({
    code,
    message: OF_ONE_DETECTOR.includes(code) ? `${name}: ${message}` : message,
  }));

export const withoutRepeats = (warnings: readonly Warning[]): Warning[] => [
  ...new Map(warnings.map((warning) => [warning.message, warning])).values(),
];

const PAST_THE_END = ["past_plunge", "after_last_apocenter"];

const stopsBeforeFading = (view: View, evolution: Evolution): boolean =>
  evolution.extent({ ...view, components: ["mode"] }).end < Infinity && evolution.endTime() < fadeTime(evolution);

/** Where the ringing goes on past the plunge, a default window ends as that reaches the Earth's centre. */
function lateWarnings(delay: number, { duration, sample_rate }: Window, evolution: Evolution): Warning[] {
  if (delay * sample_rate < 1 || evolution.endTime() >= fadeTime(evolution)) return [];
  const message = `The last ${inSeconds(delay)} before the plunge arrive after the default window. A duration of ${(Math.ceil((duration + delay) * 1e3) / 1e3).toFixed(3)} s would hold them.`;
  return [{ code: "partial_signal", message }];
}

export function computeStrains(open: OpenStrains, limits: Limits): Strains {
  const evolution = evolve(open, limits);
  const maxSamples = Math.floor((2 * limits.MAX_SAMPLES) / Math.max(2, open.detectors.length));
  const responses = open.detectors.map((name) => antennaResponse(SITES[name], open));
  const start_time = startOfWindow(open, evolution);
  // Where the model itself stops, a default window can wait for the latest detector, and the others hold zeros.
  const waits = open.duration === undefined && stopsBeforeFading(open, evolution);
  const latest = Math.max(0, ...responses.map(({ delay }) => delay));
  const duration = waits ? defaultDuration(evolution, start_time - latest, open.sample_rate) : open.duration;
  const parameters = closeWindow({ ...open, start_time, duration }, evolution, maxSamples);
  const count = sampleCount(parameters);
  const all = new Float64Array(count * open.detectors.length);
  // Each detector has its own window, and so its own warnings.
  const warnings: Warning[] = [];
  const detectors = open.detectors.map((name, index) => {
    const response = responses[index];
    const waveform = sampleWaveform({ ...parameters, start_time: parameters.start_time - response.delay }, evolution);
    warnings.push(
      ...inDetector(
        name,
        waveform.warnings.filter(({ code }) => !(waits && PAST_THE_END.includes(code))),
      ),
    );
    if (open.duration === undefined && !waits) {
      warnings.push(...inDetector(name, lateWarnings(response.delay, parameters, evolution)));
    }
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
    warnings: withoutRepeats(warnings),
    parameters,
  };
}
