// The optimal signal-to-noise ratio of a detector, ρ² = (h|h) with h = F₊h₊ + F×h×:
//
//   ρ² = F₊²(h₊|h₊) + F×²(h×|h×) + 2F₊F×(h₊|h×),
//
// and ⟨F₊²⟩[(h₊|h₊) + (h×|h×)] on average over the sky. A network adds its detectors' ρ².
import { DEFAULTS } from "../common/defaults.js";
import type { Limits } from "../common/limits.js";
import { rememberLast } from "../common/remember-last.js";
import { joinWarnings, type Warning } from "../common/warning.js";
import { antennaResponse, meanSquareResponse, type SkyPosition } from "../detector/antenna.js";
import { SITES, type DetectorName } from "../detector/sites.js";
import { defaultStrainStart } from "../detector/strain.js";
import type { Evolution } from "../models/model.js";
import type { Catalogue } from "../noise/catalogue.js";
import { curveError, type Band, type Noise, type NoiseCurve } from "../noise/curve.js";
import type { NeutronStar } from "../star/star.js";
import { evolve, observe, rings, type Signal } from "../waveform/signal.js";
import { modeFrequencies } from "../waveform/source.js";
import { describeTrain, type Train } from "../waveform/train.js";
import { choosesWindow, chosenWindow, type Window } from "../waveform/window.js";
import { signalPowers, type Powers } from "./power.js";
import type { Power } from "./ringdown-power.js";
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

/** What each detector gets of a source at 1 Mpc, before its antenna pattern. */
interface Measurement {
  readonly signal: Signal;
  readonly method: Powers["method"];
  readonly detectors: { whole: Power; ringing?: Power; band: Band }[];
  readonly warnings: Warning[];
}

/** For detectors that have one window. Those that share a curve share its integrals. */
function measure(
  signal: Signal,
  input: ResolvedSnr,
  all: Noise[],
  window: Window | undefined,
  limits: Limits,
): Measurement {
  const { ringingLow } = input;
  const noises = [...new Map(all.map((noise) => [noise.curve, noise])).values()];
  const ringingNoises = ringingLow
    ? noises.map(({ curve, band }) => ({ curve, band: { ...band, f_low: Math.max(band.f_low, ringingLow) } }))
    : [];
  const request = { window, noises, ringingNoises, sampleRate: input.window.sample_rate };
  const { method, whole, ringing, cutoff, warnings } = signalPowers(signal, request, limits);
  const detectors = all.map(({ curve, band }) => {
    const index = noises.findIndex((noise) => noise.curve === curve);
    return {
      whole: whole[index],
      ringing: ringing.at(index),
      band: { ...band, f_high: Math.min(band.f_high, cutoff) },
    };
  });
  return { signal, method, detectors, warnings };
}

/** A window is on the clock of the Earth's centre, as a strain's is, so each detector has another part of the signal in it. */
function measureEach(signal: Signal, input: ResolvedSnr, sky: SkyPosition, limits: Limits): Measurement {
  const { start_time = defaultStrainStart(signal, DEFAULTS.sample_rate) } = input.window;
  const each = input.detectors.map((name, index) => {
    const window = chosenWindow({ ...input.window, start_time }, signal, antennaResponse(SITES[name], sky).delay);
    return measure(signal, input, [input.noises[index]], window, limits);
  });
  const warnings = joinWarnings(
    input.detectors,
    each.map((one) => one.warnings),
  );
  return { signal, method: "sampled", detectors: each.flatMap(({ detectors }) => detectors), warnings };
}

function detectorSnr(name: DetectorName, { plus, cross, mixed, unit }: Power, sky?: SkyPosition): number {
  if (sky === undefined) return unit * Math.sqrt(meanSquareResponse(SITES[name]) * (plus + cross));
  const { f_plus, f_cross } = antennaResponse(SITES[name], sky);
  // At a null of the pattern, round-off can leave the sum just below zero.
  return unit * Math.sqrt(Math.max(0, f_plus ** 2 * plus + f_cross ** 2 * cross + 2 * f_plus * f_cross * mixed));
}

function answer(input: ResolvedSnr, { signal, method, detectors: measured, warnings }: Measurement): Snr {
  const { source, sky, noises, ringingLow, threshold } = input;
  const snrOf = (power: Power | undefined, index: number): number =>
    power ? detectorSnr(input.detectors[index], power, sky) / source.distance : 0;
  const distanceOf = (snr: number): number => (source.distance * snr) / threshold;
  const detectors = measured.map(({ whole, band }, index) => {
    const [snr, { curve }] = [snrOf(whole, index), noises[index]];
    const lowestHeard = signal.parts.every(rings) ? Math.min(...modeFrequencies(source)) : band.f_low;
    const noise = { noise_curve: curve.name, noise_curve_error: curveError(curve, lowestHeard), ...band };
    return { name: input.detectors[index], snr, threshold_distance: distanceOf(snr), ...noise };
  });
  const network_snr = Math.hypot(...detectors.map(({ snr }) => snr));
  const ringingSnr = Math.hypot(...measured.map((one, index) => snrOf(one.ringing, index)));
  return {
    network_snr,
    threshold,
    threshold_distance: distanceOf(network_snr),
    sky_averaged: !sky,
    ...(ringingLow && {
      ringing: { network_snr: ringingSnr, threshold_distance: distanceOf(ringingSnr), f_low: ringingLow },
    }),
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
  const [lastEvolution, lastMeasurement] = [rememberLast<Evolution>(), rememberLast<Measurement>()];
  return (request) => {
    const input = resolveSnr(request, curves, limits);
    const { window, noises, detectors, ringingLow } = input;
    const source = { ...input.source, distance: 1 };
    const evolution = lastEvolution({ ...source, inclination: 0, azimuth: 0 }, () => evolve(source, limits));
    const delaying = choosesWindow(window) ? input.sky : undefined;
    const key = [source, window, delaying, detectors, ringingLow, noises.map(({ band }) => band)];
    const measurement = lastMeasurement(key, () => {
      const signal = observe(source, evolution);
      return delaying
        ? measureEach(signal, input, delaying, limits)
        : measure(signal, input, noises, chosenWindow(window, signal), limits);
    });
    return answer(input, measurement);
  };
}

/** The optimal SNR, √(h|h). With no position it is the root mean square over sky and polarization angle. */
export const computeSnr = (request: SnrRequest, catalogue: Catalogue, limits: Limits): Snr =>
  snrCalculator(detectorCurves(request, catalogue), limits)(request);
