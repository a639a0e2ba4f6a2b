// From the rows of a user's table to an equation of state ε(p): a power law between rows, and a jump in density where
// the pressure stands still, as at a first-order phase transition.
import { InputError } from "../common/input-error.js";
import { logLog } from "../numerics/interpolation.js";
import type { EquationOfState } from "./tov.js";

export interface MatterRow {
  /** Where the row stands in the user's file. */
  readonly line: number;
  readonly pressure: number;
  readonly density: number;
}

/** A table whose pressure rises strictly, in the file's own units. */
export interface Matter {
  readonly pressures: readonly number[];
  readonly densities: readonly number[];
  /** The pressures at both ends of each jump in density. */
  readonly jumpEdges: readonly number[];
}

const MIN_ROWS = 10;
/** Published tables let the pressure fall back a little where two models of matter meet. */
const TOLERATED_DIP = 0.9;
/** Pressures this close are the two sides of one jump, which a sort by pressure may have left in either order. */
const SAME_PRESSURE = 1e-4;
/** A jump is spread over this fraction of its pressure: far too little to move a star, and far more than rounding. */
const JUMP_WIDTH = 1e-9;
/** d ln ε / d ln p above which a stretch counts as a jump. The softest matter, at neutron drip, has about this. */
const STEEP = 2;
/** Only this many jumps, the largest, end a step of the integration. That bounds the work on a noisy table. */
const MAX_JUMPS = 100;

const badTable = (message: string): InputError => new InputError("bad_table", "body", message);

/** The rows with a positive pressure and density, lightest first. */
function risingRows(given: readonly MatterRow[]): MatterRow[] {
  const bad = given.find(
    ({ pressure, density }) => !(pressure >= 0 && density >= 0 && Number.isFinite(pressure + density)),
  );
  if (bad) throw badTable(`Line ${bad.line}: pressure and energy density must be finite and not negative.`);
  const rows = given.filter(({ pressure, density }) => pressure > 0 && density > 0);
  if (rows.length > 1 && rows[0].density > rows[rows.length - 1].density) rows.reverse();
  for (let start = 0, end = 1; start < rows.length; start = end++) {
    while (end < rows.length && Math.abs(rows[end].pressure / rows[start].pressure - 1) < SAME_PRESSURE) end++;
    if (end - start === 1) continue;
    const sorted = rows.slice(start, end).sort((a, b) => a.density - b.density);
    for (const [offset, row] of sorted.entries()) rows[start + offset] = row;
  }
  return rows;
}

/** Neighbouring steep intervals are one jump, unless their slopes differ threefold. */
function findJumpEdges(pressures: readonly number[], densities: readonly number[]): number[] {
  const jumps: { from: number; to: number; size: number }[] = [];
  let slopeBefore = 0;
  for (let row = 1; row < pressures.length; row++) {
    const size = Math.abs(Math.log(densities[row] / densities[row - 1]));
    const slope = size / Math.log(pressures[row] / pressures[row - 1]);
    if (slope > STEEP) {
      const continues = slopeBefore > STEEP && slope < 3 * slopeBefore && slopeBefore < 3 * slope;
      if (!continues) jumps.push({ from: pressures[row - 1], to: 0, size: 0 });
      const jump = jumps[jumps.length - 1];
      [jump.to, jump.size] = [pressures[row], jump.size + size];
    }
    slopeBefore = slope;
  }
  const largest = jumps.sort((a, b) => b.size - a.size).slice(0, MAX_JUMPS);
  return largest.flatMap(({ from, to }) => [from, to]).sort((a, b) => b - a);
}

/** Checks and sorts the rows. Where the density rises and the pressure does not, the pressure is held at its highest so far. */
export function orderMatter(given: readonly MatterRow[]): Matter {
  const [pressures, densities]: number[][] = [[], []];
  let [last, rising] = [{ line: 0, pressure: 0, density: 0 }, 0];
  for (const row of risingRows(given)) {
    if (Math.min(row.pressure / last.pressure, row.density / last.density) < TOLERATED_DIP) {
      throw badTable(
        `Line ${row.line} is out of order with line ${last.line}. Pressure and energy density must rise together; sort the rows or mend that one.`,
      );
    }
    if (row.pressure > last.pressure) rising++;
    else if (row.density <= last.density) continue;
    last = { ...row, pressure: Math.max(row.pressure, last.pressure) };
    pressures.push(Math.max(row.pressure, (pressures.at(-1) ?? 0) * (1 + JUMP_WIDTH)));
    densities.push(row.density);
  }
  if (rising < MIN_ROWS) throw badTable(`The table needs at least ${MIN_ROWS} rows of rising, positive pressure.`);
  return { pressures, densities, jumpEdges: findJumpEdges(pressures, densities) };
}

/** The table as an equation of state. `pressureUnit` and `densityUnit` are the sizes of the file's units in m⁻². */
export function tabulated(
  { pressures, densities, jumpEdges }: Matter,
  pressureUnit: number,
  densityUnit: number,
): Required<EquationOfState> {
  const logOf = (pressure: number): number => Math.log(pressure * pressureUnit);
  return {
    minLogPressure: logOf(pressures[0]),
    maxLogPressure: logOf(pressures[pressures.length - 1]),
    jumpLogPressures: jumpEdges.map(logOf),
    energyDensity: (logPressure) => densityUnit * logLog(pressures, densities, Math.exp(logPressure) / pressureUnit),
  };
}
