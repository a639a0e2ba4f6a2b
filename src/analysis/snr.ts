import type { Snr, SnrRequest } from "../../openapi/schemas/detectors.js";
import { resolveCurve, type Catalogue } from "../noise/catalogue.js";
import { commonBand, wantedBand, type Noise, type NoiseCurve } from "../noise/curve.js";
import { DEFAULTS } from "../common/defaults.js";
import { incompatibleOptions, InputError } from "../common/input-error.js";
import { MAX_SPECTRUM_TERMS, type Limits } from "../common/limits.js";
import type { Source } from "../models/model.js";
import { modeFrequencies, resolveSource } from "../waveform/source.js";
import { hasClosedForm } from "../waveform/spectrum.js";
import { describeTrain, evolve } from "../waveform/train.js";
import { sampleWaveform } from "../waveform/waveform.js";
import { closeWindow, resolveWaveform, signalEnd } from "../waveform/window.js";
import { antennaResponse, meanSquareResponse, type SkyPosition } from "../detector/antenna.js";
import { closedFormCost, closedFormPower, sampledPower, type SignalPower } from "./signal-power.js";
import { checkDistinct, SITES, type DetectorName } from "../detector/sites.js";

const DESIGN_CURVES = { H1: "aLIGO", L1: "aLIGO", V1: "AdV", K1: "KAGRA", E1: "ET-D", E2: "ET-D", E3: "ET-D" };
const WINDOW_FIELDS = ["sample_rate", "start_time", "duration", "taper"] as const;

/** One curve for each detector. Detectors that share a curve get the same object. */
function detectorCurves({ detectors, noise_curves }: SnrRequest, catalogue: Catalogue): NoiseCurve[] {
  checkDistinct(detectors);
  const given = noise_curves ?? detectors.map((name) => ({ name: DESIGN_CURVES[name] }));
  if (given.length !== 1 && given.length !== detectors.length) {
    throw incompatibleOptions(
      "noise_curves",
      `Give one curve for all detectors, or one for each of the ${detectors.length}.`,
    );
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

function noisesBelow(top: number, request: SnrRequest, source: Source, curves: readonly NoiseCurve[]): Noise[] {
  const wanted = wantedBand(request, top);
  return curves.map((curve) => {
    const field = request.noise_curves
      ? `noise_curves.${request.noise_curves.length > 1 ? curves.indexOf(curve) : 0}`
      : "noise_curves";
    return { curve, band: commonBand(curve, wanted, modeFrequencies(source), field) };
  });
}

/** Detectors that share a curve share its integrals. */
function oncePerCurve(noises: Noise[], integrate: (distinct: Noise[]) => SignalPower[]): SignalPower[] {
  const distinct = [...new Map(noises.map((noise) => [noise.curve, noise])).values()];
  const powers = integrate(distinct);
  return noises.map(({ curve }) => powers[distinct.findIndex((noise) => noise.curve === curve)]);
}

type Measurement = Pick<Snr, "method" | "passages" | "end_reason" | "warnings"> & {
  noises: Noise[];
  powers: SignalPower[];
};

function measure(request: SnrRequest, source: Source, curves: readonly NoiseCurve[], limits: Limits): Measurement {
  const evolution = evolve(source, limits);
  const windowed = WINDOW_FIELDS.some((field) => request[field] !== undefined);
  if (hasClosedForm(source) && !windowed) {
    const noises = noisesBelow(Infinity, request, source, curves);
    const { frequencies, terms } = closedFormCost(evolution, noises);
    if (frequencies <= limits.MAX_SAMPLES && terms <= MAX_SPECTRUM_TERMS / 4) {
      // The warnings are those of a window that holds the whole signal.
      const whole = { start: 0, end: signalEnd(evolution) - 1 / DEFAULTS.sample_rate };
      return {
        method: "closed_form",
        noises,
        powers: oncePerCurve(noises, (distinct) => closedFormPower(source, evolution, distinct)),
        ...describeTrain(source, evolution, whole),
      };
    }
  }
  const parameters = closeWindow(resolveWaveform(request, limits), evolution, limits.MAX_SAMPLES);
  const noises = noisesBelow(parameters.sample_rate / 2, request, source, curves);
  const waveform = sampleWaveform(parameters, evolution);
  const { passages, end_reason, warnings } = waveform;
  const powers = oncePerCurve(noises, (distinct) => sampledPower(waveform, distinct, limits.MAX_SAMPLES));
  return { method: "sampled", noises, powers, passages, end_reason, warnings };
}

function detectorSnr(name: DetectorName, { plus, cross, mixed, unit }: SignalPower, sky?: SkyPosition): number {
  if (sky === undefined) return unit * Math.sqrt(meanSquareResponse(SITES[name]) * (plus + cross));
  const { f_plus, f_cross } = antennaResponse(SITES[name], sky);
  // At a null of the pattern, round-off can leave the sum just below zero.
  return unit * Math.sqrt(Math.max(0, f_plus ** 2 * plus + f_cross ** 2 * cross + 2 * f_plus * f_cross * mixed));
}

/** The optimal SNR, √(h|h). With no position it is the root mean square over sky and polarization angle. */
export function computeSnr(request: SnrRequest, catalogue: Catalogue, limits: Limits): Snr {
  const curves = detectorCurves(request, catalogue);
  const source = resolveSource(request, limits);
  const sky = skyPosition(request);
  const threshold = request.threshold ?? DEFAULTS.threshold;
  const { noises, powers, ...rest } = measure(request, source, curves, limits);
  const reach = (snr: number): number => (source.distance * snr) / threshold;
  const detectors = request.detectors.map((name, index) => {
    const snr = detectorSnr(name, powers[index], sky);
    return { name, snr, threshold_distance: reach(snr), noise_curve: curves[index].name, ...noises[index].band };
  });
  const network_snr = Math.hypot(...detectors.map(({ snr }) => snr));
  return {
    network_snr,
    threshold,
    threshold_distance: reach(network_snr),
    sky_averaged: !sky,
    detectors,
    star: source.star,
    ...rest,
  };
}
