// How a grid is split into chunks, each of which one thread computes.
import { InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import { cellComputer, type CellResult } from "./cell.js";
import { expectedSeconds } from "./cost.js";
import { cellCount, type Grid } from "./grid.js";

/** Chunk `index` of `count` takes every count-th cell. So each has the same mix of short and long cells. */
export interface Chunk {
  readonly index: number;
  readonly count: number;
}

/** Long enough to dwarf a trip through the queue, and short enough for a new job to get its turn soon. */
const CHUNK_SECONDS = 0.2;
const MAX_CHUNKS = 1000;
const MAX_CORE_HOURS = 2;

export function chunkCount(grid: Grid, limits: Limits): number {
  const seconds = expectedSeconds(grid, limits);
  if (seconds > MAX_CORE_HOURS * 3600) {
    const message = `This grid would take about ${(seconds / 3600).toPrecision(2)} core hours, and one job may take ${MAX_CORE_HOURS}. Split it, or give a lower sample_rate or tighter orbits.`;
    throw new InputError("too_much_work", "semi_latus_rectum", message);
  }
  return Math.min(cellCount(grid), MAX_CHUNKS, Math.ceil(seconds / CHUNK_SECONDS));
}

export const chunkSize = (grid: Grid, { index, count }: Chunk): number => Math.ceil((cellCount(grid) - index) / count);

export function chunkCells(grid: Grid, chunk: Chunk, limits: Limits): CellResult[] {
  const compute = cellComputer(grid, limits);
  return Array.from({ length: chunkSize(grid, chunk) }, (_, j) => compute(chunk.index + j * chunk.count));
}

/** All cells by number, from all chunks in order. */
export function joinChunks(chunks: readonly CellResult[][]): CellResult[] {
  const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  return Array.from({ length }, (_, cell) => chunks[cell % chunks.length][Math.floor(cell / chunks.length)]);
}
