// The numbers of a cell, from the samples of the model `against` (a) and of the re-summed model (b):
//   amplitude ratio = ‖b‖/‖a‖ and residual = ‖b − a‖/‖a‖, unweighted and unshifted;   mismatch = 1 − match(a, b).
import { matches } from "../analysis/match.js";
import type { BinRule } from "../analysis/weighting.js";
import { withArrays } from "../numerics/workspace.js";

interface NormKernels {
  largestMagnitude(series: number, count: number): number;
  squaredDistance(a: number, weightA: number, b: number, weightB: number, count: number): number;
}

/** The kernels take this many samples at a step. */
const STEP = 4;
/** Its inverse is still a double. */
const SMALLEST_UNIT = 1e-300;

/** Either series may be so large or small that its square is not a double, so each sum has a unit of its own. */
function compareNorms(kernels: NormKernels, a: Float64Array, b: Float64Array): number[] {
  const [unitA, unitB] = [a, b].map(({ byteOffset, length }) =>
    Math.max(SMALLEST_UNIT, kernels.largestMagnitude(byteOffset, length)),
  );
  const norm = (weightA: number, weightB: number, unit: number): number =>
    unit * Math.sqrt(kernels.squaredDistance(a.byteOffset, weightA / unit, b.byteOffset, weightB / unit, a.length));
  const normOfA = norm(1, 0, unitA);
  return [norm(0, 1, unitB) / normOfA, norm(1, 1, Math.max(unitA, unitB)) / normOfA];
}

/** The amplitude ratio, the residual and a mismatch for each weighting. `write` is given zeros for `against`. */
export function compareSeries(
  count: number,
  weightings: readonly BinRule[],
  write: (against: Float64Array, resummed: Float64Array) => void,
): number[] {
  const length = STEP * Math.ceil(count / STEP);
  return withArrays([length, length], (kernels: NormKernels, [a, b]) => {
    const [against, resummed] = [a.fill(0).subarray(0, count), b.fill(0, count).subarray(0, count)];
    write(against, resummed);
    return [...compareNorms(kernels, a, b), ...matches(against, resummed, weightings).map(({ height }) => 1 - height)];
  });
}
