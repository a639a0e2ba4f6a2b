// Which column of a noise table holds a curve's frequencies, and in what unit.
import { InputError } from "../../common/input-error.js";
import type { NoiseFileOptions } from "../../noise/table.js";
import { INDEX_NAME, wordsOf } from "./header.js";
import { columnRequired, isOrdered, type Table } from "./table.js";
import { badTable, shortened } from "./text-file.js";

const FREQUENCY_WORD = /^(?:f|nu|ν|fr[eé]?q\p{L}*|frecuencia|f[kmg]?hz)\d*$/u;
const UNIT_WORD = /^(?:in|[kmg]|kilo|\p{L}{0,5}(?:hz|hertz))$/u;
/** Values of noise lie far below this, and frequencies above. */
const LEAST_FREQUENCY = 1e-9;

/** No curve that is of use for an f-mode ends below this, in hertz, and every such curve does in kilohertz. */
const LEAST_TOP = 100;

const PREFIXED_HERTZ = "(?:kilo|mega|giga|tera|milli|micro|nano|deci|centi|[kmgtµμundc])[ _-]?(?:hz|hertz)";
const NOT_HERTZ = `${PREFIXED_HERTZ}|rad(?:ians?)?(?![a-z])|rpm|kc(?:ps|/s)|(?:/|per )(?:ms|min|h|hr|hour|d|day|yr|year)\\b|(?:ms|yr|day)\\^?[({]?[-⁻]`;
const OTHER_UNIT = new RegExp(
  `(?<![a-z])(?:${NOT_HERTZ})|/(?:ms|min|hr?|day|yr)\\b|^(?:omega|ω|angular|period|wavelength)`,
  "i",
);
/** This matches "frequency in kHz", "f [kHz]" or "Units: kHz", but neither "2 kHz" nor "high frequency (kHz)". */
const UNIT_IN_A_NOTE = new RegExp(
  `(?<![a-z]|(?:high|low)[ -])(?:f|fr[eé]?q[a-z]{0,8}|units?|col(?:umn)?.?1|first column)(?:[\\s_:=/([,]{1,4}(?:are|is|given|measured|expressed|in|units?|of|values|column|axis)){0,4}[\\s_:=/([,]{1,4}(?:${NOT_HERTZ})`,
  "i",
);

/** The words of a name that are neither "frequency" nor a unit, such as the detector in f_H1. */
const qualifiers = (name: string): string[] =>
  wordsOf(name).filter((word) => !FREQUENCY_WORD.test(word) && !UNIT_WORD.test(word));

export function isFrequencyName(name: string): boolean {
  const others = qualifiers(name);
  const isProse = others.length > 2 || others.some((word) => /^(?:high|low|for|at|the)$/.test(word));
  return !isProse && wordsOf(name).some((word) => FREQUENCY_WORD.test(word));
}

/** The unit in a name: "Hz", "kHz", "other", or undefined if it has none. A quantity such as "2 kHz" is no unit. */
function unitOf(name: string): string | undefined {
  const text = name.replace(/(?<![a-z\d])\d[\d.]{0,9} ?[a-z]{0,5}hz/gi, "").replace(/^(?:frequency|freq|f)/i, "$& ");
  const unit = OTHER_UNIT.exec(text)?.[0];
  if (unit !== undefined) return /^k(?:ilo)?.?(?:hz|hertz)$/i.test(unit) ? "kHz" : "other";
  return /hz|hertz/i.test(text) ? "Hz" : undefined;
}

function looksLikeFrequency(table: Table, place: number): boolean {
  const values = table.sample(place);
  return values.filter((value) => value >= LEAST_FREQUENCY).length >= Math.max(1, values.length / 2);
}

/** Whether a column holds row numbers or frequencies, by its header and its numbers alike. */
export function isAxis(table: Table, place: number): boolean {
  const name = table.names.at(place);
  if (name === undefined || table.doubtful) return false;
  return INDEX_NAME.test(name) ? table.countsRows(place) : isFrequencyName(name) && looksLikeFrequency(table, place);
}

/** Picks among several columns of frequencies: the one that heads the curve's group, or else the one in hertz. */
function amongSeveral({ names, filled }: Table, named: number[], curve: number): number | undefined {
  const apart = named.every((place) => !named.includes(place + 1));
  if (apart && named.at(-1) !== filled.at(-1)) return named.findLast((place) => place < curve);
  const inHertz = named.filter((place) => (unitOf(names[place]) ?? "Hz") === "Hz");
  const alike = new Set(named.map((place) => String(qualifiers(names[place])))).size === 1;
  return !apart && alike && inHertz.length === 1 ? inHertz[0] : undefined;
}

/**
 * The column that the header calls the frequency, or else the first. Where a row number or another curve's frequencies
 * could be taken for it, the user is asked. `curve` is the place of the values, if that is known.
 */
export function frequencyPlace(table: Table, curve?: number): number {
  const { names, filled } = table;
  const ask = (reason: string): InputError =>
    columnRequired(table, "frequency_column", `${reason}, so frequency_column is needed.`);
  const plausible = filled.filter((place) => looksLikeFrequency(table, place));
  const named = plausible.filter((place) => isFrequencyName(names[place] ?? ""));
  if (named.length > 1 && curve !== undefined && !named.includes(curve)) {
    const place = amongSeveral(table, named, curve);
    if (place === undefined) throw ask("Several columns hold frequencies");
    return place;
  }
  const place = named.find((other) => other === curve) ?? named.at(0) ?? filled[0];
  const rivals = plausible.filter((other) => other !== place && other !== curve && isOrdered(table.sample(other)));
  const namedAsIndex = place in names && !table.doubtful && INDEX_NAME.test(names[place]);
  if (named.length === 0 && (namedAsIndex || (table.countsRows(0) && rivals.length > 0 && curve !== undefined))) {
    throw ask("The first column does not look like the frequency");
  }
  const between = rivals.filter((other) => curve !== undefined && other > place && other < curve);
  const rival = between.find((other) => named.length === 0 || !plausible.includes(other - 1));
  if (rival !== undefined) throw ask(`Columns ${place + 1} and ${rival + 1} could each be the frequency`);
  return place;
}

/** The unit that the column's header gives, or that stands in the cell beside its numbers. */
function statedUnit(table: Table, place: number): string | undefined {
  const name = table.names[place] ?? "";
  // A comment such as "kHz detector" is no header over numbers that would reach megahertz.
  const isRemark = table.doubtful && Math.max(...table.sample(place)) >= 1000;
  const isSentence = name.split(/[([]/)[0].trim().split(" ").length > 2 && !isFrequencyName(name);
  const beside = table.cells(0)[place + 1] ?? "";
  const inName = isRemark || isSentence ? undefined : unitOf(name);
  return inName ?? (/^\S{2,9}$/.test(beside) ? unitOf(beside) : undefined);
}

/** The words of the file that put the unit in doubt. If the column ends very low, so does any mention of another unit. */
function doubtingWords(table: Table, place: number): string | undefined {
  // The full stop keeps a phrase from running on into the next line.
  const notes = table.notes.join(".\n");
  const remark = UNIT_IN_A_NOTE.exec(notes)?.[0];
  if (remark !== undefined || Math.max(...table.sample(place)) >= LEAST_TOP) return remark;
  const bracket = table.doubtful ? undefined : /[([](?!1\/s|s\W*1).*/.exec(table.names[place] ?? "")?.[0];
  return bracket ?? /k(?:ilo)?.?(?:hz|hertz)/i.exec(notes)?.[0];
}

/** The hertz in one unit of the column. A file that is not in hertz needs the user's word. */
export function hertzPerUnit(table: Table, place: number, asked: NoiseFileOptions["frequency_unit"]): number {
  const stated = statedUnit(table, place);
  if (asked !== undefined && stated !== undefined && stated !== asked) {
    const message = `The file gives column ${place + 1} another unit than ${asked}. Mend the one that is wrong; the frequency must be in Hz or kHz.`;
    throw new InputError("contradictory_units", "frequency_unit", message);
  }
  if (asked !== undefined) return asked === "kHz" ? 1000 : 1;
  if (stated === "Hz") return 1;
  if (stated !== undefined) {
    const remedy = stated === "kHz" ? "Send frequency_unit=kHz, or convert" : "Convert";
    throw badTable(`The header's frequency is not in hertz. ${remedy} that column.`);
  }
  const remark = doubtingWords(table, place);
  if (remark === undefined) return 1;
  throw badTable(
    `The file says "${shortened(remark)}", so its frequency may not be in hertz. Send frequency_unit=Hz or kHz, or convert that column.`,
  );
}
