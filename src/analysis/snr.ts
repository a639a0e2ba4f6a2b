// The optimal signal-to-noise ratio of a detector, ρ² = (h|h) with h = F₊h₊ + F×h×:
//
//   ρ² = F₊²(h₊|h₊) + F×²(h×|h×) + 2F₊F×(h₊|h×),
//
// and ⟨F₊²⟩[(h₊|h₊) + (h×|h×)] on average over the sky. A network adds its detectors' ρ².
import { DEFAULTS } from "../common/defaults.js";
import type { Limits } from "../common/limits.js";
import { rememberLast } from "../common/remember-last.js";
import { joinWarnings } from "../common/warning.js";
import { antennaResponse, meanSquareResponse, type SkyPosition } from "../detector/antenna.js";
import { SITES, type DetectorName } from "../detector/sites.js";
import { defaultStrainStart } from "../detector/strain.js";
import type { Evolution } from "../models/model.js";
import type { Catalogue } from "../noise/catalogue.js";
import { curveError, type Band, type NoiseCurve } from "../noise/curve.js";
import type { NeutronStar } from "../star/star.js";
import { evolve, observe, rings, type Signal } from "../waveform/signal.js";
import { modeFrequencies } from "../waveform/source.js";
import { describeTrain, type Train } from "../waveform/train.js";
import { choosesWindow, chosenWindow } from "../waveform/window.js";
import type { InnerProducts } from "./inner-product.js";
import { signalPowers, type Powers } from "./power.js";
import { detectorCurves, resolveSnr, type ResolvedSnr, type SnrRequest } from "./snr-request.js";

/** An SNR of the network, and the distance in megaparsecs at which it falls to the threshold. */
export interface Reach {
  readonly network_snr: number;
  readonly threshold_distance: number;
}

export interface DetectorSnr extends Band {
  readonly name: DetectorName;
  readonly snr: number;
  readonly threshold_distance: number;
  readonly noise_curve: string;
  /** The most by which the SNR can differ, as a fraction, because the curve is a fit. */
  readonly noise_curve_error: number;
}

export interface Snr extends Reach, Train {
  readonly threshold: number;
  readonly sky_averaged: boolean;
  /** The modes alone, from `f_low` hertz up, which leaves out the slow tide. Absent if no mode is asked for. */
  readonly ringing?: Reach & { readonly f_low: number };
  readonly detectors: DetectorSnr[];
  readonly star: NeutronStar;
  readonly method: Powers["method"];
}

/** What each detector gets of the signal, before its antenna pattern. */
function measure(signal: Signal, input: ResolvedSnr, limits: Limits): Powers {
  const { window: fields, sky, detectors, noises, ringingLow } = input;
  const request = { noises, ringingLow, sampleRate: fields.sample_rate, limits };
  if (!sky || !choosesWindow(fields)) return signalPowers(signal, { ...request, window: chosenWindow(fields, signal) });
  // A window is on the clock of the Earth's centre, as a strain's is, so each detector has another stretch in it.
  const { start_time = defaultStrainStart(signal, DEFAULTS.sample_rate) } = fields;
  const each = detectors.map((name, index) => {
    const window = chosenWindow({ ...fields, start_time }, signal, antennaResponse(SITES[name], sky).delay);
    return signalPowers(signal, { ...request, window, noises: [noises[index]] });
  });
  const lists = each.map(({ warnings }) => warnings);
  return {
    method: "sampled",
    byNoise: each.flatMap(({ byNoise }) => byNoise),
    warnings: joinWarnings(detectors, lists),
  };
}

/** a is h₊, and b is h×. */
function detectorSnr(name: DetectorName, { aa, bb, ab, unit }: InnerProducts, sky?: SkyPosition): number {
  if (sky === undefined) return unit * Math.sqrt(meanSquareResponse(SITES[name]) * (aa + bb));
  const { f_plus, f_cross } = antennaResponse(SITES[name], sky);
  // At a null of the pattern, round-off can leave the sum just below zero.
  return unit * Math.sqrt(Math.max(0, f_plus ** 2 * aa + f_cross ** 2 * bb + 2 * f_plus * f_cross * ab));
}

/** The signal and its powers are those of the source at 1 Mpc. */
function answer(input: ResolvedSnr, signal: Signal, { method, byNoise, warnings }: Powers): Snr {
  const { source, sky, noises, ringingLow, threshold } = input;
  const snrOf = (products: InnerProducts | undefined, index: number): number =>
    products ? detectorSnr(input.detectors[index], products, sky) / source.distance : 0;
  const distanceOf = (snr: number): number => (source.distance * snr) / threshold;
  function reachOf(snrs: number[]): Reach {
    const network_snr = Math.hypot(...snrs);
    return { network_snr, threshold_distance: distanceOf(network_snr) };
  }
  const detectors = byNoise.map(({ whole, band }, index) => {
    const [snr, { curve }] = [snrOf(whole, index), noises[index]];
    const lowestHeard = signal.parts.every(rings) ? Math.min(...modeFrequencies(source)) : band.f_low;
    const noise = { noise_curve: curve.name, noise_curve_error: curveError(curve, lowestHeard), ...band };
    return { name: input.detectors[index], snr, threshold_distance: distanceOf(snr), ...noise };
  });
  const ringingSnrs = byNoise.map(({ ringing }, index) => snrOf(ringing, index));
  return {
    ...reachOf(detectors.map(({ snr }) => snr)),
    threshold,
    sky_averaged: !sky,
    ...(ringingLow && { ringing: { ...reachOf(ringingSnrs), f_low: ringingLow } }),
    detectors,
    star: source.star,
    method,
    ...describeTrain(signal, warnings),
  };
}

/**
 * Gives the SNR of one request after another, in the curves of `detectorCurves`. The last evolution serves again while
 * only the observer, band or window changes, and the last integrals while only the distance, sky or threshold does.
 */
export function snrCalculator(curves: readonly NoiseCurve[], limits: Limits): (request: SnrRequest) => Snr {
  const [lastEvolution, lastSignal] = [rememberLast<Evolution>(), rememberLast<Signal>()];
  const lastPowers = rememberLast<Powers>();
  return (request) => {
    const input = resolveSnr(request, curves, limits);
    const { window, sky, noises, detectors, ringingLow } = input;
    const source = { ...input.source, distance: 1 };
    const evolved = (): Evolution =>
      lastEvolution({ ...source, inclination: 0, azimuth: 0 }, () => evolve(source, limits));
    const signal = lastSignal(source, () => observe(source, evolved()));
    const key = [source, window, choosesWindow(window) && sky, detectors, ringingLow, noises.map(({ band }) => band)];
    const powers = lastPowers(key, () => measure(signal, input, limits));
    return answer(input, signal, powers);
  };
}

/** The optimal SNR, √(h|h). With no position it is the root mean square over sky and polarization angle. */
export const computeSnr = (request: SnrRequest, catalogue: Catalogue, limits: Limits): Snr =>
  snrCalculator(detectorCurves(request, catalogue), limits)(request);
