import { InputError } from "../common/input-error.js";
import { CEILINGS, type Limits } from "../common/limits.js";
import { addNumericalMode } from "../mode/numerical.js";
import { largest } from "../numerics/cross-spectrum.js";
import { workSpace } from "../numerics/fft.js";
import { sampleRingdowns } from "../numerics/ringdown.js";
import { lastStableOrbit } from "../orbit/elements.js";
import { samplingInMasses } from "../models/binary.js";
import type { Source } from "../models/model.js";
import { followBinary, type NewtonianBinary } from "../models/newtonian/evolution.js";
import { projection } from "../models/newtonian/projection.js";
import { resummedMode } from "../models/resummed.js";
import { MODELS } from "../models/table.js";
import { cellAt, starSource, type Cell, type Grid } from "./grid.js";
import { BinnedWeighting, matches } from "../analysis/match.js";

/** A cell's window opens this many total masses after the first pericenter, when the tidal spike has passed. */
const WINDOW_START = 300;
/** It closes at this fraction of the time to the second pericenter. */
const WINDOW_END = 0.9;

/** The amplitude ratio, the residual and a mismatch for each curve; or the code of the reason for no answer. */
export type CellResult = number[] | string;

const [numericalSpace, resummedSpace] = [workSpace(), workSpace()];

const cellSource = (grid: Grid, { star, e, p }: Cell): Source => ({
  ...starSource(grid, star),
  eccentricity: grid.eccentricity[e],
  semi_latus_rectum: grid.semi_latus_rectum[p],
});

const windowLength = ({ orbit, secondsPerMass }: NewtonianBinary, rate: number): number =>
  Math.ceil((WINDOW_END * orbit.passages[1].time - WINDOW_START) * secondsPerMass * rate);

function whyEmpty(binary: NewtonianBinary, rate: number, limits: Limits): string | undefined {
  if (binary.orbit.passages.length < 2) return "no_second_passage";
  const length = windowLength(binary, rate);
  return length < 1 ? "empty_window" : length > limits.MAX_CELL_SAMPLES ? "cell_too_long" : undefined;
}

function orReason<T>(work: () => T): T | string {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return error.code;
    throw error;
  }
}

/** The samples in a cell's window: a measure of its cost. 0 for a cell with no answer. */
export function cellLength(grid: Grid, index: number, limits: Limits): number {
  const binary = orReason(() => followBinary(cellSource(grid, cellAt(grid, index))));
  return typeof binary === "string" || whyEmpty(binary, grid.sample_rate, limits)
    ? 0
    : windowLength(binary, grid.sample_rate);
}

/** ‖model‖/‖exact‖ and ‖model − exact‖/‖exact‖. Either series may be so large or small that its square is not a double. */
function compareNorms(exact: Float64Array, model: Float64Array): number[] {
  const [exactUnit, modelUnit] = [largest(exact), largest(model)];
  const unit = Math.max(exactUnit, modelUnit);
  let [exactSum, modelSum, differenceSum] = [0, 0, 0];
  for (let j = 0; j < exact.length; j++) {
    exactSum += (exact[j] / exactUnit) ** 2;
    modelSum += (model[j] / modelUnit) ** 2;
    differenceSum += ((model[j] - exact[j]) / unit) ** 2;
  }
  return [
    (modelUnit / exactUnit) * Math.sqrt(modelSum / exactSum),
    (unit / exactUnit) * Math.sqrt(differenceSum / exactSum),
  ];
}

/** Face-on h₊ of the numerical model over two passages, against that of the first passage re-summed. */
function computeCell(grid: Grid, cell: Cell, weightings: readonly BinnedWeighting[], limits: Limits): CellResult {
  const source = cellSource(grid, cell);
  if (grid.against) {
    const evolution = MODELS[grid.against].evolve(source, limits);
    if (evolution.passages.length < 2) return "no_second_passage";
    const sampling = { epoch: WINDOW_START * evolution.binary.secondsPerMass, rate: grid.sample_rate };
    const count = Math.ceil((WINDOW_END * evolution.passages[1].time - sampling.epoch) * sampling.rate);
    if (count < 1) return "empty_window";
    if (count > limits.MAX_CELL_SAMPLES) return "cell_too_long";
    const [plus, cross, model] = [0, 1, 2].map(() => new Float64Array(count));
    evolution.writeStrain(source, sampling, { plus, cross });
    const first = followBinary({ ...source, max_passages: 1 });
    sampleRingdowns(resummedMode(first, grid.continuation).ringdowns(source).plus, sampling, model);
    return [...compareNorms(plus, model), ...matches(plus, model, weightings).map(({ height }) => 1 - height)];
  }
  // The orbit's own refusal would search for a p that works, which costs as much as a cell.
  if (source.semi_latus_rectum < lastStableOrbit(source.eccentricity)) return "unstable_orbit";
  const binary = followBinary(source);
  const rate = grid.sample_rate;
  const reason = whyEmpty(binary, rate, limits);
  if (reason) return reason;
  const { orbit, secondsPerMass } = binary;
  const count = windowLength(binary, rate);
  const sampling = { epoch: WINDOW_START * secondsPerMass, rate };
  const [numerical, resummed] = [numericalSpace(count).fill(0), resummedSpace(count).fill(0)];
  const { plus } = resummedMode(
    { ...binary, orbit: { ...orbit, passages: [orbit.passages[0]] } },
    grid.continuation,
  ).ringdowns(source);
  sampleRingdowns(plus, sampling, resummed);
  for (const star of binary.stars) {
    const outputs = [{ weights: projection(star, binary, source).plus, out: numerical }];
    addNumericalMode(star, orbit, samplingInMasses(sampling, binary), grid.start, 2, outputs);
  }
  const mismatches = matches(numerical, resummed, weightings).map(({ height }) => 1 - height);
  const result = [...compareNorms(numerical, resummed), ...mismatches];
  return result.every(Number.isFinite) ? result : "hansen_overflow";
}

/** Computes cells of one grid by their numbers. It keeps the noise weights from one cell to the next. */
export function cellComputer(grid: Grid, limits: Limits): (index: number) => CellResult {
  const weightings = grid.noise.map(({ curve, band }) => new BinnedWeighting(curve, band, grid.sample_rate));
  return (index) => orReason(() => computeCell(grid, cellAt(grid, index), weightings, limits));
}
