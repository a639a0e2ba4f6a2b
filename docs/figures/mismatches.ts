import { PAPER_GRID } from "../../openapi/schemas/grids.js";
import { mismatchGrid } from "../../src/index.js";
import { drawGrid } from "../../src/plots/grids.js";

/** Figure 6: the mismatch of the re-summed mode, for three stars and two detectors. */
export const mismatches = (): string =>
  drawGrid(mismatchGrid(PAPER_GRID) as Parameters<typeof drawGrid>[0], PAPER_GRID.noise_curves.length, {});
