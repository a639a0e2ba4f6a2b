// The inner products of a signal's two polarizations in each detector's noise, and those of its ringing alone.
// Damped sinusoids have a closed form. Any other signal is sampled as finely as its band needs, or plainly if too long.
import { DEFAULTS } from "../common/defaults.js";
import type { Limits } from "../common/limits.js";
import { withoutRepeats, type Warning } from "../common/warning.js";
import type { Band, Noise } from "../noise/curve.js";
import { largestMagnitude } from "../numerics/vectors.js";
import type { WindowedPart } from "../waveform/edges.js";
import { joinSegments, lengthFrom, type Segment } from "../waveform/fourier/segments.js";
import { addPolarizations, rings, type Signal } from "../waveform/signal.js";
import { modeFrequencies } from "../waveform/source.js";
import { allZeroWarning, analysisWarnings, whySilent } from "../waveform/window-warnings.js";
import { boundedWindow, checkNyquist, type Window } from "../waveform/window.js";
import { edgeWarnings, faintWarnings, tooLongWarning, WIDER_WINDOW, type SizedEdge } from "./edge-warnings.js";
import { innerProducts, type InnerProducts } from "./inner-product.js";
import { ringdownPowers } from "./ringdown-power.js";
import { Weighting } from "./weighting.js";
import { bandSampler, bandToSample, plainSampler, windowSignal } from "./windowed-signal.js";

interface PowerRequest {
  /** Undefined for the whole signal. */
  readonly window?: Window;
  readonly noises: readonly Noise[];
  /** Where the band of the ringing starts, in hertz; undefined if nothing rings. */
  readonly ringingLow?: number;
  /** The rate of plain samples, should the signal be too long for any others. */
  readonly sampleRate?: number;
  readonly limits: Limits;
}

export interface Powers {
  readonly method: "closed_form" | "sampled";
  /** For each noise, the products of h₊ and h×, those of the ringing alone, and the band that was integrated. */
  readonly byNoise: { whole: InnerProducts; ringing?: InnerProducts; band: Band }[];
  readonly warnings: Warning[];
}

/** Segments within this many samples are transformed together. The sharp edge of a band makes them interfere a little. */
const JOINED_SAMPLES = 2 ** 19;
const IN_RINGING = "That holds for `ringing` alone. A longer window or a higher max_passages may help.";

function segmentPowers(segments: readonly Segment[], weightings: readonly Weighting[]): InnerProducts[] {
  const groups: Segment[][] = [];
  for (const segment of segments) {
    const last = groups.at(-1);
    if (last && lengthFrom(last[0], segment) <= JOINED_SAMPLES) last.push(segment);
    else groups.push([segment]);
  }
  const products = groups
    .map(joinSegments)
    .flatMap(({ plus, cross }) =>
      largestMagnitude(plus) + largestMagnitude(cross) > 0 ? [innerProducts(plus, cross, weightings)] : [],
    );
  return weightings.map((_, index) => {
    const ofGroups = products.map((each) => each[index]);
    const unit = Math.max(0, ...ofGroups.map((group) => group.unit)) || 1;
    const sum = (name: "aa" | "bb" | "ab"): number =>
      ofGroups.reduce((total, group) => total + group[name] * (group.unit / unit) ** 2, 0);
    return { aa: sum("aa"), bb: sum("bb"), ab: sum("ab"), unit };
  });
}

/** The same curves on the band of the ringing; none if nothing rings. */
const ringingNoises = ({ noises, ringingLow: low }: PowerRequest): Noise[] =>
  low ? noises.map(({ curve, band }) => ({ curve, band: { ...band, f_low: Math.max(band.f_low, low) } })) : [];

/** `products` are those of the whole signal in each noise, and then those of the ringing. */
const byNoise = (noises: readonly Noise[], products: InnerProducts[], cutoff = Infinity): Powers["byNoise"] =>
  noises.map(({ band }, index) => ({
    whole: products[index],
    ringing: products.at(noises.length + index),
    band: { ...band, f_high: Math.min(band.f_high, cutoff) },
  }));

const edgesOf = (parts: readonly WindowedPart[]): SizedEdge[] =>
  parts.flatMap(({ edges }) => edges.map((edge) => ({ ...edge, height: Math.hypot(edge.plus, edge.cross) })));

function fromSamples(signal: Signal, request: PowerRequest): Powers {
  const { window, noises, sampleRate = DEFAULTS.sample_rate, limits } = request;
  const f_low = Math.min(...noises.map(({ band }) => band.f_low));
  let windowed = windowSignal(signal, window, f_low);
  let { f_high, rate } = bandToSample([windowed], {
    f_low,
    f_high: Math.max(...noises.map(({ band }) => band.f_high)),
  });
  const inBand = bandSampler(windowed, { f_low, f_high, rate }, limits.MAX_SAMPLES);
  if (!inBand) {
    checkNyquist(modeFrequencies(signal.source), sampleRate);
    windowed = windowSignal(signal, boundedWindow(signal, window), f_low);
    [f_high, rate] = [sampleRate / 2, sampleRate];
  }
  const sample = inBand ?? plainSampler(windowed, rate, limits.MAX_SAMPLES);
  const weigh = ({ curve, band }: Noise): Weighting =>
    new Weighting(curve, { ...band, f_high: Math.min(band.f_high, f_high) }, rate);
  const ofRinging = ringingNoises(request);
  const weightings = [...noises, ...ofRinging].map(weigh);

  // Each part is sampled once. If a slow strain comes with the ringing, the ringing is weighed before that is added.
  const isMixed = rings(signal) && !signal.parts.every(rings);
  const segments = isMixed ? sample(rings) : sample();
  const products = segmentPowers(segments, weightings.slice(isMixed ? noises.length : 0));
  if (isMixed) {
    sample((part) => !rings(part)).forEach((slow, index) => addPolarizations(slow, segments[index]));
    products.unshift(...segmentPowers(segments, weightings.slice(0, noises.length)));
  }

  const snrs = products.map(({ aa, bb, unit }) => unit * Math.sqrt(aa + bb));
  const series = segments.flatMap(({ plus, cross }) => [plus, cross]);
  const warnings = noises.flatMap((noise, index) => {
    const [snr, ringingSnr] = [snrs[index], snrs[noises.length + index]];
    if (snr === 0) return [];
    const ofWhole = edgeWarnings(edgesOf(windowed.parts), noise, snr, WIDER_WINDOW);
    // An edge that is lost in the whole signal can still outweigh a faint ringing.
    const ofEdges =
      ofWhole.length === 0 && ringingSnr > 0
        ? edgeWarnings(edgesOf(windowed.parts.filter(rings)), ofRinging[index], ringingSnr, IN_RINGING)
        : ofWhole;
    return [...ofEdges, ...faintWarnings(series, weightings[index], snr)];
  });
  if (!inBand) warnings.unshift(tooLongWarning(rate));
  return { method: "sampled", byNoise: byNoise(noises, products, inBand ? Infinity : f_high), warnings };
}

function inClosedForm(signal: Signal, request: PowerRequest): Powers | undefined {
  const { window, noises, limits } = request;
  const products = window ? undefined : ringdownPowers(signal, noises, ringingNoises(request), limits);
  return products && { method: "closed_form", byNoise: byNoise(noises, products), warnings: [] };
}

function silenceWarning(signal: Signal, window?: Window): Warning {
  const why = signal.parts.every(rings)
    ? whySilent(signal, window ?? signal.whole)
    : "The source radiates nothing in this band and window. Give a lower f_low, a longer window or a lighter companion.";
  return allZeroWarning("The SNR is zero.", why);
}

/** Noises that share a curve share its integrals. */
export function signalPowers(signal: Signal, request: PowerRequest): Powers {
  const noises = [...new Map(request.noises.map((noise) => [noise.curve, noise])).values()];
  const powers = inClosedForm(signal, { ...request, noises }) ?? fromSamples(signal, { ...request, noises });
  const isSilent = powers.byNoise.every(({ whole: { aa, bb } }) => aa + bb === 0);
  const ofStrain = isSilent ? [silenceWarning(signal, request.window)] : powers.warnings;
  return {
    method: powers.method,
    byNoise: request.noises.map(({ curve }) => powers.byNoise[noises.findIndex((noise) => noise.curve === curve)]),
    warnings: withoutRepeats([...analysisWarnings(signal, request.window), ...ofStrain]),
  };
}
