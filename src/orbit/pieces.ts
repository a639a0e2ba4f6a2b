// A quantity along one leg of the orbit as a polynomial in time on each arc, which can be sampled at any rate.
import { firstSampleFrom, type Sampling } from "../numerics/sampling.js";
import { withArrays } from "../numerics/workspace.js";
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

export interface PieceKernels {
  fitPieces(pieces: number, count: number): void;
  addPiece(piece: number, offset: number, slope: number, from: number, end: number, out: number): void;
}

/** Records of kernels/layout.ts, on loan from the kernels. */
export interface Pieces<Kernels = unknown> {
  readonly kernels: Kernels & PieceKernels;
  readonly table: Float64Array;
  readonly count: number;
  /** When the last one ends. */
  readonly end: number;
  /** Room for samples that are not in the kernels' memory. */
  readonly chunk: Float64Array;
}

/** Writes a quantity at each node of the arc at `records[arc]` into `values`, from index `first` on. */
export type NodeValues = (records: Float64Array, arc: number, values: Float64Array, first: number) => void;

const CHUNK = 2048;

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
  withArrays([count * PIECE_LENGTH, CHUNK], (kernels: Kernels & PieceKernels, [table, chunk]) => {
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
  const { BYTES_PER_ELEMENT } = table;
  let from = firstSampleFrom(table[PIECE_START], sampling, out.length);
  for (let index = 0; index < count; index++) {
    const piece = index * PIECE_LENGTH;
    const last = firstSampleFrom(
      index + 1 < count ? table[piece + PIECE_LENGTH + PIECE_START] : end,
      sampling,
      out.length,
    );
    const address = table.byteOffset + piece * BYTES_PER_ELEMENT;
    const offset = (sampling.epoch - table[piece + PIECE_START]) / table[piece + PIECE_HALF] - 1;
    const slope = 1 / (sampling.rate * table[piece + PIECE_HALF]);
    while (from < last) {
      const to = Math.min(last, from + CHUNK);
      if (out.buffer === table.buffer) {
        kernels.addPiece(address, offset, slope, from, to, out.byteOffset + from * BYTES_PER_ELEMENT);
      } else {
        chunk.set(out.subarray(from, to));
        kernels.addPiece(address, offset, slope, from, to, chunk.byteOffset);
        out.set(chunk.subarray(0, to - from), from);
      }
      from = to;
    }
  }
}
