// How long a grid will take. That decides how it is split, and whether it is refused. A closed form follows no orbit: a
// cell's cost is mostly that of its transforms, so it is set by the time t₁ between its two pericenters,
//   t₁ = 2π a^{3/2},   1/a = (1 − e²)/p + (128π/5) η (1 + 73e²/24 + 37e⁴/96)/p^{7/2},
// where the last term is the energy that the first passage radiates (Peters & Mathews 1963).
import { KEPT_WEIGHT_BYTES } from "../analysis/weighting.js";
import { evenSample, timeItems } from "../chunks/timing.js";
import type { Limits } from "../common/limits.js";
import { toBinary, type Binary } from "../models/binary.js";
import { powerOfTwoFrom } from "../numerics/fft.js";
import { lastStableOrbit } from "../orbit/elements.js";
import { needsCheck } from "./against-numerical.js";
import { cellComputer } from "./cell.js";
import { windowLength } from "./comparison.js";
import { cellAt, cellCount, matchMethodOf, type Grid } from "./grid.js";

/**
 * Seconds on one core of the machine of docs/benchmarks.md. A model's own rates are for a single request with both
 * polarizations, and are up to four times those of a cell in a warm loop.
 */
const SECONDS = {
  /** A cell that is refused before any work. */
  refusal: 1e-6,
  /** For each star: the orbit and the mode. */
  evolution: { numerical: 1.2e-4, relativistic: 1.6e-3 },
  orbitContinuation: 3e-4,
  /** For each star and sample. */
  sample: { numerical: 6e-9, relativistic: 4.5e-8 },
  /** For each point of a transform that fits in the cache: once, and for each curve whose band holds every bin. */
  point: 7.5e-9,
  pointAndCurve: 8e-9,
  /** For each point and curve: building the weights, if they are too long to be kept. */
  weight: 8e-8,
};
/** A point takes twice as long in a transform of this size as in a short one, since it no longer fits in the cache. */
const SLOW_TRANSFORM = 2 ** 20;
/** A cell that is checked for convergence is solved two or three times, on ever more arcs, and its match has more peaks to climb. */
const IF_CHECKED = { evolutions: 5, samplings: 3.2 };

/** The closed form is averaged over this many cells. A grid with no more is never timed. */
export const SAMPLED_CELLS = 1024;
/** Below a thirtieth of the limit on work, no error of the closed form changes a refusal, so no cell is timed. */
const TIMING = { fromSeconds: 240, cells: 32, budgetSeconds: 1 };

type Elements = { readonly p: number; readonly e: number };

/**
 * The time between the two pericenters, in total masses. The relativistic corrections are fitted to that model, and are
 * good to 35%, or to a factor of 2 with a light companion.
 */
export function expectedPeriod({ against }: Pick<Grid, "against">, { eta }: Binary, { p, e }: Elements): number {
  const radiated = ((128 * Math.PI) / 5) * eta * (1 + (73 / 24) * e ** 2 + (37 / 96) * e ** 4) * p ** -3.5;
  const isRelativistic = against === "relativistic";
  const strongField = isRelativistic ? 1 + 2.7 / (p - lastStableOrbit(e) + 0.1) : 1;
  const inverseAxis = ((1 - e) * (1 + e)) / p + strongField * radiated;
  return 2 * Math.PI * inverseAxis ** -1.5 * (isRelativistic ? 1 + 3 * inverseAxis : 1);
}

function comparisonSeconds(grid: Grid, samples: number): number {
  const size = powerOfTwoFrom(Math.max(1024, (matchMethodOf(grid) === "bins" ? 2 : 16 / 7) * samples));
  // A curve costs only the share of the bins that lies in its band.
  const curves = grid.noise.reduce((sum, { band }) => sum + (band.f_high - band.f_low) / (grid.sample_rate / 2), 0);
  const transforms = (SECONDS.point + curves * SECONDS.pointAndCurve) * (1 + Math.sqrt(size / SLOW_TRANSFORM));
  const areWeightsKept = curves * (size / 2) * Float64Array.BYTES_PER_ELEMENT < KEPT_WEIGHT_BYTES;
  return size * (transforms + (areWeightsKept ? 0 : curves * SECONDS.weight));
}

function cellSeconds(grid: Grid, binary: Binary, elements: Elements, limits: Limits): number {
  if (elements.p < lastStableOrbit(elements.e)) return SECONDS.refusal;
  const { against = "numerical" } = grid;
  const { stars } = binary;
  const evolution = stars.length * SECONDS.evolution[against];
  const samples = windowLength(expectedPeriod(grid, binary, elements), binary, grid.sample_rate);
  if (samples < 1 || samples > limits.MAX_CELL_SAMPLES) return evolution;
  const sampling = stars.length * samples * SECONDS.sample[against] + comparisonSeconds(grid, samples);
  const continuation = grid.continuation === "orbit" ? stars.length * SECONDS.orbitContinuation : 0;
  const isChecked = against === "numerical" && needsCheck(binary, elements);
  return (
    continuation +
    (isChecked ? IF_CHECKED.evolutions * evolution + IF_CHECKED.samplings * sampling : evolution + sampling)
  );
}

/**
 * Seconds on one core. The closed form cannot tell which cells will be skipped, nor how fast this machine is. So for a
 * long job it is scaled to the time that a few cells take, each picked with a chance in proportion to its expected time.
 */
export function expectedSeconds(grid: Grid, limits: Limits): number {
  const binaries = grid.stars.map((star) => toBinary({ star, companion: grid.companion }));
  let sum = 0;
  const sample = evenSample(cellCount(grid), SAMPLED_CELLS).map((cell) => {
    const { star, e, p } = cellAt(grid, cell);
    const seconds = cellSeconds(
      grid,
      binaries[star],
      { p: grid.semi_latus_rectum[p], e: grid.eccentricity[e] },
      limits,
    );
    return { cell, seconds, upTo: (sum += seconds) };
  });
  const closedForm = (sum / sample.length) * cellCount(grid);
  if (closedForm < TIMING.fromSeconds || cellCount(grid) <= SAMPLED_CELLS) return closedForm;

  const picked = evenSample(SAMPLED_CELLS, TIMING.cells).map(
    (step) => sample.find(({ upTo }) => upTo > (sum * step) / SAMPLED_CELLS) ?? sample[0],
  );
  const compute = cellComputer(grid, limits);
  const taken = timeItems(picked, ({ cell }) => compute(cell), TIMING.budgetSeconds);
  return (closedForm * taken.reduce((total, seconds, j) => total + seconds / picked[j].seconds, 0)) / taken.length;
}
