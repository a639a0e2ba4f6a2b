import type { NoiseFileQuery } from "../../../openapi/schemas/noise-curves.js";
import type { NoiseTable } from "../../noise/curve.js";
import { noiseTable } from "../../noise/table.js";
import { InputError } from "../../common/input-error.js";
import { describeColumns, readTable, withoutUnit, type Table } from "./table.js";
import { badTable } from "./text-file.js";

const FREQUENCY_NAME = /^f(req(uency)?)?([_ ]hz)?$/;

/** The column that the header calls so, or else the first. An unnamed first column is likely a row number. */
function frequencyPlace(table: Table, given?: string): number {
  if (given !== undefined) return table.find(given, "frequency_column");
  const named = table.names.findIndex((name) => FREQUENCY_NAME.test(withoutUnit(name)));
  if (named >= 0 || table.names[0] !== "") return Math.max(0, named);
  const message = `The first column does not look like the frequency, so frequency_column is needed. ${describeColumns(table)}`;
  throw new InputError("column_required", "frequency_column", message);
}

export function readNoiseFile(
  file: Uint8Array,
  { kind, column, frequency_column }: NoiseFileQuery,
  maxBytes: number,
): NoiseTable {
  const table = readTable(file, maxBytes);
  const frequency = frequencyPlace(table, frequency_column);
  const frequencies = table.numbers(frequency);
  if (column === undefined && table.width > 2) {
    const message = `The file has ${table.width} columns, so column must say which holds the ${kind}. ${describeColumns(table)}`;
    throw new InputError("column_required", "column", message);
  }
  const place = column === undefined ? 1 - frequency : table.find(column, "column");
  if (place === frequency) {
    throw new InputError("unknown_column", "column", `Column ${place + 1} is the frequency. Columns count from 1.`);
  }
  if (/[kM]Hz/.test(table.names[frequency] ?? ""))
    throw badTable("The header's frequency is not in hertz. Convert that column.");
  const origin = { field: "body", kindField: "kind", row: (index: number) => `Line ${table.lines[index]}` };
  return noiseTable(frequencies, table.numbers(place), kind, origin);
}
