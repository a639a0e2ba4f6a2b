// A survey's table as JSON and as CSV, made piece by piece so that a million rows never stand in memory as text.
import { LazyList } from "../chunks/json-stream.js";
import type { SurveyTable } from "../surveys/table.js";
import { numberCell } from "./csv.js";

/** The `columns` of the JSON answer. */
export function lazyColumns({ rowCount, numbers, texts }: SurveyTable): Record<string, Float64Array | LazyList> {
  const lists = Object.entries(texts).map(([name, { labels, indices }]) => [
    name,
    new LazyList(rowCount, (row) => labels[indices[row]]),
  ]);
  return { ...numbers, ...Object.fromEntries(lists) };
}

/** A header, and a line for each point. A null is an empty cell. No text is a user's, so none needs quotes. */
export function* surveyCsvLines({ rowCount, numbers, texts }: SurveyTable): Generator<string> {
  const [numberColumns, textColumns] = [Object.values(numbers), Object.values(texts)];
  yield `${Object.keys({ ...numbers, ...texts }).join(",")}\n`;
  for (let row = 0; row < rowCount; row++) {
    let line = "";
    for (const column of numberColumns) line += `${numberCell(column[row])},`;
    yield `${line}${textColumns.map(({ labels, indices }) => labels[indices[row]]).join(",")}\n`;
  }
}
