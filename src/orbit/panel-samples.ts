import { addValues, type Polynomial } from "../numerics/polynomial.js";
import { firstSampleFrom, type Sampling } from "../numerics/ringdown.js";
import type { Panel } from "./trajectory.js";

/** The time of the sample that follows the first `count`. */
export const timeAfter = ({ epoch, rate }: Sampling, count: number): number => epoch + count / rate;

/** Adds a polynomial in the panel's x to the samples that fall in the panel. */
export function addOnPanel(polynomial: Polynomial, panel: Panel, sampling: Sampling, out: Float64Array): void {
  const [offset, slope] = [(sampling.epoch - panel.start) / panel.half - 1, 1 / (sampling.rate * panel.half)];
  const end = firstSampleFrom(panel.end, sampling, out.length);
  addValues(polynomial, offset, slope, out, firstSampleFrom(panel.start, sampling, out.length), end);
}
