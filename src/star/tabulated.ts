import { InputError } from "../common/input-error.js";
import { MAX_STAR_MASS } from "../common/limits.js";
import { logLog } from "../numerics/interpolation.js";
import { DYNE_PER_CM2, GRAM_PER_CM3, MEV_PER_FM3 } from "../common/units.js";
import { LIGHTEST_LOG_PRESSURE, StableBranch } from "./branch.js";
import { starFromStructure, type NeutronStar } from "./star.js";
import type { EquationOfState } from "./tov.js";

/** The units of pressure and of energy density, in m⁻². */
const UNITS = {
  geometric: [1, 1],
  cgs: [DYNE_PER_CM2, GRAM_PER_CM3],
  cgs_erg: [DYNE_PER_CM2, DYNE_PER_CM2],
  mev_fm3: [MEV_PER_FM3, MEV_PER_FM3],
} as const;

export type TableUnits = keyof typeof UNITS;
export const TABLE_UNITS = Object.keys(UNITS) as [TableUnits, ...TableUnits[]];

export interface MatterRow {
  /** Where the row stands in the user's file. */
  readonly line: number;
  readonly pressure: number;
  readonly density: number;
}

const MIN_ROWS = 10;
/** A table that starts above this pressure, 1e32 dyn/cm², has no crust to speak of. */
const CRUST_LOG_PRESSURE = Math.log(1e32 * DYNE_PER_CM2);
/** What the heaviest star of any neutron-star matter lies well within. */
const PLAUSIBLE = { minMass: 0.5, minRadius: 4, maxRadius: 40 };
/** Published tables let the pressure fall back a little where two models of matter meet. */
const TOLERATED_PRESSURE_DIP = 0.9;

/** The rows by rising pressure, less any at zero pressure and any where it fails to rise. */
function risingRows(given: readonly MatterRow[]): MatterRow[] {
  const bad = given.find(
    ({ pressure, density }) => !(pressure >= 0 && density >= 0 && Number.isFinite(pressure + density)),
  );
  if (bad) {
    throw new InputError(
      "bad_table",
      "body",
      `Line ${bad.line}: pressure and energy density must be finite and not negative.`,
    );
  }
  const positive = given.filter(({ pressure, density }) => pressure > 0 && density > 0);
  if (positive.length > 1 && positive[0].density > positive[positive.length - 1].density) positive.reverse();
  const rows: MatterRow[] = [];
  for (const row of positive) {
    const last = rows.at(-1);
    if (last && Math.min(row.pressure / last.pressure, row.density / last.density) < TOLERATED_PRESSURE_DIP) {
      const message = `Line ${row.line} is out of order with line ${last.line}. Pressure and energy density must rise together; sort the rows or mend that one.`;
      throw new InputError("bad_table", "body", message);
    }
    if (!last || row.pressure > last.pressure) rows.push(row);
  }
  if (rows.length >= MIN_ROWS) return rows;
  throw new InputError("bad_table", "body", `The table needs at least ${MIN_ROWS} rows of rising, positive pressure.`);
}

/** Interpolated log-log. */
function tabulated(rows: readonly MatterRow[], units: TableUnits): Required<EquationOfState> {
  const pressures = rows.map(({ pressure }) => pressure * UNITS[units][0]);
  const densities = rows.map(({ density }) => density * UNITS[units][1]);
  return {
    minLogPressure: Math.log(pressures[0]),
    maxLogPressure: Math.log(pressures[rows.length - 1]),
    energyDensity: (logPressure) => logLog(pressures, densities, Math.exp(logPressure)),
  };
}

function neutronStarBranch(rows: readonly MatterRow[], units: TableUnits): StableBranch | undefined {
  const eos = tabulated(rows, units);
  if (!(eos.minLogPressure < CRUST_LOG_PRESSURE && eos.maxLogPressure > LIGHTEST_LOG_PRESSURE)) return undefined;
  const branch = new StableBranch(eos);
  const { mass, radius, deformability } = branch.heaviest;
  const sized = radius > PLAUSIBLE.minRadius && radius < PLAUSIBLE.maxRadius;
  return mass > PLAUSIBLE.minMass && mass < MAX_STAR_MASS && sized && deformability > 0 ? branch : undefined;
}

/** The star of a given mass, from a user's table of pressure and energy density. */
export function starFromTable(given: readonly MatterRow[], mass: number, units: TableUnits = "geometric"): NeutronStar {
  const rows = risingRows(given);
  const branch = neutronStarBranch(rows, units);
  if (branch) return starFromStructure(branch.solvedAt(mass, "mass"), "mass");
  const better = TABLE_UNITS.find((other) => neutronStarBranch(rows, other));
  const remedy = better
    ? `In the units ${better} it does.`
    : "It must run from the crust, below 1e32 dyn/cm², into the core. Check that the columns are pressure and energy density, and the units: geometric (m⁻²), cgs (dyn/cm² and g/cm³), cgs_erg (dyn/cm² and erg/cm³) or mev_fm3.";
  throw new InputError(
    "no_neutron_star",
    "units",
    `Read in the units ${units}, this table gives no neutron star. ${remedy}`,
  );
}
