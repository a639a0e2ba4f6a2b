import { computeGrid } from "../../src/grids/chunks.js";
import { assembleGrid } from "../../src/grids/result.js";
import { resolveGrid } from "../../src/grids/grid.js";
import { CEILINGS } from "../../src/common/limits.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { JOB_KINDS } from "../../src/tasks/job-kinds.js";
import { resultOf } from "../../src/tasks/job-work.js";

export const GRIDS = "/v1/mismatch-grids";

/** n × n cells of about a tenth of a millisecond each. */
export const square = (count, fields = {}) => ({
  stars: [{ preset: "SLy4" }],
  companion: { mass: 10 },
  eccentricity: { start: 0.85, stop: 0.95, count },
  semi_latus_rectum: { start: 10, stop: 15, count },
  noise_curves: [{ name: "aLIGO" }],
  ...fields,
});

export const oneCell = (e, p, fields = {}) =>
  square(1, { eccentricity: { values: [e] }, semi_latus_rectum: { values: [p] }, ...fields });

/** A grid's result with no queue, no chunks and no threads. */
export function directly(request) {
  const grid = resolveGrid(request, BUILT_IN_CURVES, CEILINGS);
  return JSON.parse(JSON.stringify(assembleGrid(grid, computeGrid(grid, CEILINGS))));
}

/** The text of a grid's result in `json` or `csv`, as a job streams it. */
export function directText(request, format) {
  const grid = resolveGrid(request, BUILT_IN_CURVES, CEILINGS);
  return [...JOB_KINDS.grid.encodeText(resultOf("grid", grid, computeGrid(grid, CEILINGS)), format)].join("");
}
