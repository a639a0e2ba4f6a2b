// The mismatch grid, as a kind of job and as one call of the library.
import { GRID_FORMATS } from "../../openapi/schemas/formats.js";
import { GridRequest, GridResultQuery, type GridResult } from "../../openapi/schemas/grids.js";
import { jsonPieces } from "../chunks/json-stream.js";
import { jsonAnswer } from "../formats/answer.js";
import { gridCsvLines } from "../formats/csv.js";
import { chunkCount, computeGrid, computeGridChunk, rowWidth } from "../grids/chunks.js";
import { SAMPLED_CELLS } from "../grids/cost.js";
import { cellCount, requestedCells, resolveGrid, type Grid } from "../grids/grid.js";
import { assembleGrid, gridWarnings, lazyGridResult } from "../grids/result.js";
import { fingerprintOf, isSameGrid } from "./grid-fingerprint.js";
import type { JobKind } from "./job-kind.js";
import { operation } from "./operation.js";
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
    const { drawGrid } = await import("../plots/grids.js");
    const format = output.format === "png" ? "png" : "svg";
    const picture = drawGrid(assembleGrid(spec, table, warnings), spec.noise.length, output);
    return pictureAnswer(picture, format, gridJob.fileName);
  },
};

export const mismatchGrid = operation({
  schema: GridRequest,
  resolve: (request, { catalogue, limits }) => resolveGrid(request, catalogue, limits),
  compute: (grid, { limits }): GridResult => assembleGrid(grid, computeGrid(grid, limits)),
  encode: jsonAnswer,
});
