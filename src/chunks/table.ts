// The rows of all chunks of a job, put back in the order of their items.
import type { Row } from "./chunk.js";
import { gatherRows, keepFirstMessage, type ChunkRows, type FirstMessages } from "./packing.js";

/** Plain data. Its arrays lie in shared memory, so a thread reads them without a copy. */
export interface ResultTable {
  /** A column for each number of a row, indexed by item. NaN stands for "no value". */
  readonly columns: readonly Float64Array[];
  /** Each item's label, as an index into `labels`. The empty label has index 0. */
  readonly labelIndex: Int32Array;
  readonly labels: string[];
  readonly messages: FirstMessages;
  /** How many items each version of the physics computed. */
  readonly itemsByPhysics: Record<string, number>;
}

/** A table to add chunks to. Its memory is not touched before that. */
export function emptyTable(items: number, width: number): ResultTable {
  const columnBytes = items * Float64Array.BYTES_PER_ELEMENT;
  const memory = new SharedArrayBuffer(width * columnBytes + items * Int32Array.BYTES_PER_ELEMENT);
  return {
    columns: Array.from({ length: width }, (_, column) => new Float64Array(memory, column * columnBytes, items)),
    labelIndex: new Int32Array(memory, width * columnBytes, items),
    labels: [""],
    messages: {},
    itemsByPhysics: {},
  };
}

/**
 * Chunks may come in any order, each once. Neighbouring chunks fill the same lines of the processor's cache, so adding
 * several at a time, column by column, is quicker.
 */
export function addChunks(table: ResultTable, chunks: readonly ChunkRows[]): void {
  for (const [place, column] of table.columns.entries()) {
    for (const { items, numbers } of chunks) {
      const width = numbers.length / items.length;
      for (let row = 0; row < items.length; row++)
        column[items[row]] = place < width ? numbers[row * width + place] : NaN;
    }
  }
  for (const { items, labelIndex, labels, messages, physics } of chunks) {
    for (const label of labels) if (!table.labels.includes(label)) table.labels.push(label);
    const inTable = labels.map((label) => table.labels.indexOf(label));
    for (let row = 0; row < items.length; row++) table.labelIndex[items[row]] = inTable[labelIndex[row]];
    for (const code in messages) keepFirstMessage(table.messages, code, ...messages[code]);
    table.itemsByPhysics[physics] = (table.itemsByPhysics[physics] ?? 0) + items.length;
  }
}

/** The table of a job that was computed in one piece. */
export function tableOf(rows: readonly Row[], width: number): ResultTable {
  const table = emptyTable(rows.length, width);
  addChunks(table, [gatherRows(rows, width, "")]);
  return table;
}

export const labelOf = ({ labels, labelIndex }: ResultTable, item: number): string => labels[labelIndex[item]];

/** The text for each code, in the order in which the items first give them. */
export const messagesOf = ({ messages }: ResultTable): Record<string, string> =>
  Object.fromEntries(
    Object.entries(messages)
      .sort(([codeA, [a]], [codeB, [b]]) => a - b || (codeA < codeB ? -1 : 1))
      .map(([code, [, text]]) => [code, text]),
  );
