// A noise curve from a user's file: a text table, or a LIGO_LW document.
import { InputError } from "../../common/input-error.js";
import type { NoiseTable } from "../../noise/curve.js";
import { noiseTable, type NoiseFileOptions } from "../../noise/table.js";
import { isNumber } from "./cells.js";
import { frequencyPlace, hertzPerUnit, isAxis, isFrequencyName } from "./frequency-column.js";
import { wordsOf } from "./header.js";
import { isXml, readLigoLw } from "./ligo-lw.js";
import { checkUnscaled, columnRequired, describeColumns, findColumn, readTable, type Table } from "./table.js";
import { badTable, readText, splitLines } from "./text-file.js";

/** A number that has lost digits of its exponent is larger than its neighbour by more than this. */
const LOST_EXPONENT = 1e10;
const FIELDS = { field: "body", kindField: "kind" };

const isFamiliar = (name: string): boolean =>
  isFrequencyName(name) || /^(?:asd|psd|strain|s?h|sn|[hlvke]\d)$/.test(wordsOf(name)[0] ?? "");

/** The places of the frequency and of the values. */
function choosePlaces(table: Table, { kind, column, frequency_column }: NoiseFileOptions): [number, number] {
  const given = findColumn(table, frequency_column, "frequency_column");
  const chosen = findColumn(table, column, "column");
  const frequency = given ?? frequencyPlace(table, chosen);
  const others = table.filled.filter((place) => place !== frequency);
  const curves = others.length > 1 ? others.filter((j) => table.sample(j).length > 0 && !isAxis(table, j)) : others;
  if (chosen === undefined && curves.length !== 1) {
    const reason = `The file has ${table.width} columns, so column must say which holds the ${kind}.`;
    throw columnRequired(table, "column", reason);
  }
  if (chosen === frequency) {
    throw new InputError("unknown_column", "column", `Column ${chosen + 1} is the frequency. Columns count from 1.`);
  }
  const curve = chosen ?? curves[0];
  if (isAxis(table, curve)) {
    const message = `Column ${curve + 1} holds row numbers or frequencies, not the ${kind}. ${describeColumns(table)}`;
    throw new InputError("unknown_column", "column", message);
  }
  return [frequency, curve];
}

/** The rows of one curve. Curves side by side may differ in length, so rows at each end may belong to others alone. */
function rowsOfCurve(table: Table, frequency: number, curve: number): [start: number, end: number] {
  const belongsToOthers = (row: number): boolean => {
    const cells = table.cells(row);
    return !cells[curve] && cells.some((cell, place) => place > 0 && place !== frequency && isNumber(cell));
  };
  let [start, end] = [0, table.lines.length];
  while (start < end && belongsToOthers(start)) start++;
  while (start < end && belongsToOthers(end - 1)) end--;
  return [start, end];
}

function readNoiseTable(text: readonly string[], options: NoiseFileOptions): NoiseTable {
  const table = readTable(text, isFamiliar);
  const [frequency, curve] = choosePlaces(table, options);
  const [start, end] = rowsOfCurve(table, frequency, curve);
  const [frequencies, values] = table.numbers([frequency, curve], start, end);
  checkUnscaled(table, frequency);
  const scale = hertzPerUnit(table, frequency, options.frequency_unit);
  const [before, last] = values.slice(-2);
  if (table.lines[end - 1] === text.length && before > 0 && last < Infinity && last > LOST_EXPONENT * before) {
    throw badTable(`Line ${text.length} seems cut short in its last number. Send the whole file, or end that line.`);
  }
  // Rounding undoes the product's last bit, so that 1.005 kHz is 1005 Hz.
  const hertz = scale === 1 ? frequencies : frequencies.map((f) => Number((f * scale).toPrecision(15)));
  const noise = noiseTable(hertz, values, options.kind, {
    ...FIELDS,
    row: (row) => `Line ${table.lines[start + row]}`,
  });
  checkUnscaled(table, curve);
  return noise;
}

/** Reads a file of either kind. `maxBytes` limits what gzip may expand to. A doubtful file gets an InputError. */
export function readNoiseFile(file: Uint8Array, options: NoiseFileOptions, maxBytes: number): NoiseTable {
  const text = readText(file, maxBytes);
  if (!isXml(text)) return readNoiseTable(splitLines(text), options);
  const { frequencies, values } = readLigoLw(text, options);
  return noiseTable(frequencies, values, options.kind, { ...FIELDS, row: (row) => `Row ${row + 1} of the array` });
}
