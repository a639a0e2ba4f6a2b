// The star of a given mass from a user's table. A wrong unit changes the scale of every star by a large factor, so a
// choice of units is checked by whether its heaviest star is a neutron star.
import { InputError } from "../common/input-error.js";
import { MAX_STAR_MASS } from "../common/limits.js";
import { DYNE_PER_CM2, GRAM_PER_CM3, MEV_PER_FM3 } from "../common/units.js";
import { LIGHTEST_LOG_PRESSURE, StableBranch } from "./branch.js";
import { orderMatter, tabulated, type Matter, type MatterRow } from "./matter-rows.js";
import { starFromStructure, type NeutronStar } from "./star.js";

/** The sizes of a table's two units in m⁻². */
type Units = readonly [pressure: number, density: number];

const UNITS = {
  geometric: [1, 1],
  cgs: [DYNE_PER_CM2, GRAM_PER_CM3],
  cgs_erg: [DYNE_PER_CM2, DYNE_PER_CM2],
  mev_fm3: [MEV_PER_FM3, MEV_PER_FM3],
  g_cm3: [GRAM_PER_CM3, GRAM_PER_CM3],
} as const satisfies Record<string, Units>;

type TableUnits = keyof typeof UNITS;
export const TABLE_UNITS = Object.keys(UNITS) as [TableUnits, ...TableUnits[]];

/** The rows, and the units in m⁻² that the file itself gives them. */
export interface MatterTable {
  readonly rows: readonly MatterRow[];
  readonly pressureUnit?: number;
  readonly densityUnit?: number;
}

/** A table that starts above this pressure, 1e32 dyn/cm², has no crust to speak of. */
const CRUST_LOG_PRESSURE = Math.log(1e32 * DYNE_PER_CM2);
/** The heaviest star of any neutron-star matter lies well within these, in solar masses and kilometres. */
const PLAUSIBLE = { minMass: 0.5, minRadius: 4, maxRadius: 40 };

function neutronStarBranch(matter: Matter, units: Units): StableBranch | undefined {
  const eos = tabulated(matter, ...units);
  if (!(eos.minLogPressure < CRUST_LOG_PRESSURE && eos.maxLogPressure > LIGHTEST_LOG_PRESSURE)) return undefined;
  const branch = new StableBranch(eos);
  const { mass, radius, deformability } = branch.heaviest;
  const sized = radius > PLAUSIBLE.minRadius && radius < PLAUSIBLE.maxRadius;
  return mass > PLAUSIBLE.minMass && mass < MAX_STAR_MASS && sized && deformability > 0 ? branch : undefined;
}

/** The branch in the file's own units, if they differ from those asked for. A lone unit is paired as in `UNITS`. */
function branchInStatedUnits(
  matter: Matter,
  { pressureUnit, densityUnit }: MatterTable,
  asked: Units,
): StableBranch | undefined {
  const stated = pressureUnit ?? densityUnit;
  const agrees = (units: Units): boolean =>
    units[0] === (pressureUnit ?? units[0]) && units[1] === (densityUnit ?? units[1]);
  if (stated === undefined || agrees(asked)) return undefined;
  const usual = Object.values<Units>(UNITS).filter(agrees);
  for (const units of usual.length > 0 ? usual : [[pressureUnit ?? stated, densityUnit ?? stated] as const]) {
    const branch = neutronStarBranch(matter, units);
    if (branch) return branch;
  }
  return undefined;
}

/** The advice of a refusal: another reading of the table that gives a neutron star, or else what a table must be. */
function remedy(matter: Matter, units: TableUnits, readsAsStated: boolean): string {
  const better = TABLE_UNITS.find((other) => other !== units && neutronStarBranch(matter, UNITS[other]));
  if (better) return `In the units ${better} it does.`;
  if (readsAsStated) return "In the units of its header it does: leave units out.";
  const swapped = { pressures: matter.densities, densities: matter.pressures, jumpEdges: [] };
  if (neutronStarBranch(swapped, UNITS[units])) {
    return "With its columns exchanged it does: say which is which with pressure_column and energy_density_column.";
  }
  return "It must run from the crust, below 1e32 dyn/cm², into the core. Check that the columns are pressure and energy density, in that order unless you name them, and the units: geometric (m⁻²), cgs (dyn/cm² and g/cm³), cgs_erg (dyn/cm² and erg/cm³), mev_fm3, or g_cm3 (p/c² and ε/c²).";
}

/**
 * Solves the star of a table's equation of state.
 *
 * @param mass in solar masses
 * @param units the file's own units replace the default, geometric; any other must not contradict them
 * @throws InputError if the table gives no neutron star in these units, or none of this mass
 */
export function starFromTable(table: MatterTable, mass: number, units: TableUnits = "geometric"): NeutronStar {
  const matter = orderMatter(table.rows);
  const asStated = branchInStatedUnits(matter, table, UNITS[units]);
  const overC2InCgs = units.startsWith("cgs") && table.pressureUnit === GRAM_PER_CM3;
  const fileDecides = asStated && (units === "geometric" || overC2InCgs);
  const branch = fileDecides ? asStated : neutronStarBranch(matter, UNITS[units]);
  if (!branch) {
    const message = `Read in the units ${units}, this table gives no neutron star. ${remedy(matter, units, asStated !== undefined)}`;
    throw new InputError("no_neutron_star", "units", message);
  }
  if (asStated && !fileDecides) {
    const message = `The file's header gives other units than ${units}, and each gives another star. Leave units out, or mend the header.`;
    throw new InputError("contradictory_units", "units", message);
  }
  return starFromStructure(branch.solvedAt(mass, "mass"), "mass");
}
