// A grid's answer, put together from the results of its cells.
import { LazyList } from "../chunks/json-stream.js";
import { labelOf, type ResultTable } from "../chunks/table.js";
import type { Warning } from "../common/warning.js";
import { neutronStars, starWarnings, type NeutronStar } from "../star/star.js";
import { toBinary } from "../models/binary.js";
import { continuationWarnings, rangeWarnings } from "../models/newtonian/warnings.js";
import { spacetimeOf } from "../models/relativistic/spacetime.js";
import { rangeWarnings as relativisticWarnings } from "../models/relativistic/warnings.js";
import type { Band } from "../noise/curve.js";
import { lastStableOrbit } from "../orbit/elements.js";
import { modeFrequencies } from "../waveform/source.js";
import { angleWarnings } from "../waveform/train.js";
import { COLUMNS } from "./chunks.js";
import { cellAt, comparisonOf, matchMethodOf, starSource, type Grid } from "./grid.js";

/** One star against one noise curve. A matrix is indexed by eccentricity, then by semi-latus rectum. */
interface Panel<Matrix> extends Band {
  star: NeutronStar;
  star_name: string;
  noise_curve: string;
  mismatch: Matrix;
  amplitude_ratio: Matrix;
  residual: Matrix;
}

interface SkippedCell {
  star: number;
  eccentricity: number;
  semi_latus_rectum: number;
  code: string;
  reason: string;
}

type Result<Matrix, Skipped> = Required<Omit<Grid, "stars" | "star_names" | "noise">> & {
  panels: Panel<Matrix>[];
  skipped: Skipped;
  warnings: Warning[];
};

const REASONS: Record<string, string> = {
  unstable_orbit: "The first pericenter is inside the last stable orbit.",
  low_eccentricity: "The orbit is too round at the first pericenter.",
  no_second_passage: "The second passage is unstable or too round.",
  empty_window: "The orbit is too short to hold a sample.",
  cell_too_long: "The window holds more samples than the limit.",
  no_signal: "A waveform has no power in the band.",
  not_adiabatic: "The mode is too slow to follow the tide at apocenter.",
  rest_for_capture: "The incoming orbit has no apocenter to rest at.",
  hansen_domain: "The mode is too damped or too slow to be re-summed.",
  hansen_overflow: "The orbit continuation overflows.",
  unconverged: "The ringing is so far below the tidal spike that the solver's error would decide the values.",
  orbit_too_fast: "The orbit is too fast for the relativistic model.",
  tide_too_strong: "The tide overwhelms the orbit.",
  evolution_too_long: "The evolution takes more steps than the limit.",
};
/** The relativistic model has other ways to end, and no least eccentricity on the way. */
const RELATIVISTIC_REASONS: Record<string, string> = {
  unstable_orbit: "In one of the two models the binary plunges, or a star is disrupted, before the first pericenter.",
  no_second_passage: "The binary plunges, or a star is disrupted, before the second pericenter.",
};

/** Below this amplitude ratio, the numerical series holds more of the slow tide than of ringing. */
const TIDE_DOMINATES = Math.SQRT1_2;

/** With another start or continuation, a spurious ringing sets the ratio. */
function windowWarnings(grid: Grid, table: ResultTable): Warning[] {
  if (comparisonOf(grid).against !== "numerical" || grid.start !== "adiabatic" || grid.continuation !== "flyby")
    return [];
  const ratios = table.columns[COLUMNS.amplitudeRatio];
  let count = 0;
  for (let cell = 0; cell < ratios.length; cell++) if (ratios[cell] < TIDE_DOMINATES) count++;
  if (count === 0) return [];
  const message = `In ${count} of ${ratios.length} cells the slow tide is louder than the ringing (amplitude_ratio is below ${TIDE_DOMINATES.toFixed(2)}). The window cuts that tide off sharply, so their mismatch depends on the window's ends and says little about the ringing.`;
  return [{ code: "tide_dominates", message }];
}

/** With light delay, a star that moves at v shifts its mode by up to v sin ι. At pericenter v ≈ (1 + e)/√p. */
function dopplerWarnings(grid: Grid): Warning[] {
  const sources = grid.stars.map((_, star) => starSource(grid, star));
  const [{ light_delay, inclination }] = sources;
  if (!light_delay) return [];
  const e = Math.max(...grid.eccentricity);
  const speed = (1 + e) / Math.sqrt(Math.max(lastStableOrbit(e), Math.min(...grid.semi_latus_rectum)));
  const highest = Math.max(...sources.flatMap(modeFrequencies)) * (1 + speed * Math.abs(Math.sin(inclination)));
  if (grid.sample_rate > 2 * highest) return [];
  const message = `The star's motion can shift its mode to ${Math.ceil(highest)} Hz, so at a sample_rate of ${grid.sample_rate} Hz some cells are aliased. ${2 ** Math.ceil(Math.log2(2 * highest))} would work.`;
  return [{ code: "aliased", message }];
}

function settingWarnings(grid: Grid): Warning[] {
  const { stars, companion, eccentricity, semi_latus_rectum, continuation } = grid;
  // A spin's effects are least certain for the star with the largest share of the mass.
  const heaviest = stars.reduce((a, b) => (b.mass > a.mass ? b : a));
  return [
    ...relativisticWarnings(0, spacetimeOf(toBinary({ star: heaviest, companion }))),
    ...neutronStars([...stars, companion]).flatMap(starWarnings),
    ...rangeWarnings(eccentricity, semi_latus_rectum),
    ...continuationWarnings(continuation),
    ...angleWarnings(starSource(grid, 0)),
    ...dopplerWarnings(grid),
  ];
}

/** The warnings about a grid's settings and about its cells. */
export const gridWarnings = (grid: Grid, table: ResultTable): Warning[] => [
  ...settingWarnings(grid),
  ...windowWarnings(grid, table),
];

/** `toMatrix` gets the rows of one star in one column of the table. */
function panelsOf<Matrix>(
  grid: Grid,
  table: ResultTable,
  toMatrix: (rows: LazyList<Float64Array>) => Matrix,
): Panel<Matrix>[] {
  const [height, width] = [grid.eccentricity.length, grid.semi_latus_rectum.length];
  return grid.stars.flatMap((star, index) => {
    const matrixOf = (column: number): Matrix => {
      const cells = table.columns[column].subarray(index * height * width);
      return toMatrix(new LazyList(height, (e) => cells.subarray(e * width, (e + 1) * width), width));
    };
    const shared = { amplitude_ratio: matrixOf(COLUMNS.amplitudeRatio), residual: matrixOf(COLUMNS.residual) };
    return grid.noise.map(({ curve, band }, order) => ({
      star,
      star_name: grid.star_names[index],
      noise_curve: curve.name,
      ...band,
      mismatch: matrixOf(COLUMNS.firstMismatch + order),
      ...shared,
    }));
  });
}

function skippedCells(grid: Grid, table: ResultTable): LazyList<SkippedCell> {
  const reasons = grid.against === "relativistic" ? { ...REASONS, ...RELATIVISTIC_REASONS } : REASONS;
  const describe = (index: number): SkippedCell | undefined => {
    if (table.labelIndex[index] === 0) return undefined;
    const [{ star, e, p }, code] = [cellAt(grid, index), labelOf(table, index)];
    const [eccentricity, semi_latus_rectum] = [grid.eccentricity[e], grid.semi_latus_rectum[p]];
    return { star, eccentricity, semi_latus_rectum, code, reason: reasons[code] ?? code };
  };
  return new LazyList(table.labelIndex.length, describe);
}

function resultWith<Matrix, Skipped>(
  grid: Grid,
  panels: Panel<Matrix>[],
  skipped: Skipped,
  warnings: Warning[],
): Result<Matrix, Skipped> {
  const { eccentricity, semi_latus_rectum, companion, sample_rate, start, continuation } = grid;
  const settings = { sample_rate, start, continuation, ...comparisonOf(grid), match_method: matchMethodOf(grid) };
  return { eccentricity, semi_latus_rectum, panels, skipped, companion, ...settings, warnings };
}

/** The result for `jsonPieces`, which makes the matrices and the skipped cells as it writes them. */
export const lazyGridResult = (grid: Grid, table: ResultTable, warnings: Warning[]): object =>
  resultWith(
    grid,
    panelsOf(grid, table, (rows) => rows),
    skippedCells(grid, table),
    warnings,
  );

/** The result as plain objects. */
export const assembleGrid = (
  grid: Grid,
  table: ResultTable,
  warnings = gridWarnings(grid, table),
): Result<(number | null)[][], SkippedCell[]> =>
  resultWith(
    grid,
    panelsOf(grid, table, (rows) =>
      rows.slice().map((row) => Array.from(row, (value) => (Number.isNaN(value) ? null : value))),
    ),
    skippedCells(grid, table).slice(),
    warnings,
  );
