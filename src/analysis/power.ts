// The inner products of a signal's two polarizations in each detector's noise, and those of its ringing alone.
// Damped sinusoids have a closed form. Any other signal is sampled as finely as its band needs, or plainly if too long.
import { DEFAULTS } from "../common/defaults.js";
import type { Limits } from "../common/limits.js";
import { withoutRepeats, type Warning } from "../common/warning.js";
import type { Noise } from "../noise/curve.js";
import { largest } from "../numerics/vectors.js";
import type { Integrand } from "../waveform/fourier/integrand.js";
import { sampleSegments, type Segment } from "../waveform/fourier/segments.js";
import { addPolarizations, rings, type Signal } from "../waveform/signal.js";
import { modeFrequencies } from "../waveform/source.js";
import { allZeroWarning, analysisWarnings, whySilent } from "../waveform/window-warnings.js";
import { boundedWindow, checkNyquist, type Window } from "../waveform/window.js";
import { edgeWarnings, faintWarnings, tooLongWarning, WIDER_WINDOW } from "./edge-warnings.js";
import { innerProducts } from "./inner-product.js";
import { ringdownPowers, type Power } from "./ringdown-power.js";
import { Weighting } from "./weighting.js";
import {
  bandToSample,
  joinSegments,
  lengthFrom,
  planBand,
  plainSamples,
  sumOf,
  windowSignal,
} from "./windowed-signal.js";

export interface PowerRequest {
  /** Undefined for the whole signal. */
  readonly window?: Window;
  readonly noises: readonly Noise[];
  /** The same curves on the band of the ringing; none if nothing rings. */
  readonly ringingNoises: readonly Noise[];
  /** The rate of plain samples, should the signal be too long for any others. */
  readonly sampleRate?: number;
}

export interface Powers {
  readonly method: "closed_form" | "sampled";
  /** One power for each of the noises, and one for each of the ringing's. */
  readonly whole: Power[];
  readonly ringing: Power[];
  /** The highest frequency that was integrated, in hertz, if that cut the bands short. */
  readonly cutoff: number;
  readonly warnings: Warning[];
}

/** Segments within this many samples are transformed together. The sharp edge of a band makes them interfere a little. */
const JOINED_SAMPLES = 2 ** 19;

function segmentPowers(segments: readonly Segment[], weightings: readonly Weighting[]): Power[] {
  const groups: Segment[][] = [];
  for (const segment of segments) {
    const last = groups.at(-1);
    if (last && lengthFrom(last[0], segment) <= JOINED_SAMPLES) last.push(segment);
    else groups.push([segment]);
  }
  const products = groups
    .map(joinSegments)
    .flatMap(({ plus, cross }) => (largest(plus) + largest(cross) > 0 ? [innerProducts(plus, cross, weightings)] : []));
  return weightings.map((_, index) => {
    const ofGroups = products.map((each) => each[index]);
    const unit = Math.max(0, ...ofGroups.map((group) => group.unit)) || 1;
    const sum = (name: "aa" | "bb" | "ab"): number =>
      ofGroups.reduce((total, group) => total + group[name] * (group.unit / unit) ** 2, 0);
    return { plus: sum("aa"), cross: sum("bb"), mixed: sum("ab"), unit };
  });
}

function fromSamples(signal: Signal, request: PowerRequest, limits: Limits): Powers {
  const { window, noises, ringingNoises, sampleRate = DEFAULTS.sample_rate } = request;
  const f_low = Math.min(...noises.map(({ band }) => band.f_low));
  let windowed = windowSignal(signal, window, f_low);
  let sampled = bandToSample([windowed], { f_low, f_high: Math.max(...noises.map(({ band }) => band.f_high)) });
  const plan = planBand(windowed, sampled, limits.MAX_SAMPLES);
  if (!plan) {
    checkNyquist(modeFrequencies(signal.source), sampleRate);
    windowed = windowSignal(signal, boundedWindow(signal, window), f_low);
    sampled = { f_low, f_high: sampleRate / 2, rate: sampleRate };
  }
  const sample = (write: Integrand["write"]): Segment[] =>
    plan ? sampleSegments(plan, write) : [plainSamples(windowed, sampleRate, limits.MAX_SAMPLES, write)];
  const [weightings, ringingWeightings] = [noises, ringingNoises].map((each) =>
    each.map(
      ({ curve, band }) =>
        new Weighting(curve, { ...band, f_high: Math.min(band.f_high, sampled.f_high) }, sampled.rate),
    ),
  );

  // Each part is sampled once. If a slow strain comes with the ringing, the ringing is weighed before that is added.
  const isMixed = rings(signal) && !signal.parts.every(rings);
  const segments = sample(isMixed ? sumOf(windowed.parts.filter(rings)) : windowed.write);
  const powers = segmentPowers(segments, isMixed ? ringingWeightings : [...ringingWeightings, ...weightings]);
  if (isMixed) {
    const slow = sample(sumOf(windowed.parts.filter((part) => !rings(part))));
    for (const [index, segment] of segments.entries()) addPolarizations(slow[index], segment);
    powers.push(...segmentPowers(segments, weightings));
  }
  const whole = powers.splice(ringingNoises.length);

  const edges = windowed.edges.map((edge) => ({ ...edge, height: Math.hypot(edge.plus, edge.cross) }));
  const series = segments.flatMap(({ plus, cross }) => [plus, cross]);
  const warnings = whole.flatMap(({ plus, cross, unit }, index) => {
    const snr = unit * Math.sqrt(plus + cross);
    if (snr === 0) return [];
    return [...edgeWarnings(edges, noises[index], snr, WIDER_WINDOW), ...faintWarnings(series, weightings[index], snr)];
  });
  if (!plan) warnings.unshift(tooLongWarning(sampleRate));
  return { method: "sampled", whole, ringing: powers, cutoff: plan ? Infinity : sampled.f_high, warnings };
}

function inClosedForm(
  signal: Signal,
  { window, noises, ringingNoises }: PowerRequest,
  limits: Limits,
): Powers | undefined {
  const powers = window ? undefined : ringdownPowers(signal, noises, ringingNoises, limits);
  if (!powers) return undefined;
  const ringing = powers.splice(noises.length);
  return { method: "closed_form", whole: powers, ringing, cutoff: Infinity, warnings: [] };
}

function silenceWarning(signal: Signal, window?: Window): Warning {
  const why = signal.parts.every(rings)
    ? whySilent(signal, window ?? signal.whole)
    : "The source radiates nothing in this band and window. Give a lower f_low, a longer window or a lighter companion.";
  return allZeroWarning("The SNR is zero.", why);
}

export function signalPowers(signal: Signal, request: PowerRequest, limits: Limits): Powers {
  const powers = inClosedForm(signal, request, limits) ?? fromSamples(signal, request, limits);
  const isSilent = powers.whole.every(({ plus, cross }) => plus + cross === 0);
  const ofStrain = isSilent ? [silenceWarning(signal, request.window)] : powers.warnings;
  return { ...powers, warnings: withoutRepeats([...analysisWarnings(signal, request.window), ...ofStrain]) };
}
