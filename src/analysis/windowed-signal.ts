// A source's strain within the analysis window, and samples of it whose transform is that of the continuous signal
// throughout a band, whatever rate the request named.
import { InputError } from "../common/input-error.js";
import { hull } from "../common/time-span.js";
import { inSeconds } from "../common/units.js";
import type { Band } from "../noise/curve.js";
import type { Integrand } from "../waveform/fourier/integrand.js";
import { leastMainRate } from "../waveform/fourier/levels.js";
import { firstIndex, planSampling, type SamplingPlan, type Segment } from "../waveform/fourier/segments.js";
import { addPolarizations, emptyPolarizations, rings, type Signal } from "../waveform/signal.js";
import type { Window } from "../waveform/window.js";
import { windowPart, type Edge, type WindowedPart } from "./edges.js";

export interface WindowedSignal extends Integrand {
  readonly signal: Signal;
  readonly parts: readonly WindowedPart[];
  readonly edges: readonly Edge[];
}

/** A band in hertz, and the sample rate that serves it. */
export type SampledBand = Band & { readonly rate: number };

/** A ringing that jumps and then lasts T has about 1e-5 of its energy above this many times 1/T. */
const JUMP_CYCLES = 2 ** 13;

/** Writes the sum of the parts. Each has its own taper and tails, and so needs an array of its own. */
export const sumOf =
  (parts: readonly WindowedPart[]): Integrand["write"] =>
  (sampling, out) => {
    parts[0]?.write(sampling, out);
    for (const part of parts.slice(1)) {
      const own = emptyPolarizations(out.plus.length);
      part.write(sampling, own);
      addPolarizations(own, out);
    }
  };

/** With no window it is the whole signal. `f_low` is the lowest frequency that will be looked at. */
export function windowSignal(signal: Signal, window: Window | undefined, f_low: number): WindowedSignal {
  const parts = signal.parts.flatMap((part) => windowPart(part, window ?? { ...signal.whole, taper: 0 }, f_low) ?? []);
  return {
    signal,
    parts,
    span: hull(parts.map(({ span }) => span)),
    jumps: [...new Set(parts.flatMap(({ jumps }) => jumps))],
    activities: parts.flatMap(({ activities }) => activities),
    edges: parts.flatMap(({ edges }) => edges),
    write: sumOf(parts),
  };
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
  return {
    f_low,
    f_high: top,
    rate: leastMainRate(top, Math.max(...signals.map(({ signal }) => signal.highestRinging))),
  };
}

/** Its segments are all at the band's rate, with nothing in the band between them. Undefined if they are too many. */
export function planBand(windowed: WindowedSignal, band: SampledBand, samples: number): SamplingPlan | undefined {
  const rates = { slowRates: [2 * band.f_low], mainRate: band.rate, highest: band.f_high };
  const plan = planSampling(windowed, rates, {
    samples,
    passages: windowed.signal.evolution.passages,
    bandField: "f_high",
  });
  return plan.excess ? undefined : plan;
}

/** The samples from the start of one segment to the end of a later one. */
export const lengthFrom = (first: Segment, last: Segment): number =>
  firstIndex(last) + last.plus.length - firstIndex(first);

/** One segment, with zeros between these. There must be at least one. */
export function joinSegments(segments: readonly Segment[]): Segment {
  const [first] = segments;
  if (segments.length === 1) return first;
  const joined = emptyPolarizations(lengthFrom(first, segments[segments.length - 1]));
  for (const segment of segments) addPolarizations(segment, joined, firstIndex(segment) - firstIndex(first));
  return { ...first, ...joined };
}

/** The signal at the times j/rate, with no filter. `write` may give some of its parts alone. */
export function plainSamples(windowed: WindowedSignal, rate: number, limit: number, write = windowed.write): Segment {
  const { start, end } = windowed.span;
  const first = start < end ? Math.ceil(start * rate) : 0;
  const count = start < end ? Math.ceil(end * rate) - first : 0;
  if (!(count <= limit)) {
    const message = `The signal lasts ${inSeconds(end - start)}, which is ${count} samples, and the limit is ${limit}. Give a shorter duration, fewer max_passages or a lower sample_rate.`;
    throw new InputError("too_many_samples", "duration", message);
  }
  const segment = { epoch: first / rate, rate, ...emptyPolarizations(count) };
  write(segment, segment);
  return segment;
}
