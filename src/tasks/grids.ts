// A mismatch grid: whole, or as the chunks that jobs and the `grid` command spread over threads.
import type { Output } from "../../openapi/schemas/formats.js";
import { GridRequest, type GridResult } from "../../openapi/schemas/grids.js";
import type { Limits } from "../common/limits.js";
import { isPlot, jsonAnswer, type Answer } from "../formats/answer.js";
import { encodeCsv } from "../formats/csv.js";
import type { CellResult } from "../grids/cell.js";
import { chunkCells, joinChunks, type Chunk } from "../grids/chunks.js";
import { resolveGrid, type Grid } from "../grids/grid.js";
import { assembleGrid } from "../grids/result.js";
import { operation, type Work } from "./operation.js";
import { pictureAnswer } from "./pictures.js";

/** `curves` panels belong to each star. */
type Panels = GridResult & { readonly curves: number };

async function encodePanels({ curves, ...result }: Panels, output: Output): Promise<Answer> {
  const { format } = output;
  const facts = { warnings: result.warnings };
  if (format === "csv") return { body: encodeCsv(result, curves), format, name: "mismatch", facts };
  if (!isPlot(format)) return jsonAnswer(result);
  const { drawGrid } = await import("../plots/heat-maps.js");
  return { ...(await pictureAnswer(drawGrid(result, curves, { ...output, format }), format, "mismatch")), facts };
}

export const mismatchGrid = operation({
  schema: GridRequest,
  resolve: (request, { catalogue, limits }) => resolveGrid(request, catalogue, limits),
  compute: (grid, { limits }) => assembleGrid(grid, chunkCells(grid, { index: 0, count: 1 }, limits)),
  encode: jsonAnswer,
});

/** It has its job's limits, and not those of the worker that happens to take it. */
export const gridChunk: Work<{ grid: Grid; chunk: Chunk; limits: Limits }, CellResult[]> = {
  compute: ({ grid, chunk, limits }) => chunkCells(grid, chunk, limits),
  encode: jsonAnswer,
};

/** `chunks` holds the JSON of each chunk, in order. */
export const gridResult: Work<{ grid: Grid; chunks: string[] }, Panels> = {
  compute: ({ grid, chunks }) => ({
    ...assembleGrid(grid, joinChunks(chunks.map((chunk) => JSON.parse(chunk)))),
    curves: grid.noise.length,
  }),
  encode: encodePanels,
};
