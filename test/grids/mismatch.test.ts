import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { PAPER_GRID } from "../../openapi/schemas/grids.js";
import { readNoiseCurve } from "../../src/index.js";
import { off } from "../support/app.js";
import { directly, square } from "../support/grids.js";
import { PUBLIC_DATA, publicFile, PUBLISHED_CURVES } from "../support/public-data.js";

const CASES = JSON.parse(readFileSync("test/fixtures/mismatch.json", "utf8"));
const NAMES = ["aLIGO", "ET-D-HF"];

function check(reference, noise_curves, tolerance) {
  const { panels } = directly({
    stars: [{ preset: reference.preset }],
    companion: { mass: reference.companion_mass },
    eccentricity: { values: [reference.eccentricity] },
    semi_latus_rectum: { values: [reference.semi_latus_rectum] },
    start: reference.start,
    continuation: reference.continuation,
    noise_curves,
  });
  for (const [index, name] of NAMES.entries()) {
    const expected = reference.mismatch[name];
    expect(Math.abs(panels[index].mismatch[0][0] - expected)).toBeLessThan(tolerance * expected + 1e-8);
    expect(off(panels[index].amplitude_ratio[0][0], reference.amplitude_ratio)).toBeLessThan(1e-3);
    expect(off(panels[index].residual[0][0], reference.residual)).toBeLessThan(1e-3);
  }
}

describe.each(CASES)("$preset, e = $eccentricity, p = $semi_latus_rectum, $continuation", (reference) => {
  test.skipIf(!PUBLIC_DATA)("with the published curves", () => {
    const tables = NAMES.map((name) =>
      readNoiseCurve(publicFile(PUBLISHED_CURVES[name][0]), PUBLISHED_CURVES[name][1]),
    );
    check(reference, tables, 0.03);
  });
  test("with the built-in fits", () => check(reference, PAPER_GRID.noise_curves, 0.15));
});

test("the paper's claim: a match above 0.98 for e from 0.8 to 0.999 and p from 10 to 15", () => {
  const { panels, skipped } = directly({ ...PAPER_GRID, semi_latus_rectum: { start: 10, stop: 15, count: 11 } });
  const values = panels.flatMap(({ mismatch }) => mismatch.flat());
  expect([skipped, values.length]).toEqual([[], 6 * 30 * 11]);
  expect(Math.max(...values)).toBeLessThan(0.02);
  expect(Math.min(...values)).toBeGreaterThan(0);
});

test("a cell with no answer is null, and says why", () => {
  const axes = { eccentricity: { values: [0.3, 0.99] }, semi_latus_rectum: { values: [6, 7.1, 8.5, 1000] } };
  const { panels, skipped } = directly(square(1, axes));
  const codeAt = (e, p) => skipped.find((cell) => cell.eccentricity === e && cell.semi_latus_rectum === p)?.code;
  expect([codeAt(0.3, 6), codeAt(0.3, 7.1), codeAt(0.3, 8.5), codeAt(0.99, 1000)]).toEqual([
    "unstable_orbit",
    "no_second_passage",
    "empty_window",
    "cell_too_long",
  ]);
  expect(panels[0].mismatch.flat().filter((value) => value === null)).toHaveLength(skipped.length);
});
