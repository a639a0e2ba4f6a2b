// How a grid is split into chunks, and its cells as the rows of a result table.
import { chunkCountFor, type Chunk, type Row } from "../chunks/chunk.js";
import { tableOf, type ResultTable } from "../chunks/table.js";
import { InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import { cellComputer } from "./cell.js";
import type { CellResult } from "./comparison.js";
import { expectedSeconds } from "./cost.js";
import { cellCount, type Grid } from "./grid.js";

const MAX_CORE_HOURS = 2;

/** The places of a cell's numbers in its row. There is a mismatch for each noise curve. */
export const COLUMNS = { amplitudeRatio: 0, residual: 1, firstMismatch: 2 };

export const rowWidth = (grid: Grid): number => COLUMNS.firstMismatch + grid.noise.length;

/** Refuses a grid that is too much work. */
export function chunkCount(grid: Grid, limits: Limits): number {
  const seconds = expectedSeconds(grid, limits);
  if (seconds > MAX_CORE_HOURS * 3600) {
    const message = `This grid would take about ${(seconds / 3600).toPrecision(2)} core hours, and one job may take ${MAX_CORE_HOURS}. Split it, or give a lower sample_rate or tighter orbits.`;
    throw new InputError("too_much_work", "semi_latus_rectum", message);
  }
  return chunkCountFor(seconds, cellCount(grid) * rowWidth(grid), cellCount(grid));
}

/** A chunk takes every count-th cell, so that each has the same mix of short and long cells. */
export const cellOfChunk = ({ index, count }: Chunk, place: number): number => index + place * count;

/** A skipped cell has the code of its reason as its label. */
export const rowOfCell = (item: number, cell: CellResult): Row =>
  typeof cell === "string" ? { item, numbers: [], label: cell } : { item, numbers: cell };

export function computeGridChunk(grid: Grid, chunk: Chunk, limits: Limits): Row[] {
  const compute = cellComputer(grid, limits);
  const length = Math.ceil((cellCount(grid) - chunk.index) / chunk.count);
  const cells = Array.from({ length }, (_, place) => cellOfChunk(chunk, place));
  return cells.map((cell) => rowOfCell(cell, compute(cell)));
}

/** All cells, on this thread. */
export const computeGrid = (grid: Grid, limits: Limits): ResultTable =>
  tableOf(computeGridChunk(grid, { index: 0, count: 1 }, limits), rowWidth(grid));
