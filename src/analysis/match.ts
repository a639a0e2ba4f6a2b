// From a request to a match: its two sides are resolved, made into series and compared.
import { incompatibleOptions, InputError, within } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import { rememberLast, type Memory } from "../common/remember-last.js";
import { saidOf, type Warning } from "../common/warning.js";
import type { Evolution } from "../models/model.js";
import { commonBand, wantedBand, type Band, type Noise, type NoiseCurve } from "../noise/curve.js";
import { evolve, observe, rings } from "../waveform/signal.js";
import { modeFrequencies, resolveSource } from "../waveform/source.js";
import { areAllZero, whySilent } from "../waveform/window-warnings.js";
import { chosenWindow, resolveWaveform, type WaveformRequest } from "../waveform/window.js";
import { WIDER_WINDOW } from "./edge-warnings.js";
import { bestOverlaps } from "./inner-product.js";
import { continuousPair, isWaveform, sampledPair, seriesWarnings, type Series, type Side } from "./match-series.js";

/** A waveform and which polarization of it, or a user's own samples. */
interface SideRequest {
  readonly waveform?: WaveformRequest;
  readonly polarization?: "plus" | "cross";
  readonly samples?: number[];
  readonly delta_t?: number;
  readonly epoch?: number;
}

const NAMES = ["a", "b"] as const;
export type MatchRequest = Record<(typeof NAMES)[number], SideRequest> & Partial<Band>;

/** ã(f) is most like b̃(f) exp(i phase_shift − 2πif time_shift), in radians and seconds. */
export interface Match extends Band {
  readonly match: number;
  readonly mismatch: number;
  readonly time_shift: number;
  readonly phase_shift: number;
  readonly warnings: Warning[];
}

/** Two rates count as one within this ratio, which forgives a step that was printed with five digits. */
const STEP_TOLERANCE = 5e-5;
const TAPER_IT = "Taper the samples there, or give a longer series.";

function resolveSide(given: SideRequest, name: string, limits: Limits, lastEvolution: Memory<Evolution>): Side {
  const { waveform, polarization, samples, delta_t, epoch } = given;
  if (waveform && [samples, delta_t, epoch].every((part) => part === undefined)) {
    const field = `${name}.waveform`;
    return within(field, () => {
      const open = resolveWaveform(waveform, limits);
      const evolution = lastEvolution(resolveSource(waveform, limits), () => evolve(open, limits));
      const signal = observe(open, evolution);
      const window = chosenWindow(open, signal);
      return { field, open, polarization: polarization ?? "plus", signal, window, rate: open.sample_rate };
    });
  }
  if (waveform || polarization || samples === undefined || delta_t === undefined) {
    const message = "Give {waveform} with an optional polarization, or {samples, delta_t} with an optional epoch.";
    throw incompatibleOptions(name, message);
  }
  if (samples.length > limits.MAX_CELL_SAMPLES) {
    throw new InputError("too_many_samples", `${name}.samples`, `Give at most ${limits.MAX_CELL_SAMPLES} samples.`);
  }
  return { samples: Float64Array.from(samples), epoch: epoch ?? 0, rate: 1 / delta_t };
}

/** A waveform's own rate is the one that counts. */
function commonRate([a, b]: Side[]): number {
  if (Math.abs(a.rate / b.rate - 1) <= STEP_TOLERANCE) return isWaveform(b) ? b.rate : a.rate;
  const message = `a is sampled at ${a.rate} Hz and b at ${b.rate} Hz. Nothing is resampled: give both one rate.`;
  throw incompatibleOptions(isWaveform(b) ? "b.waveform.sample_rate" : "b.delta_t", message);
}

function checkNotSilent(side: Side, { samples }: Series, name: string): void {
  if (!isWaveform(side) || !side.signal.parts.every(rings) || !areAllZero([samples])) return;
  const why = whySilent(side.signal, side.window ?? side.signal.whole);
  throw new InputError("no_signal", name, `This waveform has no power in the band, so it has no match. ${why}`);
}

export function computeMatch(request: MatchRequest, curve: NoiseCurve, limits: Limits): Match {
  const lastEvolution = rememberLast<Evolution>();
  const sides = NAMES.map((name) => resolveSide(request[name], name, limits, lastEvolution));
  const rate = commonRate(sides);
  const modes = sides.filter(isWaveform).flatMap(({ open }) => modeFrequencies(open));
  const noiseBelow = (top: number): Noise => ({
    curve,
    band: commonBand(curve, wantedBand(request, top), modes, "noise_curve"),
  });
  const limit = Math.min(limits.MAX_CELL_SAMPLES, limits.MAX_SAMPLES);
  const pair =
    (sides.every(isWaveform) && continuousPair(sides, noiseBelow(Infinity), limit)) ||
    sampledPair(sides, rate, noiseBelow(rate / 2), limit);
  const { series, weighting, noise } = pair;
  for (const [index, name] of NAMES.entries()) checkNotSilent(sides[index], series[index], name);
  const [a, b] = series;
  const remedies = sides.map((side) => (isWaveform(side) ? WIDER_WINDOW : TAPER_IT));
  const [{ height, lag, phase }] = bestOverlaps(a.samples, b.samples, [weighting]);
  return {
    match: height,
    mismatch: 1 - height,
    time_shift: a.epoch - b.epoch + lag / weighting.rate,
    phase_shift: phase,
    ...noise.band,
    warnings: NAMES.flatMap((name, index) => saidOf(name, seriesWarnings(series[index], pair, remedies[index]))),
  };
}
