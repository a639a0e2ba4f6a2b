// A user's rows as a noise curve. The one-sided PSD is the square of the ASD: S(f) = ASD(f)².
import { InputError } from "../common/input-error.js";
import { MAX_GAPS, MAX_HERTZ } from "../common/limits.js";
import type { Band, NoiseTable } from "./curve.js";

export type NoiseKind = "asd" | "psd";

/** What the user says of a file. A column is given by its name, or by its number from 1. */
export interface NoiseFileOptions {
  readonly kind: NoiseKind;
  readonly column?: string;
  readonly frequency_column?: string;
  readonly frequency_unit?: "Hz" | "kHz";
}

/** Where a table came from, so that an error can name its field, and a row by its index or its line. */
export interface Origin {
  readonly field: string;
  readonly kindField: string;
  row(index: number): string;
}

/** Every detector's best ASD lies in this range, and its best PSD below it. */
const LIKELY_ASD = { min: 1e-30, max: 1e-15 };
/** Within this range, products of noise weights neither overflow nor underflow. */
const USABLE_ASD = { min: 1e-40, max: 1e40 };

/** An ASD above this, that rises by such a factor from one row to the next, is no detector's noise. */
const FILLER = { leastAsd: 1e-12, leastJump: 1e6 };

/**
 * Marks the rows that a program has filled with a huge value where it had no data, as BayesWave does with 1. Such a run
 * of rows starts with a jump, which tells it from the smooth rise of seismic noise.
 */
function fillerRows(values: readonly number[], kind: NoiseKind): boolean[] {
  const asd = kind === "asd" ? values : values.map(Math.sqrt);
  const isFiller = values.map(() => false);
  const rows = [...values.keys()].filter((row) => asd[row] > 0 && asd[row] < Infinity);
  for (const order of [rows, rows.toReversed()]) {
    for (let j = 1; j < order.length; j++) {
      const [row, before] = [order[j], order[j - 1]];
      const jumps = asd[before] <= LIKELY_ASD.max && asd[row] > FILLER.leastJump * asd[before];
      isFiller[row] ||= asd[row] > FILLER.leastAsd && (jumps || isFiller[before]);
    }
  }
  return isFiller;
}

function checkKind(best: number, kind: NoiseKind, { kindField }: Origin): void {
  const other = kind === "asd" ? best < LIKELY_ASD.min : best >= LIKELY_ASD.min && best <= LIKELY_ASD.max;
  if (!other) return;
  const [what, instead] = kind === "asd" ? ["a PSD (1/Hz)", "psd"] : ["an ASD (1/√Hz)", "asd"];
  const message = `The smallest value, ${best.toPrecision(3)}, is that of ${what}. Give the curve as ${instead}.`;
  throw new InputError("wrong_noise_kind", kindField, message);
}

/**
 * Checks a user's rows and puts them in rising order. A row at 0 Hz is dropped. Zero, infinity, NaN and filler mean
 * no data: at an end they shorten the curve, and inside it they leave a gap.
 */
export function noiseTable(frequencies: number[], values: number[], kind: NoiseKind, origin: Origin): NoiseTable {
  const refuse = (message: string): InputError => new InputError("bad_noise_curve", origin.field, message);
  const rows = [...frequencies.keys()];
  if (frequencies[0] <= MAX_HERTZ && frequencies[0] > frequencies[rows.length - 1]) rows.reverse();
  const isFiller = fillerRows(values, kind);
  const frequency: number[] = [];
  const asd: number[] = [];
  const gaps: Band[] = [];
  let [previous, missing, best] = [-1, false, Infinity];
  for (const row of rows) {
    const [f, value] = [frequencies[row], values[row]];
    if (!(f === 0 || (f >= 1e-9 && f <= MAX_HERTZ))) {
      throw refuse(`${origin.row(row)}: ${f} is no frequency. Give hertz, from 1e-9 to ${MAX_HERTZ}.`);
    }
    if (previous >= 0 && f <= frequencies[previous]) {
      if (f === frequencies[previous] && Object.is(value, values[previous])) continue;
      throw refuse(`${origin.row(row)}: ${f} Hz repeats or is out of order. Give each frequency once, and sort them.`);
    }
    previous = row;
    if (value < 0)
      throw refuse(`${origin.row(row)}: ${value} is negative. Give the ${kind} itself, not its logarithm.`);
    if (f === 0 || value === 0 || !Number.isFinite(value) || isFiller[row]) {
      missing = true;
      continue;
    }
    if (missing && frequency.length > 0) gaps.push({ f_low: frequency[frequency.length - 1], f_high: f });
    missing = false;
    best = Math.min(best, value);
    frequency.push(f);
    asd.push(kind === "asd" ? value : Math.sqrt(value));
  }
  if (frequency.length < 2) throw refuse("A curve needs at least two rows with a positive frequency and value.");
  if (gaps.length > MAX_GAPS)
    throw refuse(`The curve has ${gaps.length} gaps with no data, and the limit is ${MAX_GAPS}.`);
  checkKind(best, kind, origin);
  const wild = asd.findIndex((value) => value < USABLE_ASD.min || value > USABLE_ASD.max);
  if (wild >= 0) {
    const row = origin.row(frequencies.indexOf(frequency[wild]));
    throw refuse(
      `${row}: the ASD must lie from ${USABLE_ASD.min} to ${USABLE_ASD.max}. Give 0 where there is no data.`,
    );
  }
  return gaps.length > 0 ? { frequency, asd, gaps } : { frequency, asd };
}
