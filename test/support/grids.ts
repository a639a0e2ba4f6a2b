import { cellComputer } from "../../src/grids/cell.js";
import { assembleGrid } from "../../src/grids/result.js";
import { cellCount, resolveGrid } from "../../src/grids/grid.js";
import { CEILINGS } from "../../src/common/limits.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";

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
  const compute = cellComputer(grid, CEILINGS);
  const cells = Array.from({ length: cellCount(grid) }, (_, index) => compute(index));
  return JSON.parse(JSON.stringify(assembleGrid(grid, cells)));
}
