import type { StrainRequest } from "../../openapi/schemas/detectors.js";
import type { Train } from "../../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../common/defaults.js";
import { limits } from "../common/limits.js";
import { computeWaveform } from "../waveform/time-domain.js";
import { checkSampleCount, resolveWaveform, sampleCount, type WaveformParameters } from "../waveform/window.js";
import { antennaResponse, type Response, type SkyPosition } from "./antenna.js";
import { checkDistinct, SITES, type DetectorName } from "./sites.js";

/** Just over the light time of the Earth's radius. */
const LONGEST_DELAY_SECONDS = 0.0215;

/** The strains lie one after another in one buffer, which is the `binary` format as it stands. */
export interface Strains extends Train {
  readonly gps_time: number;
  readonly epoch: number;
  readonly delta_t: number;
  readonly detectors: (Response & { readonly name: DetectorName; readonly strain: Float64Array })[];
  readonly parameters: WaveformParameters & SkyPosition & Pick<StrainRequest, "detectors">;
}

/** F₊h₊(t − delay) + F×h×(t − delay). The model is evaluated at the delayed times, so nothing is interpolated. */
export function computeStrains(request: StrainRequest): Strains {
  checkDistinct(request.detectors);
  const { ra, dec, gps_time, polarization = DEFAULTS.polarization } = request;
  const sky = { ra, dec, polarization, gps_time };
  let waveform = resolveWaveform(request);
  if (request.start_time === undefined) {
    // A detector that faces the source hears it before the Earth's centre does.
    const lead = Math.ceil(LONGEST_DELAY_SECONDS * waveform.sample_rate) / waveform.sample_rate;
    waveform = resolveWaveform({ ...request, start_time: waveform.start_time - lead });
  }
  checkSampleCount(waveform, Math.floor((2 * limits.MAX_SAMPLES) / Math.max(2, request.detectors.length)));
  const count = sampleCount(waveform);
  const all = new Float64Array(count * request.detectors.length);
  const trains: Train[] = [];
  const detectors = request.detectors.map((name, index) => {
    const response = antennaResponse(SITES[name], sky);
    const { plus, cross, ...train } = computeWaveform({
      ...waveform,
      start_time: waveform.start_time - response.delay,
    });
    trains.push(train);
    const strain = all.subarray(index * count, (index + 1) * count);
    for (let j = 0; j < strain.length; j++) strain[j] = response.f_plus * plus[j] + response.f_cross * cross[j];
    return { name, ...response, strain };
  });
  // Each detector has its own window, and so its own warnings.
  const warnings = new Map(trains.flatMap((train) => train.warnings.map((warning) => [warning.message, warning])));
  return {
    gps_time,
    epoch: waveform.start_time,
    delta_t: 1 / waveform.sample_rate,
    detectors,
    passages: trains[0].passages,
    end_reason: trains[0].end_reason,
    warnings: [...warnings.values()],
    parameters: { ...waveform, ...sky, detectors: request.detectors },
  };
}
