// A detector's noise: its one-sided power spectral density S(f) = ASD², from a table or from a fit, and the band on
// which it weights a signal.
import { DEFAULTS } from "../common/defaults.js";
import { InputError } from "../common/input-error.js";
import { chebyshevSum, logLog } from "../numerics/interpolation.js";

/** Hertz, both ends included. */
export interface Band {
  readonly f_low: number;
  readonly f_high: number;
}

/** ASDs in strain per √Hz, interpolated log-log. Inside a gap there is no data, and a signal counts for nothing. */
export interface NoiseTable {
  readonly frequency: number[];
  readonly asd: number[];
  readonly gaps?: Band[];
}

/** fit_noise_curves.py gives the form. A line is its frequency, strength and skew. */
export interface NoiseFit {
  readonly f_min: number;
  readonly f_max: number;
  readonly chebyshev: number[];
  readonly lines: number[][];
}

/** Plain data, so that it can be stored with a job and sent to a thread. */
export type NoiseCurve = { readonly name: string } & (NoiseTable | NoiseFit);

/** A curve, and the band on which it weights a signal. */
export interface Noise {
  readonly curve: NoiseCurve;
  readonly band: Band;
}

const LINE_WIDTH = 0.0005;
const TABULATED_POINTS = 2000;

export const rangeOf = (curve: NoiseCurve): Band =>
  "asd" in curve
    ? { f_low: curve.frequency[0], f_high: curve.frequency[curve.frequency.length - 1] }
    : { f_low: curve.f_min, f_high: curve.f_max };

function fittedPsd({ f_min, f_max, chebyshev, lines }: NoiseFit, f: number): number {
  let psd = Math.exp(2 * chebyshevSum(chebyshev, (2 * Math.log(f / f_min)) / Math.log(f_max / f_min) - 1));
  for (const line of lines) {
    const d = 1 - (f * f) / (line[0] * line[0]);
    psd += (line[1] * line[1] * Math.exp((line[2] * d) / (1 + d * d))) / (d * d + LINE_WIDTH * LINE_WIDTH);
  }
  return psd;
}

const bridgedPsd = (curve: NoiseCurve, f: number): number =>
  "asd" in curve ? logLog(curve.frequency, curve.asd, f) ** 2 : fittedPsd(curve, f);

const gapsOf = (curve: NoiseCurve): Band[] => ("asd" in curve && curve.gaps) || [];

/** At a frequency in the curve's range. Infinite in a gap. */
export const psdAt = (curve: NoiseCurve, f: number): number =>
  gapsOf(curve).some(({ f_low, f_high }) => f > f_low && f < f_high) ? Infinity : bridgedPsd(curve, f);

/** How far a fit's ASD can be from the table that it was fitted to, away from narrow lines. */
const FIT_ERROR = { usual: 0.02, low: 0.07, lowBelowHertz: 20 };

/** The largest relative error of the ASD, from this frequency up. A table is taken as exact. */
export function curveError(curve: NoiseCurve, lowest: number): number {
  if ("asd" in curve) return 0;
  return lowest < FIT_ERROR.lowBelowHertz ? FIT_ERROR.low : FIT_ERROR.usual;
}

/** The curve at frequencies in equal ratios, on the part of `band` that it covers. In a gap the ASD is infinite. */
export function tabulate(curve: NoiseCurve, band = rangeOf(curve)): NoiseTable {
  const range = rangeOf(curve);
  const [low, high] = [Math.max(range.f_low, band.f_low), Math.min(range.f_high, band.f_high)];
  const frequency = Array.from({ length: low < high ? TABULATED_POINTS : 0 }, (_, j) =>
    j < TABULATED_POINTS - 1 ? low * (high / low) ** (j / (TABULATED_POINTS - 1)) : high,
  );
  return { frequency, asd: frequency.map((f) => Math.sqrt(psdAt(curve, f))) };
}

/** The band that a request asks for, up to `top` at most. */
export const wantedBand = ({ f_low = DEFAULTS.f_low, f_high = Infinity }: Partial<Band>, top: number): Band => ({
  f_low,
  f_high: Math.min(f_high, top),
});

/** The part of the wanted band where the curve has data. It must hold each mode. `field` is the curve's path. */
export function commonBand(curve: NoiseCurve, wanted: Band, modes: readonly number[], field: string): Band {
  const range = rangeOf(curve);
  for (const mode of modes) {
    const at = `the mode at ${Number(mode.toPrecision(6))} Hz`;
    if (mode < range.f_low || mode > range.f_high || psdAt(curve, mode) === Infinity) {
      const message = `This curve runs from ${range.f_low} to ${range.f_high} Hz and has no data for ${at}. Nothing is extrapolated: give a curve that covers it.`;
      throw new InputError("curve_misses_mode", field, message);
    }
    if (mode < wanted.f_low) throw new InputError("band_misses_mode", "f_low", `f_low must lie below ${at}.`);
    if (mode > wanted.f_high) throw new InputError("band_misses_mode", "f_high", `f_high must lie above ${at}.`);
  }
  const band = { f_low: Math.max(wanted.f_low, range.f_low), f_high: Math.min(wanted.f_high, range.f_high) };
  if (band.f_low < band.f_high) return band;
  const message = `The band from ${wanted.f_low} to ${wanted.f_high} Hz (f_high, or half the sample rate) shares nothing with the curve, which runs from ${range.f_low} to ${range.f_high} Hz. Widen the band.`;
  throw new InputError("empty_band", "f_low", message);
}

/** 1/PSD at the frequencies k × step, and 0 outside the band and in gaps. */
export function inversePsd(curve: NoiseCurve, { f_low, f_high }: Band, step: number, count: number): Float64Array {
  const weights = new Float64Array(count);
  const last = Math.min(count - 1, Math.floor(f_high / step));
  for (let k = Math.ceil(f_low / step); k <= last; k++) weights[k] = 1 / bridgedPsd(curve, k * step);
  for (const gap of gapsOf(curve)) weights.fill(0, Math.floor(gap.f_low / step) + 1, Math.ceil(gap.f_high / step));
  return weights;
}
