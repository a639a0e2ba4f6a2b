import fc from "fast-check";
import { expect, test } from "vitest";
import { StableBranch } from "../../src/star/branch.js";
import { namedBranch, polytrope } from "../../src/star/polytropes.js";
import { PRESETS, resolveStar, starWarnings } from "../../src/star/star.js";
import { solveStar } from "../../src/star/tov.js";
import { off } from "../support/app.js";

// From an independent SciPy integration.
test.each([
  ["SLy", 2.048, 11.706, 295.6],
  ["APR4", 2.188, 11.32, 247.6],
  ["WFF1", 2.127, 10.413, 151.8],
  ["MPA1", 2.456, 12.434, 479.1],
  ["H4", 2.014, 13.952, 855.2],
  ["MS1", 2.753, 14.926, 1379.3],
  ["BPAL12", 1.45, 10.091, 67.6],
])("%s: maximum mass, and radius and Λ at 1.4", (eos, maximum, radius, deformability) => {
  const star = resolveStar({ mass: 1.4, eos }, "star");
  expect(off(namedBranch(eos).heaviest.mass, maximum)).toBeLessThan(3e-3);
  expect(off(star.radius, radius)).toBeLessThan(3e-3);
  expect(off(star.tidal_deformability, deformability)).toBeLessThan(1e-2);
});

test("a branch that is prepared lets the event loop turn, and has the same stars", async () => {
  // The query gives a copy of the module that has solved nothing yet.
  const fresh = await import("../../dist/src/star/polytropes.js?fresh");
  let [turns, isDone] = [0, false];
  const prepared = Promise.all(["H4", "H4", "no such name"].map(fresh.prepareNamedBranch)).then(() => (isDone = true));
  for (; !isDone; turns++) await new Promise(setImmediate);
  await prepared;
  expect(turns).toBeGreaterThan(50);
  expect(fresh.namedBranch("H4").at(1.4, "mass")).toEqual(new StableBranch(polytrope("H4")).at(1.4, "mass"));
});

test("the cached branch agrees with a star solved directly", () => {
  const pressure = fc.integer({ min: 0, max: 1000 }).map((step) => Math.log(3e-11) + 0.0023 * step);
  const property = fc.property(fc.constantFrom("SLy", "APR4", "H4", "BPAL12"), pressure, (eos, logPressure) => {
    const direct = solveStar(polytrope(eos), logPressure);
    const cached = namedBranch(eos).at(direct.mass, "mass");
    expect(off(cached.radius, direct.radius)).toBeLessThan(3e-4);
    expect(off(cached.deformability, direct.deformability)).toBeLessThan(2e-3);
  });
  fc.assert(property, { seed: 14, numRuns: 100 });
});

test.each(Object.entries(PRESETS))(
  "the paper's %s star from its Λ",
  (_, { mass, tidal_deformability, frequency, damping_time }) => {
    const star = resolveStar({ mass, tidal_deformability }, "star");
    expect(off(star.frequency, frequency)).toBeLessThan(3e-3);
    // The damping-time fit is known to fall 2 to 3.4% short on these stars.
    expect(1 - star.damping_time / damping_time).toBeGreaterThan(0.015);
    expect(1 - star.damping_time / damping_time).toBeLessThan(0.035);
  },
);

test("an extrapolated damping time is flagged, also once the star is resolved", () => {
  const star = resolveStar({ mass: 2.18, eos: "APR4" }, "star");
  expect(resolveStar(star, "star")).toEqual(star);
  expect(starWarnings(star).map(({ code }) => code)).toEqual(["fit_extrapolated"]);
  expect(starWarnings({ ...star, damping_time: 0.1 })).toEqual([]);
});

test.each([
  [9, 1],
  [11, 0],
  [4500, 0],
  [4600, 1],
])("a damping time from Λ = %d has %d warnings", (tidal_deformability, count) => {
  expect(starWarnings(resolveStar({ mass: 1.4, tidal_deformability }, "star"))).toHaveLength(count);
});

test.each([
  [{ mass: 2.3, eos: "APR4" }, "above_maximum_mass", "star.mass", "2.18"],
  [{ mass: 0.5, eos: "MS1" }, "deformability_out_of_range", "star.mass", "8103"],
  [{ mass: 1.4, tidal_deformability: 1e4 }, "deformability_out_of_range", "star.tidal_deformability", "8103"],
  [{ mass: 1.4, eos: "H4", tidal_deformability: 400 }, "contradictory_star", "star.tidal_deformability", "H4"],
  [
    { mass: 1.4, frequency: 1800, damping_time: 0.2, coupling: "tidal_deformability" },
    "incomplete_star",
    "star.tidal_deformability",
    "coupling",
  ],
])("%j is refused", (star, code, field, hint) => {
  expect(() => resolveStar(star, "star")).toThrow(
    expect.objectContaining({ code, field, message: expect.stringContaining(hint) }),
  );
});
