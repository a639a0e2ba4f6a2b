import { describe, expect, test } from "vitest";
import { polytrope } from "../../src/star/polytropes.js";
import { expectProblem, off, PAPER, useApp } from "../support/app.js";
import { PUBLIC_DATA, publicFile } from "../support/public-data.js";

const { ok, post, get } = useApp();
const FROM_TABLE = "/v1/stars/from-table?mass=1.4";

describe.skipIf(!PUBLIC_DATA)("published tables", () => {
  const MEV = "&units=mev_fm3&pressure_column=Pressure&energy_density_column=energy density";
  test.each([
    ["LALSimNeutronStarEOS_SLY4.dat", "", 11.73, 297],
    ["LALSimNeutronStarEOS_AP4.dat", "", 11.43, 262],
    ["LALSimNeutronStarEOS_H4.dat", "", 13.69, 897],
    ["LALSimNeutronStarEOS_MPA1.dat", "", 12.46, 487],
    ["LALSimNeutronStarEOS_BPAL12.dat", "", 10.05, 71],
    ["RG_SLY4.csv", MEV, 11.69, 298],
    ["DDME2.csv", MEV, 13.14, 706],
  ])("%s", async (file, query, radius, deformability) => {
    const star = await ok(FROM_TABLE + query, publicFile(`eos/${file}`));
    expect(off(star.radius, radius)).toBeLessThan(0.015);
    expect(off(star.tidal_deformability, deformability)).toBeLessThan(0.015);
  });
});

/** APR4 as rows in m⁻², and the sizes of other units in m⁻², from CODATA. */
const ROWS = Array.from({ length: 900 }, (_, j) => -58 + j * 0.044).map((x) => [
  Math.exp(x),
  polytrope("APR4").energyDensity(x),
]);
const [DYNE, GRAM, MEV] = [8.26272e-46, 7.42616e-25, 1.323833e-12];
const table = (row, rows = ROWS) => Buffer.from(rows.map((values) => row(...values)).join("\n"));
const LAL = table((p, e) => `${p}\t${e}`);

test.each([
  ["", LAL],
  ["&units=cgs&pressure_column=2", table((p, e) => `${e / GRAM} ${p / DYNE}`)],
  ["&units=cgs_erg", table((p, e) => `${p / DYNE},${e / DYNE}`, ROWS.toReversed())],
  ["&units=mev_fm3&pressure_column=3&energy_density_column=2", table((p, e) => `core;${e / MEV};${p / MEV}`)],
])("a table of APR4 with the query '%s' gives that star", async (query, file) => {
  const star = await ok(FROM_TABLE + query, file);
  expect(off(star.radius, 11.32)).toBeLessThan(3e-3);
  expect(off(star.tidal_deformability, 247.6)).toBeLessThan(3e-3);
});

test("the answer can be passed on whole, as a star or a companion", async () => {
  const star = await ok(`${FROM_TABLE}&coupling=tidal_deformability`, LAL);
  const { parameters } = await ok("/v1/waveforms", { ...PAPER, star, companion: star, duration: 0.01 });
  expect({ ...parameters.star, warnings: [] }).toEqual(star);
  expect(parameters.companion.coupling).toBe("tidal_deformability");
});

test.each([
  [`${FROM_TABLE}&units=cgs`, LAL, "no_neutron_star", "units", "In the units geometric it does"],
  [`${FROM_TABLE}&pressure_column=2`, LAL, "no_neutron_star", "units", "columns"],
  ["/v1/stars/from-table?mass=2.5", LAL, "above_maximum_mass", "mass", "2.18"],
  [FROM_TABLE, table((p, e) => `${p} ${e}`, ROWS.slice(0, 790)), "above_maximum_mass", "mass", "before its table ends"],
  [FROM_TABLE, table((p, e) => `${p} ${e} 1`), "column_required", "pressure_column", "1 to 3"],
  [FROM_TABLE, table((p, e) => `${p} ${e}`, ROWS.with(500, ROWS[3])), "bad_table", "body", "Line 501"],
])("%s is refused (%#)", async (url, file, code, field, detail) => {
  expectProblem(await post(url, file), 422, code, field, detail);
});

test("the catalogue and a resolved star", async () => {
  const { presets, equations_of_state } = (await get("/v1/stars")).json();
  expect(presets[1]).toMatchObject({ name: "SLy4", mass: 1.273, frequency: 1865 });
  expect(equations_of_state[1]).toEqual({ name: "APR4", maximum_mass: expect.closeTo(2.188, 2) });
  expect(await ok("/v1/stars/resolve", { mass: 1.4, eos: "APR4" })).toMatchObject({
    radius: expect.closeTo(11.32, 1),
    warnings: [],
  });
  expect((await ok("/v1/stars/resolve", { mass: 2, tidal_deformability: 5 })).warnings[0].code).toBe(
    "fit_extrapolated",
  );
  expectProblem(
    await post("/v1/stars/resolve", { mass: 1, tidal_deformability: 9000 }),
    422,
    "deformability_out_of_range",
    "tidal_deformability",
    "8103",
  );
});
