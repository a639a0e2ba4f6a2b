// Scales and tick labels. A logarithmic axis is linear in the exponent, since Plot's own would leave out some labels.
import type { ScaleOptions } from "@observablehq/plot";
import type { Range } from "./clip.js";
import { textWidth } from "./figure.js";

export interface Axis {
  readonly label: string;
  readonly scale: ScaleOptions & { readonly domain: Range };
  /** Maps a value into the scale's domain. The result is not finite if the axis has no place for the value. */
  readonly place: (value: number) => number;
}

/** Smaller values are drawn as zero: the step between their ticks could have no reciprocal. */
const TINIEST = 1e-280;
const PIXELS_PER_TICK = 100;

export const powerOfTen = (exponent: number): string =>
  `10${[...String(exponent)].map((digit) => (digit === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)])).join("")}`;

/** A number as text, without the last digits, which hold the round-off of a tick. */
export const plainNumber = (value: number): string => String(Number(value.toPrecision(14))).replace("-", "−");

/** The exponents of the whole powers of ten within a range, at most `most` of them. */
export function decades([low, high]: Range, most: number): number[] {
  const [first, last] = [Math.ceil(Math.log10(low) - 1e-9), Math.floor(Math.log10(high) + 1e-9)];
  const stride = Math.max(1, Math.ceil((last - first + 1) / most));
  return Array.from({ length: Math.floor((last - first) / stride) + 1 }, (_, j) => first + j * stride);
}

/** A linear axis that is centred on zero, or starts there. Large and small values put a power of ten into its label. */
export function amplitudeAxis(label: string, values: readonly number[], fromZero = false): Axis {
  const peak = values.reduce((most, value) => (Number.isFinite(value) ? Math.max(most, Math.abs(value)) : most), 0);
  const exponent = peak > TINIEST && (peak < 0.01 || peak >= 1000) ? Math.floor(Math.log10(peak)) : 0;
  const reach = peak > TINIEST ? 1.05 * (peak / 10 ** exponent) : 1;
  return {
    label: exponent === 0 ? label : `${label} / ${powerOfTen(exponent)}`,
    scale: { domain: [fromZero ? 0 : -reach, reach], ticks: 5, tickFormat: plainNumber },
    place: (value) => value / 10 ** exponent,
  };
}

/** A logarithmic axis of the whole decades that hold the values: at most `depth`, and none above that of `top`. */
export function decadeAxis(
  label: string,
  values: readonly number[],
  { depth, top = Infinity, ticks }: { depth: number; top?: number; ticks: number },
): Axis {
  const exponents = values.map(Math.log10).filter(Number.isFinite);
  const largest = exponents.length > 0 ? exponents.reduce((a, b) => Math.max(a, b)) : 0;
  const high = Math.ceil(Math.min(largest, Math.log10(top)));
  const low = Math.max(high - depth, Math.floor(exponents.reduce((a, b) => Math.min(a, b), high - 1)));
  const stride = Math.ceil((high - low) / ticks);
  const labelled = Array.from({ length: Math.floor((high - low) / stride) + 1 }, (_, j) => low + j * stride);
  return { label, scale: { domain: [low, high], ticks: labelled, tickFormat: powerOfTen }, place: Math.log10 };
}

/** A linear axis. A range whose ends are too close to tell apart is widened, and long labels get fewer ticks. */
export function linearAxis(label: string, [low, high]: Range, pixels: number): Axis {
  const size = Math.max(Math.abs(low), Math.abs(high), TINIEST);
  const domain: Range = [low, Math.max(high, low + 1e-13 * size)];
  const digits = Math.log10(size / (domain[1] - low)) + 5;
  const ticks = Math.max(2, Math.floor(pixels / Math.max(PIXELS_PER_TICK, 2 * digits * textWidth("0"))));
  return { label, scale: { domain, ticks, tickFormat: plainNumber }, place: (value) => value };
}

/** Two to five round numbers, evenly spaced within a range. */
export function evenTicks([low, high]: Range): number[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 2));
  const step = decade * ([5, 2].find((factor) => 2 * factor * decade <= high - low) ?? 1);
  return [0, 1, 2, 3, 4].map((j) => (Math.ceil(low / step) + j) * step).filter((x) => x <= high);
}

/** A logarithmic axis with ticks at 1, 2 and 5 in each decade: fewer where those would crowd, more in a narrow range. */
export function logAxis(label: string, [low, high]: Range, pixels: number): Axis {
  const most = (1.5 * pixels) / PIXELS_PER_TICK;
  // Round-off must not cost the ticks at the two ends.
  const [first, last] = [low * (1 - 1e-12), high * (1 + 1e-12)];
  const powers = decades([low, high], Infinity);
  const within = (steps: number[]): number[] =>
    [Math.floor(Math.log10(low) - 1e-9), ...powers]
      .flatMap((power) => steps.map((step) => step * 10 ** power))
      .filter((x) => x >= first && x <= last)
      .map(Math.log10);
  const sparse = [within([1, 2, 5]), within([1, 3])].find(({ length }) => length <= most) ?? decades([low, high], most);
  const ticks = high < 5 * low ? evenTicks([first, last]).map(Math.log10) : sparse;
  const tickFormat = (exponent: number): string => plainNumber(Number((10 ** exponent).toPrecision(12)));
  return { label, scale: { domain: [Math.log10(low), Math.log10(high)], ticks, tickFormat }, place: Math.log10 };
}
