import { InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import { cellComputer, cellLength, type CellResult } from "./cell.js";
import { cellCount, type Grid } from "./grid.js";

/** Chunk `index` of `count` takes every count-th cell. So all chunks have a like mix of cheap and dear cells. */
export interface Chunk {
  readonly index: number;
  readonly count: number;
}

/** Rough seconds on one core. They decide only how a grid is split, and whether it is refused. */
const SECONDS = { cell: 1e-4, orbitContinuation: 3e-4, sampleAndCurve: 5e-8 };
/** Long enough to dwarf a trip through the queue, and short enough for a new job to get its turn soon. */
const CHUNK_SECONDS = 0.2;
const MAX_CHUNKS = 1000;
const MAX_CORE_HOURS = 2;
const PROBES = 32;
/** Multiples of this fall evenly on the grid, whatever its shape. */
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

function expectedSeconds(grid: Grid, limits: Limits): number {
  const cells = cellCount(grid);
  const probes = Array.from({ length: PROBES }, (_, j) =>
    cellLength(grid, Math.floor(((j * GOLDEN_RATIO) % 1) * cells), limits),
  );
  const samples = probes.reduce((sum, length) => sum + length) / PROBES;
  const setUp = SECONDS.cell + (grid.continuation === "orbit" ? SECONDS.orbitContinuation : 0);
  return cells * (setUp + samples * (1 + grid.noise.length) * SECONDS.sampleAndCurve);
}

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
