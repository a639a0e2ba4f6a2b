// The numbers of a cell, from the samples of the model `against` (a) and of the re-summed model (b):
//   amplitude ratio = ‖b‖/‖a‖ and residual = ‖b − a‖/‖a‖, unweighted and unshifted;   mismatch = 1 − match(a, b).
import { bestOverlaps } from "../analysis/inner-product.js";
import type { BinRule } from "../analysis/weighting.js";
import type { Limits } from "../common/limits.js";
import type { Binary } from "../models/binary.js";
import type { Source } from "../models/model.js";
import type { NewtonianBinary } from "../models/newtonian/evolution.js";
import { resummedMode } from "../models/resummed.js";
import { sampleRingdowns } from "../numerics/ringdown.js";
import type { Sampling } from "../numerics/sampling.js";
import { withArrays } from "../numerics/workspace.js";
import type { Grid } from "./grid.js";

/** A cell's window opens this many total masses after the first pericenter, when the tidal spike has passed. */
export const WINDOW_START = 300;
/** It closes at this fraction of the time to the second pericenter. */
const WINDOW_END = 0.9;

/** The amplitude ratio, the residual and a mismatch for each curve; or the code of the reason for no answer. */
export type CellResult = number[] | string;

/** What all cells of a grid share. */
export interface CellSettings {
  readonly grid: Grid;
  readonly weightings: readonly BinRule[];
  readonly limits: Limits;
}

/** The samples in a window. The second pericenter's time is in total masses. */
export const windowLength = (secondPericenter: number, { secondsPerMass }: Binary, rate: number): number =>
  Math.ceil((WINDOW_END * secondPericenter - WINDOW_START) * secondsPerMass * rate);

interface NormKernels {
  largestMagnitude(series: number, count: number): number;
  squaredDistance(a: number, weightA: number, b: number, weightB: number, count: number): number;
}

/** The kernels take this many samples at a step. */
const STEP = 4;
/** The smallest scale of a series whose inverse is still a double. */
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

/** `write` adds the h₊ of the model `against` to zeros. The re-summed side takes the first passage of `binary`. */
export function compareWithResummed(
  { grid, weightings, limits }: CellSettings,
  source: Source,
  binary: NewtonianBinary,
  secondPericenter: number,
  write: (sampling: Sampling, out: Float64Array) => void,
): CellResult {
  const count = windowLength(secondPericenter, binary, grid.sample_rate);
  if (count < 1) return "empty_window";
  if (count > limits.MAX_CELL_SAMPLES) return "cell_too_long";
  const sampling = { epoch: WINDOW_START * binary.secondsPerMass, rate: grid.sample_rate };
  const onePassage = { ...binary, orbit: { ...binary.orbit, passages: [binary.orbit.passages[0]] } };
  const { plus } = resummedMode(onePassage, grid.continuation).ringdowns(source);
  const length = STEP * Math.ceil(count / STEP);
  const result = withArrays([length, length], (kernels: NormKernels, [a, b]) => {
    const [against, resummed] = [a.fill(0).subarray(0, count), b.fill(0, count).subarray(0, count)];
    write(sampling, against);
    sampleRingdowns(plus, sampling, resummed);
    return [
      ...compareNorms(kernels, a, b),
      ...bestOverlaps(against, resummed, weightings).map(({ height }) => 1 - height),
    ];
  });
  return result.every(Number.isFinite) ? result : "hansen_overflow";
}
