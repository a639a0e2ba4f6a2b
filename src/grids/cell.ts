// One cell of a mismatch grid (Arredondo & Loutrel, arXiv:2101.10963). p and e hold at apocenter. The h₊ of the model
// `against`, over two passages, is compared with that of the first passage re-summed. Both are sampled at
// t = 300 M + j/rate while t < 0.9 t₁, where t₁ is the time of the second pericenter in the model `against`.
import type { BinRule } from "../analysis/weighting.js";
import { InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import { SOLAR_MASS_SECONDS } from "../common/units.js";
import { slowness } from "../mode/mode.js";
import { addNumericalMode } from "../mode/numerical.js";
import { samplingInMasses, type Binary } from "../models/binary.js";
import type { Evolution, Source } from "../models/model.js";
import { followBinary, type NewtonianBinary } from "../models/newtonian/evolution.js";
import { projection } from "../models/newtonian/projection.js";
import { evolveOrCode } from "../models/relativistic/index.js";
import { resummedMode } from "../models/resummed.js";
import { sampleRingdowns, type Sampling } from "../numerics/ringdown.js";
import { withArrays } from "../numerics/workspace.js";
import { lastStableOrbit, type Orbit, type Passage } from "../orbit/elements.js";
import { followOrbit } from "../orbit/passages.js";
import { compareSeries } from "./comparison.js";
import { cellAt, comparisonOf, starSource, type Against, type Grid } from "./grid.js";
import { weightingsOf } from "./weightings.js";

/** A cell's window opens this many total masses after the first pericenter, when the tidal spike has passed. */
const WINDOW_START = 300;
/** It closes at this fraction of the time to the second pericenter. */
const WINDOW_END = 0.9;

/** Up to this slowness the solver's error is under 4e-6 of the ringing, and no number of a cell moves by 1e-4. */
const SLOWEST_UNCHECKED = 20;
/** Past it, the arcs are made this many times shorter in turn, until two in a row agree. Then round-off prevails. */
const REFINEMENTS = [2, 3];
const AGREEMENT = { relative: 3e-4, absolute: 3e-10 };
/** With a ringing of this fraction of the tidal spike, tighter tolerances move a relativistic cell by up to 1%. */
const FAINTEST_RELATIVISTIC = 1e-6;

/** The amplitude ratio, the residual and a mismatch for each curve; or the code of the reason for no answer. */
export type CellResult = number[] | string;

/** What all cells of a grid share. */
interface Setting {
  readonly grid: Grid;
  readonly weightings: readonly BinRule[];
  readonly limits: Limits;
}

/** The samples in a window. The second pericenter's time is in total masses. */
export const windowLength = (secondPericenter: number, { secondsPerMass }: Binary, rate: number): number =>
  Math.ceil((WINDOW_END * secondPericenter - WINDOW_START) * secondsPerMass * rate);

/** Whether some star's ringing, by the time that the window opens, is faint enough for the solver's error to show. */
export const needsCheck = ({ stars }: Binary, passage: Pick<Passage, "p" | "e">): boolean =>
  stars.some((star) => slowness(star, passage) + star.gamma * WINDOW_START > SLOWEST_UNCHECKED);

/** `write` adds the h₊ of the model `against` to zeros. The re-summed side takes the first passage of `binary`. */
function compareWithResummed(
  { grid, weightings, limits }: Setting,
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
  const result = compareSeries(count, weightings, (against, resummed) => {
    write(sampling, against);
    sampleRingdowns(plus, sampling, resummed);
  });
  return result.every(Number.isFinite) ? result : "hansen_overflow";
}

const agree = (coarse: number[], fine: number[]): boolean =>
  fine.every((value, part) => Math.abs(value - coarse[part]) <= AGREEMENT.absolute + AGREEMENT.relative * value);

function againstNumerical(setting: Setting, source: Source): CellResult {
  const binary = followBinary(source);
  const { passages, spec } = binary.orbit;
  if (passages.length < 2) return "no_second_passage";
  const solveOn = (orbit: Orbit): CellResult =>
    compareWithResummed(setting, source, binary, passages[1].time, (sampling, out) => {
      for (const star of binary.stars) {
        const outputs = [{ weights: projection(star, binary, source).plus, out }];
        addNumericalMode(star, orbit, samplingInMasses(sampling, binary), source.start, 2, outputs);
      }
    });
  let coarse = solveOn(binary.orbit);
  if (typeof coarse === "string" || !needsCheck(binary, passages[0])) return coarse;
  for (const refinement of REFINEMENTS) {
    const fine = solveOn(followOrbit({ ...spec, refinement }));
    if (typeof fine === "string" || agree(coarse, fine)) return fine;
    coarse = fine;
  }
  return "unconverged";
}

/** Of the louder star, after the first passage. A ringing of amplitude q holds the energy K²ω²q²/2. */
function ringingOverSpike({ binary, passages: [first] }: Evolution): number {
  const ratios = binary.stars.map(({ omega, companionMass, overlapSquared }, index) => {
    const energy = ((first.mode_energy?.[index] ?? 0) * SOLAR_MASS_SECONDS) / binary.secondsPerMass;
    const spike = companionMass / (first.pericenter_distance ** 3 * omega ** 2);
    return Math.sqrt((2 * energy) / overlapSquared) / omega / spike;
  });
  return Math.max(...ratios);
}

function againstRelativistic(setting: Setting, source: Source): CellResult {
  const binary = followBinary({ ...source, max_passages: 1 }, true);
  const evolution = evolveOrCode(source);
  if (typeof evolution === "string") return evolution;
  if (evolution.passages.length < 2) return "no_second_passage";
  // The model's own warning is silent if only the second passage rings, which the window does not hold.
  const isUnresolved = evolution.sourceWarnings().some(({ code }) => code === "ringing_unresolved");
  if (isUnresolved || ringingOverSpike(evolution) < FAINTEST_RELATIVISTIC) return "unconverged";
  const secondPericenter = evolution.passages[1].time / binary.secondsPerMass;
  return compareWithResummed(setting, source, binary, secondPericenter, (sampling, plus) =>
    withArrays([plus.length], (_, [cross]) => evolution.writeStrain(source, sampling, { plus, cross: cross.fill(0) })),
  );
}

const METHODS: Record<Against, typeof againstNumerical> = {
  numerical: againstNumerical,
  relativistic: againstRelativistic,
};

/** Computes cells of one grid by their numbers. */
export function cellComputer(grid: Grid, limits: Limits): (index: number) => CellResult {
  const setting = { grid, weightings: weightingsOf(grid), limits };
  const compute = METHODS[comparisonOf(grid).against];
  const sources: Source[] = [];
  return (index) => {
    const { star, e, p } = cellAt(grid, index);
    const [eccentricity, semi_latus_rectum] = [grid.eccentricity[e], grid.semi_latus_rectum[p]];
    // The orbit's own refusal would search for a p that works, which costs as much as a cell.
    if (semi_latus_rectum < lastStableOrbit(eccentricity)) return "unstable_orbit";
    try {
      return compute(setting, { ...(sources[star] ??= starSource(grid, star)), eccentricity, semi_latus_rectum });
    } catch (error) {
      if (error instanceof InputError) return error.code;
      throw error;
    }
  };
}
