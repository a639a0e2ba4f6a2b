import type { TimeGrid } from "../mode/mode.js";
import { addValues, type Polynomial } from "../numerics/polynomial.js";
import { firstSampleFrom, type Sampling } from "../numerics/ringdown.js";
import type { Panel } from "./trajectory.js";

export const toSampling = ({ start, step }: TimeGrid): Sampling => ({ epoch: start, rate: 1 / step });

export const lastTime = ({ start, step, count }: TimeGrid): number => start + step * count;

/** Adds a polynomial in the panel's x to the samples that fall in the panel. */
export function addOnPanel(polynomial: Polynomial, panel: Panel, grid: TimeGrid, out: Float64Array): void {
  const sampling = toSampling(grid);
  const [offset, slope] = [(grid.start - panel.start) / panel.half - 1, grid.step / panel.half];
  const end = firstSampleFrom(panel.end, sampling, out.length);
  addValues(polynomial, offset, slope, out, firstSampleFrom(panel.start, sampling, out.length), end);
}
