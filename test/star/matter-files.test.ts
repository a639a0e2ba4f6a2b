import { describe, expect, test } from "vitest";
import { MatterTableQuery } from "../../openapi/schemas/stars.js";
import { expectProblem, off, useApp } from "../support/app.js";
import { fixtureRows, tableFixture } from "../support/tables.js";

const { post, ok } = useApp();
const FROM_TABLE = "/v1/stars/from-table?mass=1.4";
const send = (file, query = "") => post(FROM_TABLE + query, Buffer.from(file));
const text = (rows) => rows.map((row) => row.join(" ")).join("\n");

function expectStar(star, radius, deformability, tolerance) {
  expect(off(star.radius, radius)).toBeLessThan(tolerance);
  expect(off(star.tidal_deformability, deformability)).toBeLessThan(tolerance);
}

// The values are from SciPy's DOP853, row by row, with the jump's own condition: y falls by 4πr³Δε/(m + 4πr³p).
describe("a jump in density", () => {
  const ROWS = fixtureRows("eos-density-jump.dat");
  const top = ROWS.findIndex(([pressure], row) => pressure === ROWS[row - 1]?.[0]);
  const [pressure, density] = ROWS[top];

  test.each([
    ["as two rows of one pressure", ROWS],
    ["in falling order", ROWS.toReversed()],
    ["with its denser row first", ROWS.with(top, ROWS[top - 1]).with(top - 1, ROWS[top])],
    ["with rows inside it", ROWS.toSpliced(top, 0, [pressure, 260], [pressure, 290])],
    ["with a pressure that rises in its last digit", ROWS.with(top, [pressure + 1e-6, density])],
    ["with a pressure that falls back", ROWS.with(top, [pressure * 0.99, density])],
  ])("is kept %s", async (_, rows) => {
    expectStar(await ok(`${FROM_TABLE}&units=mev_fm3`, Buffer.from(text(rows))), 11.41989, 394.398, 2e-5);
  });

  test("is as exact deeper in a lighter star", async () => {
    const star = await ok("/v1/stars/from-table?mass=1&units=mev_fm3", Buffer.from(text(ROWS)));
    expectStar(star, 10.74334, 1906.31, 2e-5);
  });
});

describe("a row number with no name", () => {
  const NINE = tableFixture("eos-nine-columns.dat");
  const withHeader = (header) => NINE.replace(/# nb.*/, header);

  test.each([
    ["as in LAL's newer tables", NINE],
    ["and a stray first row", NINE.replace("0 1.000000e-09", "0 6e-09")],
    ["between tabs", NINE.replace(/(?<=[\d\]]) +(?![[])/g, " \t ")],
    ["under an unfamiliar first name", NINE.replace("nb [", "x [")],
    ["with no units", withHeader("# nb eps P mu_B mu_e log enthalpy Y cs2"), "&units=cgs"],
    ["with three words in a name", withHeader("# nb [1] eps [g/cm3] P [dyn/cm2] a [1] b [1] c d e [1] Y [1] cs2 [1]")],
  ])("moves no name, %s", async (_, file, query = "") => {
    expectStar(await ok(FROM_TABLE + query, Buffer.from(file)), 12.721, 518.3, 1e-4);
  });

  test("the user is asked where a name of two words may stand before the pressure", async () => {
    const response = await send(withHeader("# nb total mass eps P a b c d"), "&units=cgs");
    expectProblem(response, 422, "column_required", "pressure_column");
  });
});

test.each([
  ["named", tableFixture("star-mass-radius-lambda.dat")],
  ["of mass and Λ, unnamed", text(fixtureRows("star-mass-radius-lambda.dat").map((row) => row.slice(1)))],
  [
    "with their central pressures",
    `P eps R M\n${text(fixtureRows("star-mass-radius-lambda.dat").map(([r, m]) => [50 * m ** 3, 350 * m, r, m]))}`,
  ],
  ["unnamed", text(fixtureRows("star-mass-radius-lambda.dat"))],
  ["of radius and mass alone", text(fixtureRows("star-mass-radius-lambda.dat").map((row) => row.slice(0, 2)))],
  [
    "of mass and Λ alone",
    `mass,Lambda\n${fixtureRows("star-mass-radius-lambda.dat")
      .map((row) => row.slice(1))
      .join("\n")}`,
  ],
])("a table of stars, %s, is told what to send", async (_, file) => {
  expectProblem(await send(file), 422, "bad_table", "body", "table of stars");
});

describe("one star, however its table is written", () => {
  const LORENE = tableFixture("eos-row-count-line.d");
  const ROWS = fixtureRows("eos-row-count-line.d");
  /** One MeV/fm³ in dyn/cm², and in g/cm³. */
  const [MEV_DYNE, MEV_GRAM] = [1.602176634e33, 1.78266192e12];
  const table = (header, row) => `${header}\n${text(ROWS.map(([, n, e, p]) => row(p, e, n)))}`;
  const NB = `1\n${ROWS.length}\n${ROWS.map(([, n]) => n).join("\n")}\n`;
  const THERMO = `939.565 938.272 1\n${text(
    ROWS.map(([index, n, e, p]) => [0, index, 1, p / MEV_DYNE / n, 0, 0, 0, 0, 0, e / MEV_GRAM / n / 939.565 - 1, 0]),
  )}\n`;

  test.each([
    ["LORENE, with its columns named", LORENE, "&units=cgs&pressure_column=4&energy_density_column=3"],
    ["LORENE", LORENE, ""],
    ["LORENE, with a bare count", LORENE.replace(/ <--.*/, ""), ""],
    ["pressure over c²", tableFixture("eos-pressure-over-c2.csv"), ""],
    ["pressure over c², as cgs", tableFixture("eos-pressure-over-c2.csv"), "&units=cgs"],
    ["pressure over c², with no header", tableFixture("eos-pressure-over-c2.csv").replace(/.*/, ""), "&units=g_cm3"],
    ["density first", tableFixture("eos-density-first.dat"), "&units=cgs"],
    ["SI units in the header", table("rho [kg/m^3] P [Pa]", (p, e) => [e * 1000, p / 10]), ""],
    ...[
      ["GeV/fm^3", 1e-3],
      ["MeV^4", 7.68351e6],
      ["fm^-4", 5.06773e-3],
      ["km^-2", 1.32383e-6],
      ["J/m^3", 1.602177e32],
    ].map(([unit, perMev]) => [
      `${unit} in the header`,
      table(`P [${unit}] eps [${unit}]`, (p, e) => [(p / MEV_DYNE) * perMev, (e / MEV_GRAM) * perMev]),
      "",
    ]),
    ["three named columns", table("n_B eps[MeV/fm3] p[MeV/fm3]", (p, e, n) => [n, e / MEV_GRAM, p / MEV_DYNE]), ""],
    ["CompOSE's eos.nb and eos.thermo", NB + THERMO, ""],
    ["CompOSE's eos.thermo and eos.nb", THERMO + NB, "&units=mev_fm3"],
  ])("%s", async (_, file, query) => {
    expectStar(await ok(FROM_TABLE + query, Buffer.from(file)), 10.667, 198.1, 1e-4);
  });

  test("the published defaults change nothing", async () => {
    const defaults = Object.entries(MatterTableQuery.properties).filter(([, field]) => "default" in field);
    const query = defaults.map(([name, field]) => `&${name}=${field.default}`).join("");
    expect(query).toContain("units=geometric");
    expect(await ok(FROM_TABLE + query, Buffer.from(LORENE))).toEqual(await ok(FROM_TABLE, Buffer.from(LORENE)));
  });

  test.each([
    ["cat eos.nb eos.thermo", THERMO, "", "bad_table", "body"],
    ["CompOSE's eos.nb", NB, "", "bad_table", "body"],
    ["several temperatures", NB + THERMO.replace("\n0 5 ", "\n1 5 "), "", "bad_table", "body"],
    ["announces 21 rows, and 20 follow", LORENE.replace("20 <", "21 <"), "", "bad_table", "body"],
    ["columns exchanged", table("", (p, e) => [e, p]), "&units=cgs", "no_neutron_star", "units"],
    ["internal energy", table("rho_0 p", (p, e) => [e, p]), "&units=cgs", "column_required", "energy_density_column"],
    ["logarithm", table("log(p) log(e)", (p, e) => [p, e].map(Math.log10)), "&units=cgs", "bad_table", "body"],
  ])("a refusal says: %s", async (detail, file, query, code, field) => {
    expectProblem(await send(file, query), 422, code, field, detail);
  });
});
