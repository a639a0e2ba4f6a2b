// A quantity along one leg of the orbit as a polynomial in time on each arc, which can be sampled at any rate.
import { firstSampleFrom, type Sampling } from "../numerics/sampling.js";
import { CHUNK_LENGTH, updateInChunks, withArrays } from "../numerics/workspace.js";
import {
  ARC_DURATION,
  ARC_LENGTH,
  ARC_START,
  ARC_X,
  NODES,
  PIECE_HALF,
  PIECE_LENGTH,
  PIECE_START,
  PIECE_TERMS,
  PIECE_X,
} from "./kernels/layout.js";
import type { Leg } from "./trajectory.js";

interface PieceKernels {
  fitPieces(pieces: number, count: number): void;
  addPiece(piece: number, offset: number, slope: number, from: number, end: number, out: number): void;
}

/** One polynomial for each arc, in the layout of kernels/layout.ts. The arrays are on loan from the kernels. */
export interface Pieces<Kernels = unknown> {
  readonly kernels: Kernels & PieceKernels;
  readonly table: Float64Array;
  readonly count: number;
  /** The time at which the last piece ends. */
  readonly end: number;
  /** Samples that are not in the kernels' memory pass through this array. */
  readonly chunk: Float64Array;
}

/** Writes a quantity at each node of the arc at `records[arc]` into `values`, from index `first` on. */
export type NodeValues = (records: Float64Array, arc: number, values: Float64Array, first: number) => void;

/** Lends `work` the polynomials through a quantity, on the leg's first arc and all others that start by `latest`. */
export function withPieces<Kernels>(
  { records, origin, end }: Leg,
  latest: number,
  quantity: NodeValues,
  work: (pieces: Pieces<Kernels>) => void,
): void {
  const startOf = (index: number): number =>
    index * ARC_LENGTH < records.length ? origin + records[index * ARC_LENGTH + ARC_START] : end;
  let count = 1;
  while (count * ARC_LENGTH < records.length && startOf(count) <= latest) count++;
  withArrays([count * PIECE_LENGTH, CHUNK_LENGTH], (kernels: Kernels & PieceKernels, [table, chunk]) => {
    for (let index = 0; index < count; index++) {
      const arc = index * ARC_LENGTH;
      const piece = index * PIECE_LENGTH;
      table[piece + PIECE_START] = startOf(index);
      table[piece + PIECE_HALF] = Math.abs(records[arc + ARC_DURATION]) / 2;
      for (let j = 0; j < NODES; j++) table[piece + PIECE_X + j] = records[arc + ARC_X + j];
      quantity(records, arc, table, piece + PIECE_TERMS);
    }
    kernels.fitPieces(table.byteOffset, count);
    work({ kernels, table, count, end: startOf(count), chunk });
  });
}

/** Adds each polynomial to the samples that fall on its arc. */
export function addPieces({ kernels, table, count, end, chunk }: Pieces, sampling: Sampling, out: Float64Array): void {
  let first = firstSampleFrom(table[PIECE_START], sampling, out.length);
  for (let index = 0; index < count; index++) {
    const piece = index * PIECE_LENGTH;
    const endTime = index + 1 < count ? table[piece + PIECE_LENGTH + PIECE_START] : end;
    const next = Math.max(first, firstSampleFrom(endTime, sampling, out.length));
    const record = table.byteOffset + piece * table.BYTES_PER_ELEMENT;
    const offset = (sampling.epoch - table[piece + PIECE_START]) / table[piece + PIECE_HALF] - 1;
    const slope = 1 / (sampling.rate * table[piece + PIECE_HALF]);
    updateInChunks(out, first, next, chunk, false, (from, to, address) =>
      kernels.addPiece(record, offset, slope, from, to, address),
    );
    first = next;
  }
}
