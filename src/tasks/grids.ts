// The mismatch grid, as a kind of job and as one call of the library.
import { GRID_FORMATS, type Output } from "../../openapi/schemas/formats.js";
import { GridRequest, GridResultQuery, type GridResult } from "../../openapi/schemas/grids.js";
import type { Chunk } from "../chunks/chunk.js";
import { jsonPieces } from "../chunks/json-stream.js";
import { tableOf } from "../chunks/table.js";
import type { Limits } from "../common/limits.js";
import { isPlot, jsonAnswer, type Answer } from "../formats/answer.js";
import { encodeCsv, gridCsvLines } from "../formats/csv.js";
import type { CellResult } from "../grids/cell.js";
import { cellOfChunk, chunkCount, computeGrid, computeGridChunk, rowOfCell, rowWidth } from "../grids/chunks.js";
import { SAMPLED_CELLS } from "../grids/cost.js";
import { cellCount, requestedCells, resolveGrid, type Grid } from "../grids/grid.js";
import { assembleGrid, gridWarnings, lazyGridResult } from "../grids/result.js";
import { fingerprintOf, isSameGrid } from "./grid-fingerprint.js";
import type { JobKind } from "./job-kind.js";
import { operation, type Work } from "./operation.js";
import { pictureAnswer } from "./pictures.js";

export const gridJob: JobKind<typeof GridRequest, Grid> = {
  schema: GridRequest,
  query: GridResultQuery,
  formats: GRID_FORMATS,
  itemName: "cells",
  fileName: "mismatch",
  fingerprint: fingerprintOf,
  isSameJob: isSameGrid,
  plan(request, { catalogue, limits }) {
    const grid = resolveGrid(request, catalogue, limits);
    return { spec: grid, items: cellCount(grid), chunks: chunkCount(grid, limits) };
  },
  // An equation of state has to be solved, and a table of noise to be read.
  isQuickToPlan: (request) =>
    requestedCells(request) <= SAMPLED_CELLS &&
    [...request.stars, request.companion].every(({ eos }) => eos === undefined) &&
    request.noise_curves.every(({ name }) => name !== undefined),
  rowWidth,
  physicsVersion: ({ against }) => (against === "relativistic" ? "0.3" : "0.2"),
  computeChunk: computeGridChunk,
  warnings: gridWarnings,
  encodeText: ({ spec, table, warnings }, format) =>
    format === "csv" ? gridCsvLines(spec, table) : jsonPieces(lazyGridResult(spec, table, warnings)),
  async encodeFile({ spec, table, warnings }, output) {
    const { drawGrid } = await import("../plots/heat-maps.js");
    const format = output.format === "png" ? "png" : "svg";
    const picture = drawGrid(assembleGrid(spec, table, warnings), spec.noise.length, { ...output, format });
    return pictureAnswer(picture, format, gridJob.fileName);
  },
};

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
  compute: (grid, { limits }): GridResult => assembleGrid(grid, computeGrid(grid, limits)),
  encode: jsonAnswer,
});

/** It has its job's limits, and not those of the worker that happens to take it. */
export const gridChunk: Work<{ grid: Grid; chunk: Chunk; limits: Limits }, CellResult[]> = {
  compute: ({ grid, chunk, limits }) =>
    computeGridChunk(grid, chunk, limits).map(({ label, numbers }) => label ?? (numbers as number[])),
  encode: jsonAnswer,
};

/** `chunks` holds the JSON of each chunk, in order. */
export const gridResult: Work<{ grid: Grid; chunks: string[] }, Panels> = {
  compute: ({ grid, chunks }) => ({
    ...assembleGrid(
      grid,
      tableOf(
        chunks.flatMap((chunk, index) =>
          (JSON.parse(chunk) as CellResult[]).map((cell, place) =>
            rowOfCell(cellOfChunk({ index, count: chunks.length }, place), cell),
          ),
        ),
        rowWidth(grid),
      ),
    ),
    curves: grid.noise.length,
  }),
  encode: encodePanels,
};
