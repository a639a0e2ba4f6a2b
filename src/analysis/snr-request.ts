// From a request for an SNR to its source, sky position, noise curves and bands. This does no physics.
import { DEFAULTS } from "../common/defaults.js";
import { incompatibleOptions, InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import type { SkyPosition } from "../detector/antenna.js";
import { checkDistinct, DESIGN_CURVES, type DetectorName } from "../detector/sites.js";
import type { Source } from "../models/model.js";
import { resolveCurve, type Catalogue, type NoiseCurveRequest } from "../noise/catalogue.js";
import { commonBand, wantedBand, type Band, type Noise, type NoiseCurve } from "../noise/curve.js";
import { modeFrequencies, resolveSource } from "../waveform/source.js";
import type { WaveformRequest, WindowFields } from "../waveform/window.js";

export interface SnrRequest extends WaveformRequest, Partial<SkyPosition>, Partial<Band> {
  readonly detectors: DetectorName[];
  readonly noise_curves?: NoiseCurveRequest[];
  readonly threshold?: number;
}

export interface ResolvedSnr {
  readonly source: Source;
  readonly window: Partial<WindowFields>;
  /** Undefined for the average over the sky. */
  readonly sky?: SkyPosition;
  readonly detectors: DetectorName[];
  /** One for each detector. */
  readonly noises: Noise[];
  /** Where the band of the ringing starts, in hertz; undefined if nothing rings. */
  readonly ringingLow?: number;
  readonly threshold: number;
}

/** The slow tide lies below this share of the lowest mode frequency, and the ringing, however redshifted, above it. */
const RINGING_BAND_START = 3 / 4;

/** One curve for each detector. Detectors that share a curve get the same object, and so share its integrals. */
export function detectorCurves(
  { detectors, noise_curves }: Pick<SnrRequest, "detectors" | "noise_curves">,
  catalogue: Catalogue,
): NoiseCurve[] {
  checkDistinct(detectors);
  const given = noise_curves ?? detectors.map((name) => ({ name: DESIGN_CURVES[name] }));
  if (given.length !== 1 && given.length !== detectors.length) {
    const message = `Give one curve for all detectors, or one for each of the ${detectors.length}.`;
    throw incompatibleOptions("noise_curves", message);
  }
  const curves = given.map((curve, index) => resolveCurve(curve, `noise_curves.${index}`, catalogue));
  return detectors.map((_, index) => curves[index % curves.length]);
}

function skyPosition({ ra, dec, gps_time, polarization }: SnrRequest): SkyPosition | undefined {
  if (ra !== undefined && dec !== undefined && gps_time !== undefined) {
    return { ra, dec, gps_time, polarization: polarization ?? DEFAULTS.polarization };
  }
  if ([ra, dec, gps_time].every((part) => part === undefined) && !polarization) return undefined;
  const missing = ra === undefined ? "ra" : dec === undefined ? "dec" : "gps_time";
  const message = "Give ra, dec and gps_time together; or none of them and no polarization, to average over the sky.";
  throw new InputError("incomplete_position", missing, message);
}

/** `curves` are those of `detectorCurves`. */
export function resolveSnr(request: SnrRequest, curves: readonly NoiseCurve[], limits: Limits): ResolvedSnr {
  const { detectors, noise_curves, threshold = DEFAULTS.threshold, sample_rate, start_time, duration, taper } = request;
  const source = resolveSource(request, limits);
  const sky = skyPosition(request);
  const [wanted, modes] = [wantedBand(request, Infinity), modeFrequencies(source)];
  const noises = curves.map((curve) => {
    const field = noise_curves ? `noise_curves.${curves.indexOf(curve)}` : "noise_curves";
    return { curve, band: commonBand(curve, wanted, modes, field) };
  });
  const ringingLow = modes.length > 0 ? Math.max(wanted.f_low, RINGING_BAND_START * Math.min(...modes)) : undefined;
  return {
    source,
    window: { sample_rate, start_time, duration, taper },
    sky,
    detectors,
    noises,
    ringingLow,
    threshold,
  };
}
