// The frequencies of a spectrum: an even grid, or a list.
import { incompatibleOptions, InputError } from "../common/input-error.js";

/** The fields of a request that give them, in hertz. */
export interface FrequencyFields {
  readonly f_min?: number;
  readonly f_max?: number;
  readonly delta_f?: number;
  readonly frequencies?: number[];
}

/** A grid has `f_min` only if it starts above 0 Hz. */
export type Frequencies =
  { readonly delta_f: number; readonly f_max: number; readonly f_min?: number } | { readonly frequencies: number[] };

/** Forgives round-off in f_max/delta_f, as in 0.3/0.1 = 2.9999999999999996. */
const ROUND_OFF = 1e-12;

export function frequencyCount(given: Frequencies): number {
  if ("frequencies" in given) return given.frequencies.length;
  const { f_min = 0, f_max, delta_f } = given;
  return Math.floor((f_max - f_min + f_max * ROUND_OFF) / delta_f) + 1;
}

export function resolveFrequencies(
  { f_min, delta_f, f_max, frequencies }: FrequencyFields,
  limit: number,
): Frequencies {
  const forms = "Give delta_f and f_max together, with an optional f_min; or frequencies alone.";
  if (frequencies !== undefined) {
    if (delta_f !== undefined || f_max !== undefined || f_min) throw incompatibleOptions("frequencies", forms);
    return { frequencies };
  }
  if (delta_f === undefined || f_max === undefined) {
    throw new InputError("incomplete_grid", delta_f === undefined ? "delta_f" : "f_max", forms);
  }
  if (f_min && f_min > f_max)
    throw new InputError("out_of_range", "f_min", `f_min must be at most f_max, ${f_max} Hz.`);
  const grid = f_min ? { delta_f, f_max, f_min } : { delta_f, f_max };
  const count = frequencyCount(grid);
  if (count <= limit) return grid;
  const message = `The grid has ${count} points, and the limit is ${limit}. Give a delta_f of at least ${(f_max - (f_min ?? 0)) / (limit - 1)} Hz, or a lower f_max.`;
  throw new InputError("too_many_samples", "delta_f", message);
}

export function listFrequencies(given: Frequencies): Float64Array {
  if ("frequencies" in given) return Float64Array.from(given.frequencies);
  const { f_min = 0, delta_f } = given;
  const grid = new Float64Array(frequencyCount(given));
  for (let j = 0; j < grid.length; j++) grid[j] = f_min + j * delta_f;
  return grid;
}

export interface FrequencyRange {
  /** The smallest |f|, and the smallest that is not 0; Infinity if there is none. */
  readonly lowest: number;
  readonly lowestAboveZero: number;
  readonly highest: number;
}

export function frequencyRange(given: Frequencies): FrequencyRange {
  if ("delta_f" in given) {
    const { f_min = 0, delta_f } = given;
    const highest = f_min + (frequencyCount(given) - 1) * delta_f;
    return { lowest: f_min, lowestAboveZero: f_min || (highest > 0 ? delta_f : Infinity), highest };
  }
  const range = { lowest: Infinity, lowestAboveZero: Infinity, highest: 0 };
  for (const f of given.frequencies) {
    range.lowest = Math.min(range.lowest, Math.abs(f));
    range.highest = Math.max(range.highest, Math.abs(f));
    if (f !== 0) range.lowestAboveZero = Math.min(range.lowestAboveZero, Math.abs(f));
  }
  return range;
}
