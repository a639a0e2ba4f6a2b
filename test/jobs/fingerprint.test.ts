import { expect, test } from "vitest";
import { fingerprintOf, isSameGrid } from "../../src/tasks/grid-fingerprint.js";
import { GridRequest } from "../../openapi/schemas/grids.js";
import { CEILINGS } from "../../src/common/limits.js";
import { resolveGrid } from "../../src/grids/grid.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { square } from "../support/grids.js";

const table = { frequency: [10, 8000], asd: [1e-23, 1e-22] };
const request = square(2, { stars: [{ mass: 1.4, eos: "APR4" }], noise_curves: [{ name: "aLIGO" }, table] });
const resolve = (fields = {}) => resolveGrid({ ...request, ...fields }, BUILT_IN_CURVES, CEILINGS);
const stored = JSON.parse(JSON.stringify(resolve()));
const verdicts = (fields) => [
  fingerprintOf({ ...request, ...fields }) === fingerprintOf(request),
  isSameGrid(stored, resolve(fields), { ...request, ...fields }),
];

test("a stored fingerprint is the hash of the request's chosen fields, in order of their names", () => {
  // printf '{"companion":{"mass":10},"stars":[{"eos":"H4","mass":1.4}]}' | sha256sum
  const fields = { stars: [{ mass: 1.4, eos: "H4" }], sample_rate: 16384, companion: { mass: 10 } };
  expect(fingerprintOf(fields)).toBe("ab6e1ee6d3d7cbc914013447482beacbdad7a4589f71b1f5ad149b3ceeba0436");
});

test("every published default gives the same job", () => {
  const defaults = Object.entries(GridRequest.properties).filter(([, field]) => field.default !== undefined);
  expect(defaults.map(([name]) => name)).toEqual(expect.arrayContaining(["against", "inclination", "f_low"]));
  for (const [name, field] of defaults) expect(verdicts({ [name]: field.default }), name).toEqual([true, true]);
});

test("the same grid in other words is the same job", () => {
  expect(verdicts({ eccentricity: { values: [0.85, 0.95] } })).toEqual([false, true]);
});

test.each([
  { against: "relativistic" },
  { inclination: 1e-9 },
  { f_low: 101 },
  { sample_rate: 32768 },
  { start: "rest" },
  { continuation: "orbit" },
  { companion: { mass: 10.000001 } },
  { companion: { preset: "SLy4" } },
  { stars: [{ mass: 1.4, tidal_deformability: 1.01 * stored.stars[0].tidal_deformability }] },
  { stars: [{ mass: 1.400001, eos: "APR4" }] },
  { stars: [{ mass: 1.4, eos: "H4" }] },
  { stars: [...request.stars, ...request.stars] },
  { semi_latus_rectum: { values: [10, 15.000001] } },
  { noise_curves: [{ name: "ET-D-HF" }, table] },
  { noise_curves: [{ name: "aLIGO" }, { ...table, asd: [1e-23, 1.000001e-22] }] },
])("%j is another job", (fields) => {
  expect(verdicts(fields)).toEqual([false, false]);
});

test("a refitted curve, a finer star and a new field of the grid leave it the same job", () => {
  const later = structuredClone(stored);
  later.noise[0].curve.chebyshev[0] += 0.1;
  later.stars[0].frequency *= 1 + 1e-6;
  Object.assign(later.stars[0], { compactness: 0.18 });
  expect(isSameGrid(stored, { ...later, panels_per_turn: 8 }, request)).toBe(true);
});

test("a star whose derived numbers have moved by a thousandth is another job", () => {
  const later = structuredClone(stored);
  later.stars[0].frequency *= 1.001;
  expect(isSameGrid(stored, later, request)).toBe(false);
});

test("a spin of 0 is no spin, and any other makes another job", () => {
  expect(verdicts({ companion: { mass: 10, spin: 0 }, stars: [{ ...request.stars[0], spin: 0 }] })).toEqual([
    true,
    true,
  ]);
  const [still, spinning] = [0, 1e-9].map((spin) => ({
    ...request,
    against: "relativistic",
    companion: { mass: 10, spin },
  }));
  expect(fingerprintOf(still)).not.toBe(fingerprintOf(spinning));
  expect(isSameGrid(resolve(still), resolve(spinning), spinning)).toBe(false);
  expect(isSameGrid(resolve(spinning), resolve(still), still)).toBe(false);
});
