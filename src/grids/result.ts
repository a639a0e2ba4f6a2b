import type { Warning } from "../../openapi/schemas/common.js";
import type { GridResult } from "../../openapi/schemas/grids.js";
import { starWarnings } from "../star/star.js";
import { continuationWarnings, rangeWarnings } from "../models/newtonian/warnings.js";
import type { CellResult } from "./cell.js";
import { cellAt, comparisonOf, type Grid } from "./grid.js";

const REASONS: Record<string, string> = {
  unstable_orbit: "The first pericenter is inside the last stable orbit.",
  low_eccentricity: "The orbit is too round at the first pericenter.",
  no_second_passage: "The second passage is unstable or too round.",
  empty_window: "The orbit is too short to hold a sample.",
  cell_too_long: "The window holds more samples than the limit.",
  no_signal: "A waveform has no power in the band.",
  not_adiabatic: "The mode is too slow to follow the tide at apocenter.",
  rest_for_capture: "The incoming orbit has no apocenter to rest at.",
  hansen_domain: "The mode is too damped or too slow to be re-summed.",
  hansen_overflow: "The orbit continuation overflows.",
};

function gridWarnings({ stars, companion, eccentricity, semi_latus_rectum, continuation }: Grid): Warning[] {
  return [
    ...[...stars, companion].flatMap((body) => ("frequency" in body ? starWarnings(body) : [])),
    ...rangeWarnings(eccentricity, semi_latus_rectum),
    ...continuationWarnings(continuation),
  ];
}

/** `cells` holds every cell of the grid, by number. */
export function assembleGrid(grid: Grid, cells: readonly CellResult[]): GridResult {
  const { eccentricity, semi_latus_rectum } = grid;
  const matrix = (star: number, part: number): (number | null)[][] =>
    eccentricity.map((_, e) =>
      semi_latus_rectum.map((_, p) => {
        const cell = cells[(star * eccentricity.length + e) * semi_latus_rectum.length + p];
        return typeof cell === "string" ? null : cell[part];
      }),
    );
  const panels = grid.stars.flatMap((star, index) => {
    const [amplitude_ratio, residual] = [matrix(index, 0), matrix(index, 1)];
    return grid.noise.map(({ curve, band }, order) => ({
      star,
      star_name: grid.star_names[index],
      noise_curve: curve.name,
      ...band,
      mismatch: matrix(index, 2 + order),
      amplitude_ratio,
      residual,
    }));
  });
  const skipped = cells.flatMap((code, index) => {
    if (typeof code !== "string") return [];
    const { star, e, p } = cellAt(grid, index);
    return {
      star,
      eccentricity: eccentricity[e],
      semi_latus_rectum: semi_latus_rectum[p],
      code,
      reason: REASONS[code] ?? code,
    };
  });
  const { companion, sample_rate, start, continuation } = grid;
  return {
    eccentricity,
    semi_latus_rectum,
    panels,
    skipped,
    companion,
    sample_rate,
    start,
    continuation,
    ...comparisonOf(grid),
    warnings: gridWarnings(grid),
  };
}
