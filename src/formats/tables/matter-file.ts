// An equation of state from a user's file: which columns hold pressure and energy density, and what it says of their units.
import { InputError } from "../../common/input-error.js";
import { DYNE_PER_CM2, GRAM_PER_CM3, MEV_PER_FM3, SOLAR_MASS_METRES } from "../../common/units.js";
import type { MatterTable } from "../../star/tabulated.js";
import { readCompose } from "./compose.js";
import { wordsOf } from "./header.js";
import { checkUnscaled, columnRequired, findColumn, readTable, type Table } from "./table.js";
import { badTable, readText, splitLines } from "./text-file.js";

/** The columns that the user has chosen, each by its name or by its number from 1. */
type MatterColumns = { readonly pressure_column?: string; readonly energy_density_column?: string };

/** Names are matched as their words, joined by blanks. A quantity's name ends there, or goes on with a unit. */
const END_OF_NAME =
  /(?:c2)?(?:$| (?:in|over|tot|total|c|c2|cgs|si|geom\w*|[mg]ev\w*|dyn\w*|erg\w*|g|gcc|gcm3|kg|pa|j|k?m|fm|1)\b)/
    .source;
const PRESSURE = new RegExp(`^(?:total )?(?:p|pres|press|pressure)${END_OF_NAME}`);
const ENERGY_DENSITY = new RegExp(
  `^(?:total |mass )?(?:e|eps|epsilon|varepsilon|ε|ϵ|edens?|rho e|(?:e|energy) ?dens(?:ity)?|energy)${END_OF_NAME}`,
);
/** A density of such a name may or may not include the internal energy. */
const SOME_DENSITY = new RegExp(`^(?:rho|ρ|dens|(?:mass )?density)${END_OF_NAME}`);
const BARYON_DENSITY = /^(?:n ?b?$|n b |rho ?[0b]\b|(?:baryon|number|rest)\w* ?(?:\w+ )?dens)/;
const STAR_MASS = /^(?:(?:grav\w*|star|stellar|ns) )?(?:m|mass|mg)(?:$| (?:m ?su|m ?sol|sol|ns|g|tov))/;
const STAR_SIZE = /^(?:r|rad|radius|lambda\d?|λ|k2|tidal \w+)\b/;
/** The central pressures of neutron stars differ by less than this factor. */
const CENTRAL_PRESSURE_RANGE = 1e5;

const HBAR_C_MEV_FM = 197.3269804;
/** Each unit in m⁻², by how it is spelt once all but letters and digits is gone. */
const UNIT_SPELLINGS: [RegExp, number][] = [
  [/mev(?:c2)?(?:per)?fm3/, MEV_PER_FM3],
  [/gev(?:c2)?(?:per)?fm3/, 1000 * MEV_PER_FM3],
  [/mev4/, MEV_PER_FM3 / HBAR_C_MEV_FM ** 3],
  [/fm4/, HBAR_C_MEV_FM * MEV_PER_FM3],
  [/dyn(?:es?)?(?:per)?cm2|ergs?(?:per)?cm3|barye/, DYNE_PER_CM2],
  [/kg(?:per)?m3/, GRAM_PER_CM3 / 1000],
  [/g(?:r|rams?)?(?:per)?(?:cm3|cc)/, GRAM_PER_CM3],
  [/(?<![kmg])pa$|pascal|j(?:per)?m3|nm2/, 10 * DYNE_PER_CM2],
  [/km2/, 1e-6],
  [/cm2/, 1e4],
  [/m(?:sun|sol)2/, SOLAR_MASS_METRES ** -2],
  [/m2/, 1],
];
/** The mass of a baryon in the crust: g/cm³ of matter for each fm⁻³, or for each cm⁻³. */
const BARYON_MASSES = [1.66e15, 1.66e-24];
/** The places of the columns in a table of LORENE's. The row number is at 0. */
const LORENE = { baryons: 1, density: 2, pressure: 3 };

const is = (kind: RegExp, name = ""): boolean => kind.test(wordsOf(name).join(" "));
const isFamiliar = (name: string): boolean =>
  [PRESSURE, ENERGY_DENSITY, SOME_DENSITY, BARYON_DENSITY].some((kind) => is(kind, name));

/** A quantity over c² with no unit, as in the column pressurec2, is in g/cm³. */
function unitOf(name = ""): number | undefined {
  if (!isFamiliar(name) && !/[([]/.test(name)) return undefined;
  const spelling = name.normalize("NFKC").replace(/[^a-z\d]/gi, "");
  const spelt = UNIT_SPELLINGS.find(([unit]) => unit.test(spelling.toLowerCase()));
  return spelt?.[1] ?? (/c2$/i.test(spelling) ? GRAM_PER_CM3 : undefined);
}

/** LORENE writes a count of rows, then rows of an index, baryon density, energy density in g/cm³ and pressure. */
function isLorene(table: Table): boolean {
  if (table.width < 4 || !(table.hasCountLine || (table.countsRows(0) && is(PRESSURE, table.names[LORENE.pressure]))))
    return false;
  const least = (place: number): number => Math.min(...table.sample(place).filter((value) => value > 0));
  return BARYON_MASSES.some((mass) => Math.abs(least(LORENE.density) / least(LORENE.baryons) / mass - 1) < 0.25);
}

/** Tells a table of stars by names or numbers like their masses and sizes, unless its pressure reaches into the crust. */
function listsStars({ filled, names, sample }: Table, pressure: number | undefined): boolean {
  const share = (place: number, low: number, high: number): number =>
    sample(place).filter((value) => value > low && value < high).length / sample(place).length;
  const isMass = (j: number): boolean => is(STAR_MASS, names[j]) || (share(j, 0.05, 4) === 1 && share(j, 1, 4) > 0.2);
  const isSize = (j: number): boolean => is(STAR_SIZE, names[j]) || share(j, 8, 17) + share(j, 8e3, 17e3) > 0.6;
  const pressures = pressure === undefined ? [] : sample(pressure);
  const hasCrust = pressures.some((value) => value < Math.max(...pressures) / CENTRAL_PRESSURE_RANGE);
  return !hasCrust && filled.some(isMass) && (filled.length === 2 || filled.some(isSize));
}

/** The places of pressure and energy density, as far as the file leaves no doubt of them. */
function placesInFile(table: Table): (number | undefined)[] {
  const only = (kind: RegExp): number | undefined => {
    const places = table.filled.filter((place) => is(kind, table.names[place]));
    return places.length === 1 ? places[0] : undefined;
  };
  const [pressure, density] = [only(PRESSURE), only(ENERGY_DENSITY)];
  if (table.filled.length === 2) {
    // One familiar word in a comment, as in "high pressure", does not make it a header.
    const named = pressure !== undefined && table.filled.every((place) => isFamiliar(table.names[place]));
    return named && pressure === table.filled[1] ? table.filled.toReversed() : [...table.filled];
  }
  const inLoreneOrder = (pressure ?? LORENE.pressure) === LORENE.pressure && isLorene(table);
  return inLoreneOrder ? [LORENE.pressure, density ?? LORENE.density] : [pressure, density];
}

/** The user's choice comes before the header's. In a table of two columns, choosing one also settles the other. */
function choosePlaces(table: Table, columns: MatterColumns): number[] {
  const fields = ["pressure_column", "energy_density_column"] as const;
  const given = fields.map((field) => findColumn(table, columns[field], field));
  const inFile = placesInFile(table);
  if (listsStars(table, given[0] ?? inFile[0])) {
    throw badTable(
      "This looks like a table of stars, and not of pressure and energy density. Send the equation of state behind it, or give one row as a star: {mass, tidal_deformability}, with its radius if you have it.",
    );
  }
  const [pressure, density] = fields.map((field, j) => {
    const other = given[1 - j];
    const remaining =
      other !== undefined && table.filled.length === 2 ? table.filled.find((place) => place !== other) : undefined;
    const place = given[j] ?? remaining ?? inFile[j];
    if (place !== undefined) return place;
    throw columnRequired(table, field, `The file has ${table.width} columns, so ${field} is needed.`);
  });
  if (pressure === density) {
    throw new InputError("unknown_column", "energy_density_column", "Pressure and energy density need a column each.");
  }
  if (given[1] === undefined && is(BARYON_DENSITY, table.names[density])) {
    const reason = `By its header, column ${density + 1} leaves out the internal energy, so energy_density_column is needed.`;
    throw columnRequired(table, "energy_density_column", reason);
  }
  return [pressure, density];
}

export function readMatterFile(file: Uint8Array, columns: MatterColumns, maxBytes: number): MatterTable {
  const lines = splitLines(readText(file, maxBytes));
  const compose = readCompose(lines);
  if (compose) return { rows: compose, pressureUnit: MEV_PER_FM3, densityUnit: MEV_PER_FM3 };
  const table = readTable(lines, isFamiliar);
  const [pressure, density] = choosePlaces(table, columns);
  const [pressures, densities] = table.numbers([pressure, density]);
  for (const place of [pressure, density]) checkUnscaled(table, place);
  const lorene = pressure === LORENE.pressure && density === LORENE.density && isLorene(table);
  return {
    rows: table.lines.map((line, row) => ({ line, pressure: pressures[row], density: densities[row] })),
    pressureUnit: unitOf(table.names[pressure]) ?? (lorene ? DYNE_PER_CM2 : undefined),
    densityUnit: unitOf(table.names[density]) ?? (lorene ? GRAM_PER_CM3 : undefined),
  };
}
