// The bytes of a computed chunk. Stores hold them, so a change here is a change of the job format.
//
// All is little-endian: the count of rows and their width as two uint32; the rows' numbers as doubles; and the rest,
// deflated. That rest is two int32 for each row, the step from the item before and its label's index, and then JSON.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import type { Row } from "./chunk.js";

const HEAD_BYTES = 8;
/** The most that a row takes beside its numbers, once deflated, and that a chunk's labels and messages are expected to. */
const EXTRA_BYTES = { row: 5, chunk: 2048 };

/** For each code, the first item that explains it, and its text. */
export type FirstMessages = Record<string, readonly [item: number, text: string]>;

/** The rows of one chunk, as arrays. */
export interface ChunkRows {
  readonly items: Int32Array;
  /** Row after row. */
  readonly numbers: Float64Array;
  /** Each row's label, as an index into `labels`. */
  readonly labelIndex: Int32Array;
  readonly labels: string[];
  readonly messages: FirstMessages;
  /** The version of the physics that computed them. */
  readonly physics: string;
}

/** A little more than the packed chunks of a job take together. */
export const packedBytes = (items: number, width: number, chunks: number): number =>
  items * (width * Float64Array.BYTES_PER_ELEMENT + EXTRA_BYTES.row) + chunks * EXTRA_BYTES.chunk;

export function keepFirstMessage(messages: FirstMessages, code: string, item: number, text: string): void {
  if (!Object.hasOwn(messages, code) || item < messages[code][0]) messages[code] = [item, text];
}

export function gatherRows(rows: readonly Row[], width: number, physics: string): ChunkRows {
  const [items, labelIndex] = [new Int32Array(rows.length), new Int32Array(rows.length)];
  const numbers = new Float64Array(rows.length * width).fill(NaN);
  const labels = new Map<string, number>();
  const messages: FirstMessages = {};
  for (const [index, row] of rows.entries()) {
    const { item, label = "" } = row;
    items[index] = item;
    numbers.set(row.numbers, index * width);
    if (!labels.has(label)) labels.set(label, labels.size);
    labelIndex[index] = labels.get(label) as number;
    for (const code in row.messages) keepFirstMessage(messages, code, item, row.messages[code]);
  }
  return { items, numbers, labelIndex, labels: [...labels.keys()], messages, physics };
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** A copy of some bytes in a buffer of its own, which is aligned for any typed array. */
const copyOf = (bytes: Uint8Array, from: number, to: number): ArrayBuffer =>
  new Uint8Array(bytes.subarray(from, to)).buffer;

/** The result is alone in its buffer, so that it can move between threads. */
export function packChunk({ items, numbers, labelIndex, ...texts }: ChunkRows): Uint8Array {
  const head = Uint32Array.of(items.length, numbers.length / Math.max(1, items.length));
  const steps = items.map((item, row) => item - (row > 0 ? items[row - 1] : 0));
  const rest = deflateRawSync(Buffer.concat([bytesOf(steps), bytesOf(labelIndex), Buffer.from(JSON.stringify(texts))]));
  return new Uint8Array(Buffer.concat([bytesOf(head), bytesOf(numbers), rest]));
}

export const rowCount = (packed: Uint8Array): number => new Uint32Array(copyOf(packed, 0, HEAD_BYTES))[0];

export function unpackChunk(packed: Uint8Array): ChunkRows {
  const [count, width] = new Uint32Array(copyOf(packed, 0, HEAD_BYTES));
  const restStart = HEAD_BYTES + count * width * Float64Array.BYTES_PER_ELEMENT;
  const rest = inflateRawSync(packed.subarray(restStart));
  const textStart = 2 * count * Int32Array.BYTES_PER_ELEMENT;
  const integers = new Int32Array(copyOf(rest, 0, textStart));
  for (let row = 1; row < count; row++) integers[row] += integers[row - 1];
  return {
    items: integers.subarray(0, count),
    numbers: new Float64Array(copyOf(packed, HEAD_BYTES, restStart)),
    labelIndex: integers.subarray(count),
    ...JSON.parse(rest.toString("utf8", textStart)),
  };
}
