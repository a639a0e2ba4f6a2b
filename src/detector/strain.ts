// What each detector records: F₊h₊(t − delay) + F×h×(t − delay).
// The model is evaluated at the delayed times, so nothing is interpolated.
import { DEFAULTS } from "../common/defaults.js";
import type { Limits } from "../common/limits.js";
import { inSeconds } from "../common/units.js";
import { joinWarnings, type Warning } from "../common/warning.js";
import { evolve, observe, onSample, type Signal } from "../waveform/signal.js";
import { describeTrain, trainWarnings, type Train } from "../waveform/train.js";
import { sampleSignal } from "../waveform/waveform.js";
import { sampleWarnings, stepWarnings } from "../waveform/window-warnings.js";
import {
  closeWindow,
  defaultDuration,
  resolveWaveform,
  sampledWindow,
  type OpenWaveform,
  type WaveformRequest,
  type WindowFields,
} from "../waveform/window.js";
import { antennaResponse, type Response, type SkyPosition } from "./antenna.js";
import { checkDistinct, SITES, type DetectorName } from "./sites.js";

/** Just over the light time of the Earth's radius. */
const LONGEST_DELAY_SECONDS = 0.0215;
/** A start that is this fraction of a sample before the data's grid counts as on it. */
const ON_GRID = 1e-6;

interface Network {
  readonly detectors: DetectorName[];
  readonly align_samples?: boolean;
}

export type StrainRequest = WaveformRequest & Network & Omit<SkyPosition, "polarization"> & Partial<SkyPosition>;
export type OpenStrains = OpenWaveform & Network & SkyPosition;

/** The strains lie one after another in one buffer, which is the `binary` format as it stands. */
export interface Strains extends Train {
  /** Sample j is at the GPS time gps_time + epoch + j × delta_t. */
  readonly gps_time: number;
  readonly epoch: number;
  readonly delta_t: number;
  readonly detectors: (Response & { readonly name: DetectorName; readonly strain: Float64Array })[];
  readonly parameters: OpenStrains & WindowFields;
}

export function resolveStrains(request: StrainRequest, limits: Limits): OpenStrains {
  const { ra, dec, gps_time, polarization = DEFAULTS.polarization, detectors, align_samples } = request;
  checkDistinct(detectors);
  const strains = { ...resolveWaveform(request, limits), ra, dec, polarization, gps_time, detectors };
  return align_samples ? { ...strains, align_samples } : strains;
}

/** A detector that faces the source hears it before the Earth's centre does, so its default window starts earlier. */
export const defaultStrainStart = ({ defaultWindow }: Signal, rate: number): number =>
  onSample(defaultWindow.start, rate) + onSample(-LONGEST_DELAY_SECONDS, rate);

function startOfWindow({ start_time, sample_rate, gps_time, align_samples }: OpenStrains, signal: Signal): number {
  const start = start_time ?? defaultStrainStart(signal, sample_rate);
  if (!align_samples) return start;
  // The data start on the whole second before gps_time. Leaving it out keeps the digits.
  const fraction = gps_time % 1;
  return Math.floor((fraction + start) * sample_rate + ON_GRID) / sample_rate - fraction;
}

/** Warns of a default window that ends as the plunge reaches the Earth's centre, and so before it reaches this detector. */
function lateWarnings(delay: number, { duration, sample_rate }: WindowFields): Warning[] {
  if (delay * sample_rate < 1) return [];
  const message = `The last ${inSeconds(delay)} before the plunge arrive after the default window. A duration of ${(Math.ceil((duration + delay) * 1e3) / 1e3).toFixed(3)} s would hold them.`;
  return [{ code: "partial_signal", message }];
}

export function computeStrains(open: OpenStrains, limits: Limits): Strains {
  const signal = observe(open, evolve(open, limits));
  const responses = open.detectors.map((name) => antennaResponse(SITES[name], open));
  const start_time = startOfWindow(open, signal);
  const endsAtStop = open.duration === undefined && signal.stopsEarly;
  // If no ringing outlasts that stop, the window lasts until it reaches the last detector, and the others hold zeros.
  const isExtended = endsAtStop && signal.parts.every(({ span, stop }) => span.end === stop);
  const latest = Math.max(0, ...responses.map(({ delay }) => delay));
  const duration = isExtended ? defaultDuration(signal, start_time - latest, open.sample_rate) : open.duration;
  const maxSamples = Math.floor((2 * limits.MAX_SAMPLES) / Math.max(2, open.detectors.length));
  const parameters = closeWindow({ ...open, start_time, duration }, signal, maxSamples);
  const { count } = sampledWindow(parameters);
  const all = new Float64Array(count * open.detectors.length);
  const warnings: Warning[][] = [];
  const detectors = responses.map((response, index) => {
    const window = sampledWindow(parameters, response.delay);
    const { plus, cross } = sampleSignal(signal, window);
    const strain = all.subarray(index * count, (index + 1) * count);
    for (let j = 0; j < count; j++) strain[j] = response.f_plus * plus[j] + response.f_cross * cross[j];
    const end = Math.min(window.end, isExtended ? signal.defaultWindow.end : Infinity);
    warnings.push([
      ...trainWarnings(signal, { ...window, end }),
      ...sampleWarnings(signal, window, [plus, cross]),
      ...stepWarnings(signal, [strain]),
      ...(endsAtStop && !isExtended ? lateWarnings(response.delay, parameters) : []),
    ]);
    return { name: open.detectors[index], ...response, strain };
  });
  const train = describeTrain(signal, joinWarnings(open.detectors, warnings));
  return { gps_time: open.gps_time, epoch: start_time, delta_t: 1 / open.sample_rate, detectors, ...train, parameters };
}
