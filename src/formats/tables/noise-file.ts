// A noise curve from a user's file: a text table, or a LIGO_LW document.
import type { NoiseFileQuery } from "../../../openapi/schemas/noise-curves.js";
import { InputError } from "../../common/input-error.js";
import type { NoiseTable } from "../../noise/curve.js";
import { noiseTable } from "../../noise/table.js";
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
function choosePlaces(table: Table, { kind, column, frequency_column }: NoiseFileQuery): [number, number] {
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

/** Curves side by side may differ in length. This one's rows lack those at each end where only others have values. */
function extent(table: Table, frequency: number, curve: number): [start: number, end: number] {
  const belongsToOthers = (row: number): boolean => {
    const cells = table.cells(row);
    return !cells[curve] && cells.some((cell, place) => place > 0 && place !== frequency && isNumber(cell));
  };
  let [start, end] = [0, table.lines.length];
  while (start < end && belongsToOthers(start)) start++;
  while (start < end && belongsToOthers(end - 1)) end--;
  return [start, end];
}

function readNoiseTable(text: readonly string[], query: NoiseFileQuery): NoiseTable {
  const table = readTable(text, isFamiliar);
  const [frequency, curve] = choosePlaces(table, query);
  const [start, end] = extent(table, frequency, curve);
  const [frequencies, values] = table.numbers([frequency, curve], start, end);
  checkUnscaled(table, frequency);
  const scale = hertzPerUnit(table, frequency, query.frequency_unit);
  const [before, last] = values.slice(-2);
  if (table.lines[end - 1] === text.length && before > 0 && last < Infinity && last > LOST_EXPONENT * before) {
    throw badTable(`Line ${text.length} seems cut short in its last number. Send the whole file, or end that line.`);
  }
  // Rounding undoes the product's last bit, so that 1.005 kHz is 1005 Hz.
  const hertz = scale === 1 ? frequencies : frequencies.map((f) => Number((f * scale).toPrecision(15)));
  const noise = noiseTable(hertz, values, query.kind, { ...FIELDS, row: (row) => `Line ${table.lines[start + row]}` });
  checkUnscaled(table, curve);
  return noise;
}

export function readNoiseFile(file: Uint8Array, query: NoiseFileQuery, maxBytes: number): NoiseTable {
  const text = readText(file, maxBytes);
  if (!isXml(text)) return readNoiseTable(splitLines(text), query);
  const { frequencies, values } = readLigoLw(text, query);
  return noiseTable(frequencies, values, query.kind, { ...FIELDS, row: (row) => `Row ${row + 1} of the array` });
}
