// One cell of a mismatch grid (Arredondo & Loutrel, arXiv:2101.10963). p and e hold at apocenter. The h₊ of the model
// `against`, over two passages, is compared with that of the first passage re-summed. Both are sampled at
// t = 300 M + j/rate while t < 0.9 t₁, where t₁ is the time of the second pericenter in the model `against`.
import { BinnedWeighting, Weighting } from "../analysis/weighting.js";
import { InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import type { Source } from "../models/model.js";
import { lastStableOrbit } from "../orbit/elements.js";
import { againstNumerical } from "./against-numerical.js";
import { againstRelativistic } from "./against-relativistic.js";
import type { CellResult } from "./comparison.js";
import { cellAt, comparisonOf, matchMethodOf, starSource, type Against, type Grid } from "./grid.js";

const METHODS: Record<Against, typeof againstNumerical> = {
  numerical: againstNumerical,
  relativistic: againstRelativistic,
};

/** Computes cells of one grid by their numbers. */
export function cellComputer(grid: Grid, limits: Limits): (index: number) => CellResult {
  const Rule = matchMethodOf(grid) === "bins" ? BinnedWeighting : Weighting;
  const weightings = grid.noise.map(({ curve, band }) => new Rule(curve, band, grid.sample_rate));
  const settings = { grid, weightings, limits };
  const compute = METHODS[comparisonOf(grid).against];
  const sources: Source[] = [];
  return (index) => {
    const { star, e, p } = cellAt(grid, index);
    const [eccentricity, semi_latus_rectum] = [grid.eccentricity[e], grid.semi_latus_rectum[p]];
    // The orbit's own refusal would search for a p that works, which costs as much as a cell.
    if (semi_latus_rectum < lastStableOrbit(eccentricity)) return "unstable_orbit";
    try {
      return compute(settings, { ...(sources[star] ??= starSource(grid, star)), eccentricity, semi_latus_rectum });
    } catch (error) {
      if (error instanceof InputError) return error.code;
      throw error;
    }
  };
}
