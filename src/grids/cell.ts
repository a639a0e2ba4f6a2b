import { InputError } from "../common/input-error.js";
import { limits } from "../common/limits.js";
import { addNumericalMode } from "../mode/numerical.js";
import { largest } from "../numerics/cross-spectrum.js";
import { workSpace } from "../numerics/fft.js";
import { sampleRingdowns } from "../numerics/ringdown.js";
import { lastStableOrbit } from "../orbit/elements.js";
import { projection, resummedStrain } from "../waveform/polarization.js";
import { resolveSource, type Source } from "../waveform/source.js";
import { buildSystem, type System } from "../waveform/system.js";
import { cellAt, type Cell, type Grid } from "./grid.js";
import { matches, Weighting } from "../analysis/match.js";

/** A cell's window opens this many total masses after the first pericenter, when the tidal spike has passed. */
const WINDOW_START = 300;
/** It closes at this fraction of the time to the second pericenter. */
const WINDOW_END = 0.9;

/** The amplitude ratio, the residual and a mismatch for each curve; or the code of the reason for no answer. */
export type CellResult = number[] | string;

const [numericalSpace, resummedSpace] = [workSpace(), workSpace()];

const cellSource = (grid: Grid, { star, e, p }: Cell): Source => ({
  ...resolveSource({
    star: grid.stars[star],
    companion: grid.companion,
    eccentricity: grid.eccentricity[e],
    semi_latus_rectum: grid.semi_latus_rectum[p],
    reference: "apocenter",
    max_passages: 2,
  }),
  continuation: grid.continuation,
});

const windowLength = ({ orbit, seconds }: System, rate: number): number =>
  Math.ceil((WINDOW_END * orbit.passages[1].time - WINDOW_START) * seconds * rate);

function whyEmpty(system: System, rate: number): string | undefined {
  if (system.orbit.passages.length < 2) return "no_second_passage";
  const length = windowLength(system, rate);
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
export function cellLength(grid: Grid, index: number): number {
  const system = orReason(() => buildSystem(cellSource(grid, cellAt(grid, index))));
  return typeof system === "string" || whyEmpty(system, grid.sample_rate) ? 0 : windowLength(system, grid.sample_rate);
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
function computeCell(grid: Grid, cell: Cell, weightings: readonly Weighting[]): CellResult {
  const source = cellSource(grid, cell);
  // The orbit's own refusal would search for a p that works, which costs as much as a cell.
  if (source.semi_latus_rectum < lastStableOrbit(source.eccentricity)) return "unstable_orbit";
  const system = buildSystem(source);
  const rate = grid.sample_rate;
  const reason = whyEmpty(system, rate);
  if (reason) return reason;
  const { orbit, seconds } = system;
  const times = { start: WINDOW_START, step: 1 / (rate * seconds), count: windowLength(system, rate) };
  const [numerical, resummed] = [numericalSpace(times.count).fill(0), resummedSpace(times.count).fill(0)];
  const { plus } = resummedStrain(source, { ...system, orbit: { ...orbit, passages: [orbit.passages[0]] } });
  sampleRingdowns(plus, { epoch: WINDOW_START * seconds, rate }, resummed);
  for (const star of system.stars) {
    const outputs = [{ weights: projection(star, system, source).plus, out: numerical }];
    addNumericalMode(star, orbit, times, grid.start, 2, outputs);
  }
  const mismatches = matches(numerical, resummed, weightings).map(({ height }) => 1 - height);
  const result = [...compareNorms(numerical, resummed), ...mismatches];
  return result.every(Number.isFinite) ? result : "hansen_overflow";
}

/** Computes cells of one grid by their numbers. It keeps the noise weights from one cell to the next. */
export function cellComputer(grid: Grid): (index: number) => CellResult {
  const weightings = grid.noise.map(({ curve, band }) => new Weighting(curve, band, grid.sample_rate));
  return (index) => orReason(() => computeCell(grid, cellAt(grid, index), weightings));
}
