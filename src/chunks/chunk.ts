// A job is a list of items, such as the cells of a grid, split into chunks. One thread computes one chunk at a time.

/** Chunk `index` of `count`. The kind of job decides which items that means. */
export interface Chunk {
  readonly index: number;
  readonly count: number;
  /** What this chunk alone needs to know, such as its rows of a population. */
  readonly input?: Uint8Array;
}

/** The result for one item. */
export interface Row {
  /** The item's place in the job's result, from 0. */
  readonly item: number;
  /** Numbers that are missing at the end count as NaN, which stands for "no value". */
  readonly numbers: ArrayLike<number>;
  /** A text that many rows share, such as the code of the reason for having no numbers. */
  readonly label?: string;
  /** Explanations by code. For each code the result keeps that of the first item. */
  readonly messages?: Readonly<Record<string, string>>;
}

/** Long enough to dwarf a trip through the queue, and short enough for a new job to get its turn soon. */
const CHUNK_SECONDS = 0.2;
/** A chunk is read and written in one piece, while other requests wait for the same connection to the store. */
export const CHUNK_BYTES = 2 ** 17;
/** Each chunk adds to the time that a submission takes. */
const MAX_CHUNKS = 1000;

/**
 * How many chunks a job should have.
 * @param seconds the job's expected time on one core
 * @param numbers how many numbers its rows hold in all
 * @param most how many parts it can be split into
 */
export function chunkCountFor(seconds: number, numbers: number, most: number): number {
  const wanted = Math.max(seconds / CHUNK_SECONDS, (numbers * Float64Array.BYTES_PER_ELEMENT) / CHUNK_BYTES);
  return Math.max(1, Math.min(most, MAX_CHUNKS, Math.ceil(wanted)));
}
