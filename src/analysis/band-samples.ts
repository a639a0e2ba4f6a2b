// Samples whose transform is that of the continuous signal throughout a band, whatever rate the request named.
import type { Warning } from "../common/warning.js";
import { InputError } from "../common/input-error.js";
import { inSeconds } from "../common/units.js";
import type { Evolution, Source } from "../models/model.js";
import type { Band } from "../noise/curve.js";
import { leastMainRate } from "../waveform/fourier/plan.js";
import { sampleRuns, type Run } from "../waveform/fourier/runs.js";
import { highestRinging } from "../waveform/signal.js";
import { samplingBudget } from "../waveform/spectrum.js";
import { emptyPolarizations } from "../waveform/waveform.js";
import type { Cut } from "./cut.js";
import { smoothSignal, type SmoothSignal } from "./edges.js";

/** A source on a cut, ready to be sampled. */
export interface Excerpt {
  readonly source: Source;
  readonly evolution: Evolution;
  readonly cut: Cut;
  readonly signal: SmoothSignal;
}

export const excerptOf = (source: Source, evolution: Evolution, cut: Cut, f_low: number): Excerpt => ({
  source,
  evolution,
  cut,
  signal: smoothSignal(source, evolution, cut, f_low),
});

/** A ringing that jumps and then lasts T has about 1e-5 of its energy above this many times 1/T. */
const JUMP_CYCLES = 2 ** 13;

/** The frequency above which an excerpt has nothing that counts. */
function highestHeard({ source, evolution, signal }: Excerpt): number {
  const fastest = signal.activities.reduce((most, { frequency }) => Math.max(most, frequency), 0);
  if (!source.components.includes("mode")) return fastest;
  const { stars, secondsPerMass } = evolution.binary;
  const lasts = Math.min(signal.span.end - signal.span.start, ...stars.map(({ gamma }) => secondsPerMass / gamma));
  return fastest + (lasts > 0 ? JUMP_CYCLES / lasts : 0);
}

/** The part of a band that has to be integrated, and a rate that serves it for all these excerpts. */
export function planBand(excerpts: readonly Excerpt[], { f_low, f_high }: Band): Band & { rate: number } {
  const top = Math.min(f_high, Math.max(2 * f_low, ...excerpts.map(highestHeard)));
  const ringing = Math.max(...excerpts.map(({ source, evolution }) => highestRinging(source, evolution)));
  return { f_low, f_high: top, rate: leastMainRate(top, ringing) };
}

/** Runs in order of time, with nothing in the band between them; undefined if they would take more than `limit` samples. */
export function sampleBand(excerpt: Excerpt, band: Band & { rate: number }, limit: number): Run[] | undefined {
  const ladder = { slowRates: [2 * band.f_low], mainRate: band.rate, highest: band.f_high };
  try {
    return sampleRuns(excerpt.signal, ladder, samplingBudget(excerpt.evolution, excerpt.cut, limit, "f_high"));
  } catch (error) {
    if (error instanceof InputError && ["too_many_samples", "too_many_terms"].includes(error.code)) return undefined;
    throw error;
  }
}

export const endOf = ({ first, plus }: Run): number => first + plus.length;

/** One run, with zeros between these. There must be at least one. */
export function joinRuns(runs: readonly Run[]): Run {
  if (runs.length === 1) return runs[0];
  const [{ first, rate }] = runs;
  const joined = emptyPolarizations(endOf(runs[runs.length - 1]) - first);
  for (const run of runs) {
    for (const part of ["plus", "cross"] as const) {
      const place = joined[part].subarray(run.first - first);
      for (let j = 0; j < run[part].length; j++) place[j] += run[part][j];
    }
  }
  return { first, rate, ...joined };
}

/** The signal at the times j/rate, with no filter. */
export function plainSamples({ signal }: Excerpt, rate: number, limit: number): Run {
  const { start, end } = signal.span;
  const first = start < end ? Math.ceil(start * rate) : 0;
  const count = start < end ? Math.ceil(end * rate) - first : 0;
  if (!(count <= limit)) {
    const message = `The signal lasts ${inSeconds(end - start)}, which is ${count} samples, and the limit is ${limit}. Give a shorter duration, fewer max_passages or a lower sample_rate.`;
    throw new InputError("too_many_samples", "duration", message);
  }
  const out = emptyPolarizations(count);
  if (count > 0) signal.write({ epoch: first / rate, rate }, out);
  return { first, rate, ...out };
}

export const tooLongWarning = (rate: number): Warning => ({
  code: "not_converged",
  message: `The signal is too long to be integrated in full, so this is from plain samples at ${rate} Hz, and may change with sample_rate. Fewer passages, a shorter duration or a narrower band would avoid that.`,
});
