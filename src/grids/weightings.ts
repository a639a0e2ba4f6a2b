// The noise weights of a grid's cells.
import { BinnedWeighting, Weighting, type BinRule } from "../analysis/weighting.js";
import { matchMethodOf, type Grid } from "./grid.js";

export { KEPT_WEIGHT_BYTES } from "../analysis/weighting.js";

export function weightingsOf(grid: Grid): BinRule[] {
  const Rule = matchMethodOf(grid) === "bins" ? BinnedWeighting : Weighting;
  return grid.noise.map(({ curve, band }) => new Rule(curve, band, grid.sample_rate));
}
