// grid-cells.json holds cells as release 0.1 gave them. Where that release's values move with arcs a third as long,
// `finer` holds those, or null if they in turn differ from the values with arcs half as long.
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { waveform } from "../../src/index.js";
import { directly, oneCell } from "../support/grids.js";

const RECORDED = JSON.parse(readFileSync("test/fixtures/grid-cells.json", "utf8"));
const isClose = (values, expected) =>
  Array.isArray(values) && expected.every((value, part) => Math.abs(values[part] - value) <= 1e-9 + 1e-3 * value);

const cellOf = ({ preset, companion, e, p }, fields = {}) =>
  oneCell(e, p, {
    stars: [{ preset }],
    companion: { mass: companion },
    noise_curves: [{ name: "aLIGO" }, { name: "ET-D-HF" }],
    ...fields,
  });

function numbersOf(cell, fields) {
  const { panels, skipped } = directly(cellOf(cell, fields));
  const matrices = [panels[0].amplitude_ratio, panels[0].residual, ...panels.map(({ mismatch }) => mismatch)];
  return skipped[0]?.code ?? matrices.map((matrix) => matrix[0][0]);
}

test("a cell that the first release had converged keeps its values, from 1.4 to 30 solar masses", () => {
  const moved = RECORDED.filter((cell) => {
    if ("finer" in cell) return false;
    const now = numbersOf(cell);
    return typeof cell.released === "string" ? now !== cell.released : !isClose(now, cell.released);
  });
  expect(moved).toEqual([]);
});

test("a cell that it had not converged has the value of finer arcs", () => {
  const cells = RECORDED.filter(({ finer }) => finer);
  expect(cells.length).toBeGreaterThan(10);
  expect(cells.filter((cell) => !isClose(numbersOf(cell), cell.finer))).toEqual([]);
});

const FAINT = { preset: "BPAL12", companion: 30, e: 0.95, p: 12.38 };

test("BPAL12 with 30 solar masses has a mismatch of 0.1911, not 0.2379, and a warning that the tide is the louder", () => {
  const { panels, warnings } = directly(cellOf(FAINT));
  expect(panels[0].mismatch[0][0]).toBeCloseTo(0.1911, 3);
  expect(warnings.map(({ code }) => code)).toEqual(["tide_dominates"]);
});

test("a cell whose ringing is at the level of round-off is skipped, and says why", () => {
  const stars = [{ mass: 1.4, frequency: 2000, damping_time: 100 }];
  const { skipped } = directly(oneCell(0.95, 8.2, { stars, companion: { mass: 100 }, f_low: 1900 }));
  expect(skipped).toMatchObject([{ code: "unconverged", reason: expect.stringContaining("solver's error") }]);
});

const sourceOf = ({ preset, companion, e, p }, model) => ({
  star: { preset },
  companion: { mass: companion },
  eccentricity: e,
  semi_latus_rectum: p,
  reference: "apocenter",
  max_passages: 1,
  duration: 0.01,
  model,
});
const warns = (request) => waveform(request).warnings.some(({ code }) => code === "ringing_unresolved");

test("the numerical model warns of that ringing, and only if it is asked for", () => {
  expect(warns(sourceOf(FAINT, "numerical"))).toBe(true);
  expect(warns(sourceOf(FAINT, "resummed"))).toBe(false);
  expect(warns({ ...sourceOf(FAINT, "numerical"), components: ["orbit"] })).toBe(false);
  expect(warns(sourceOf({ ...FAINT, companion: 10, e: 0.8, p: 15 }, "numerical"))).toBe(false);
});

test("a change of p in its twelfth digit, which changes only the round-off, moves no cell that has a value", () => {
  const cells = fc.record({
    preset: fc.constantFrom("BPAL12", "SLy4", "LS220"),
    companion: fc.integer({ min: 2, max: 40 }),
    e: fc.integer({ min: 30, max: 97 }).map((hundredths) => hundredths / 100),
    p: fc.integer({ min: 100, max: 180 }).map((tenths) => tenths / 10),
  });
  const property = fc.property(cells, (cell) => {
    const [here, beside] = [cell.p, cell.p * (1 + 1e-12)].map((p) => numbersOf({ ...cell, p }));
    fc.pre(Array.isArray(here) && Array.isArray(beside));
    expect(isClose(here, beside)).toBe(true);
  });
  fc.assert(property, { seed: 11, numRuns: 60 });
});
