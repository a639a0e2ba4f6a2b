// A source's strain within the analysis window, and samples of it whose transform is that of the continuous signal
// throughout a band, whatever rate the request named.
import { InputError } from "../common/input-error.js";
import { inSeconds } from "../common/units.js";
import { FADED } from "../models/model.js";
import type { Band } from "../noise/curve.js";
import { sumOf, windowParts, type WindowedPart, type WindowedParts } from "../waveform/edges.js";
import { leastMainRate } from "../waveform/fourier/levels.js";
import { planSampling, sampleSegments, type Segment } from "../waveform/fourier/segments.js";
import { emptyPolarizations, rings, type Signal } from "../waveform/signal.js";
import type { Window } from "../waveform/window.js";

export type WindowedSignal = WindowedParts & { readonly signal: Signal };

/** A band in hertz, and the sample rate that serves it. */
export type SampledBand = Band & { readonly rate: number };

/** A ringing that jumps and then lasts T has about 1e-5 of its energy above this many times 1/T. */
const JUMP_CYCLES = 2 ** 13;

/** Gives samples of those parts of a signal that `includes` picks, by default all. */
export type Sampler = (includes?: (part: WindowedPart) => boolean) => Segment[];

/** With no window, the whole signal is taken. `f_low` is the lowest frequency that will be looked at. */
export function windowSignal(signal: Signal, window: Window | undefined, f_low: number): WindowedSignal {
  return { signal, ...windowParts(signal.parts, window ?? { ...signal.whole, taper: 0 }, f_low, FADED.power) };
}

/** The frequency above which a signal has nothing that counts. */
function highestHeard({ signal, span, activities }: WindowedSignal): number {
  const fastest = activities.reduce((most, { frequency }) => Math.max(most, frequency), 0);
  const { stars, secondsPerMass } = signal.evolution.binary;
  const lasts = Math.min(span.end - span.start, ...stars.map(({ gamma }) => secondsPerMass / gamma));
  return rings(signal) && lasts > 0 ? fastest + JUMP_CYCLES / lasts : fastest;
}

/** The part of a band that has to be integrated, and a rate that serves it for all these signals. */
export function bandToSample(signals: readonly WindowedSignal[], { f_low, f_high }: Band): SampledBand {
  const top = Math.min(f_high, Math.max(2 * f_low, ...signals.map(highestHeard)));
  const highestRinging = Math.max(...signals.map(({ signal }) => signal.highestRinging));
  return { f_low, f_high: top, rate: leastMainRate(top, highestRinging) };
}

/** The sampler's segments are all at the band's rate, with nothing in the band between them. Undefined if they are too many. */
export function bandSampler(windowed: WindowedSignal, band: SampledBand, samples: number): Sampler | undefined {
  const rates = { slowRates: [2 * band.f_low], mainRate: band.rate, highest: band.f_high };
  const { passages } = windowed.signal.evolution;
  const plan = planSampling(windowed, rates, { samples, passages, bandField: "f_high" });
  return plan.excess
    ? undefined
    : (includes = () => true) => sampleSegments(plan, sumOf(windowed.parts.filter(includes)));
}

/** The sampler's one segment is the signal at the times j/rate, with no filter. */
export function plainSampler({ span: { start, end }, parts }: WindowedSignal, rate: number, limit: number): Sampler {
  const first = start < end ? Math.ceil(start * rate) : 0;
  const count = start < end ? Math.ceil(end * rate) - first : 0;
  if (!(count <= limit)) {
    const message = `The signal lasts ${inSeconds(end - start)}, which is ${count} samples, and the limit is ${limit}. Give a shorter duration, fewer max_passages or a lower sample_rate.`;
    throw new InputError("too_many_samples", "duration", message);
  }
  return (includes = () => true) => {
    const segment = { epoch: first / rate, rate, ...emptyPolarizations(count) };
    sumOf(parts.filter(includes))(segment, segment);
    return [segment];
  };
}
