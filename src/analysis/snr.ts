// The optimal signal-to-noise ratio of a detector, ρ² = (h|h) with h = F₊h₊ + F×h×:
//
//   ρ² = F₊²(h₊|h₊) + F×²(h×|h×) + 2F₊F×(h₊|h×),
//
// and ⟨F₊²⟩[(h₊|h₊) + (h×|h×)] on average over the sky. A network adds its detectors' ρ².
import type { Warning } from "../common/warning.js";
import type { Snr, SnrRequest } from "../../openapi/schemas/detectors.js";
import { DEFAULTS } from "../common/defaults.js";
import { incompatibleOptions, InputError } from "../common/input-error.js";
import { MAX_SPECTRUM_TERMS, type Limits } from "../common/limits.js";
import { antennaResponse, meanSquareResponse, type SkyPosition } from "../detector/antenna.js";
import { checkDistinct, SITES, type DetectorName } from "../detector/sites.js";
import { defaultStrainStart, inDetector, withoutRepeats } from "../detector/strain.js";
import type { Evolution, Source } from "../models/model.js";
import { resolveCurve, type Catalogue } from "../noise/catalogue.js";
import { commonBand, curveError, wantedBand, type Noise, type NoiseCurve } from "../noise/curve.js";
import { allZeroWarning, whySilent } from "../waveform/sample-warnings.js";
import { modeFrequencies, resolveSource } from "../waveform/source.js";
import { hasClosedForm } from "../waveform/spectrum.js";
import { evolve } from "../waveform/train.js";
import { checkNyquist } from "../waveform/window.js";
import { excerptOf, planBand, plainSamples, sampleBand, tooLongWarning } from "./band-samples.js";
import { choosesWindow, cutOf, cutWarnings, withinDefaultWindow, type Cut } from "./cut.js";
import { edgeWarnings, faintWarnings, WIDER_CUT } from "./edge-warnings.js";
import { Weighting } from "./match.js";
import { closedFormCost, closedFormPower, sampledPower, type SignalPower } from "./signal-power.js";

const DESIGN_CURVES = { H1: "aLIGO", L1: "aLIGO", V1: "AdV", K1: "KAGRA", E1: "ET-D", E2: "ET-D", E3: "ET-D" };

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

function detectorNoises(request: SnrRequest, source: Source, curves: readonly NoiseCurve[]): Noise[] {
  const wanted = wantedBand(request, Infinity);
  return curves.map((curve) => {
    const field = request.noise_curves
      ? `noise_curves.${request.noise_curves.length > 1 ? curves.indexOf(curve) : 0}`
      : "noise_curves";
    return { curve, band: commonBand(curve, wanted, modeFrequencies(source), field) };
  });
}

/** A source that has been evolved, and what its request allows. */
interface Subject {
  readonly source: Source;
  readonly evolution: Evolution;
  readonly limits: Limits;
  /** Used only if the signal is too long to be sampled as its band needs. */
  readonly sampleRate: number;
}

/** One power for each noise. */
interface Measurement {
  readonly method: Snr["method"];
  readonly powers: SignalPower[];
  readonly warnings: Warning[];
}

function inClosedForm({ source, evolution, limits }: Subject, cut: Cut, noises: Noise[]): Measurement | undefined {
  if (!hasClosedForm(source) || cut.isWindow) return undefined;
  const { frequencies, terms } = closedFormCost(evolution, noises);
  if (frequencies > limits.MAX_SAMPLES || terms > MAX_SPECTRUM_TERMS / 2) return undefined;
  return { method: "closed_form", powers: closedFormPower(source, evolution, noises), warnings: [] };
}

function fromSamples({ source, evolution, limits, sampleRate }: Subject, cut: Cut, noises: Noise[]): Measurement {
  const f_low = Math.min(...noises.map(({ band }) => band.f_low));
  let excerpt = excerptOf(source, evolution, cut, f_low);
  let plan = planBand([excerpt], { f_low, f_high: Math.max(...noises.map(({ band }) => band.f_high)) });
  let runs = sampleBand(excerpt, plan, limits.MAX_SAMPLES);
  const warnings: Warning[] = [];
  if (runs === undefined) {
    checkNyquist(modeFrequencies(source), sampleRate);
    excerpt = excerptOf(source, evolution, withinDefaultWindow(cut, evolution), f_low);
    plan = { f_low, f_high: sampleRate / 2, rate: sampleRate };
    runs = [plainSamples(excerpt, sampleRate, limits.MAX_SAMPLES)];
    warnings.push(tooLongWarning(sampleRate));
  }
  const weightings = noises.map(
    ({ curve, band }) => new Weighting(curve, { ...band, f_high: Math.min(band.f_high, plan.f_high) }, plan.rate),
  );
  const powers = sampledPower(runs, weightings);
  const edges = excerpt.signal.edges.map((edge) => ({ ...edge, height: Math.hypot(edge.plus, edge.cross) }));
  const series = runs.flatMap(({ plus, cross }) => [plus, cross]);
  for (const [index, { plus, cross, unit }] of powers.entries()) {
    const snr = unit * Math.sqrt(plus + cross);
    if (snr === 0) continue;
    warnings.push(
      ...edgeWarnings(edges, noises[index], snr, WIDER_CUT),
      ...faintWarnings(series, weightings[index], snr),
    );
  }
  return { method: "sampled", powers, warnings };
}

function silenceWarning({ source, evolution }: Subject, cut: Cut): Warning {
  const why = source.components.includes("orbit")
    ? "The source radiates nothing in this band and window. Give a lower f_low, a longer window or a lighter companion."
    : whySilent(source, evolution, cut);
  return allZeroWarning("The SNR is zero.", why);
}

/** Detectors that share a curve share its integrals. */
function measure(subject: Subject, cut: Cut, noises: Noise[]): Measurement {
  const distinct = [...new Map(noises.map((noise) => [noise.curve, noise])).values()];
  const { method, powers, warnings } = inClosedForm(subject, cut, distinct) ?? fromSamples(subject, cut, distinct);
  const isSilent = powers.every(({ plus, cross }) => plus + cross === 0);
  return {
    method,
    powers: noises.map(({ curve }) => powers[distinct.findIndex((noise) => noise.curve === curve)]),
    warnings: [
      ...cutWarnings(subject.source, subject.evolution, cut),
      ...(isSilent ? [silenceWarning(subject, cut)] : warnings),
    ],
  };
}

/** A window is on the clock of the Earth's centre, as a strain's is, so each detector has another part of the signal in it. */
function measureEach(subject: Subject, request: SnrRequest, sky: SkyPosition, noises: Noise[]): Measurement {
  const each = request.detectors.map((name, index) => {
    const cut = cutOf(request, subject.evolution, antennaResponse(SITES[name], sky).delay, defaultStrainStart);
    const measured = measure(subject, cut, [noises[index]]);
    return { ...measured, warnings: inDetector(name, measured.warnings) };
  });
  return {
    method: "sampled",
    powers: each.flatMap(({ powers }) => powers),
    warnings: each.flatMap(({ warnings }) => warnings),
  };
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
  const noises = detectorNoises(request, source, curves);
  const evolution = evolve(source, limits);
  const subject = { source, evolution, limits, sampleRate: request.sample_rate ?? DEFAULTS.sample_rate };
  const { method, powers, warnings } =
    sky && choosesWindow(request)
      ? measureEach(subject, request, sky, noises)
      : measure(subject, cutOf(request, evolution), noises);
  const reach = (snr: number): number => (source.distance * snr) / threshold;
  const detectors = request.detectors.map((name, index) => {
    const snr = detectorSnr(name, powers[index], sky);
    const { curve, band } = noises[index];
    const lowestHeard = source.components.includes("orbit") ? band.f_low : Math.min(...modeFrequencies(source));
    const noise_curve_error = curveError(curve, lowestHeard);
    return { name, snr, threshold_distance: reach(snr), noise_curve: curve.name, noise_curve_error, ...band };
  });
  const network_snr = Math.hypot(...detectors.map(({ snr }) => snr));
  return {
    network_snr,
    threshold,
    threshold_distance: reach(network_snr),
    sky_averaged: !sky,
    detectors,
    star: source.star,
    method,
    passages: evolution.passages,
    end_reason: evolution.endReason,
    warnings: withoutRepeats(warnings),
  };
}
