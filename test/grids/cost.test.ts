import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import { chunkCount } from "../../src/grids/chunks.js";
import { expectedPeriod } from "../../src/grids/cost.js";
import { resolveGrid, starSource } from "../../src/grids/grid.js";
import { weightingsOf } from "../../src/grids/weightings.js";
import { waveform } from "../../src/index.js";
import { MODELS } from "../../src/models/table.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { withArrays } from "../../src/numerics/workspace.js";
import { arrivalOf, followArcs } from "../../src/orbit/arc.js";
import { PAPER } from "../support/app.js";
import { directly, oneCell, square } from "../support/grids.js";

vi.mock("../../src/orbit/arc.js", { spy: true });
vi.mock("../../src/numerics/workspace.js", { spy: true });

const resolved = (request) => resolveGrid(request, BUILT_IN_CURVES, CEILINGS);

test.each([
  ["numerical", 0.15],
  ["relativistic", 0.3],
])("against %s, the expected time between pericenters is right to %d", (against, tolerance) => {
  const steps = fc.integer({ min: 0, max: 100 });
  const property = fc.property(steps, steps, fc.integer({ min: 5, max: 50 }), (a, b, mass) => {
    const [e, p] = [1 - 0.5 * 10 ** (-0.05 * a), 11 * 10 ** (0.01 * b)];
    const grid = resolved(oneCell(e, p, { against, companion: { mass } }));
    const { binary, passages } = MODELS[against].evolve(starSource(grid, 0), CEILINGS);
    fc.pre(passages.length === 2);
    const expected = expectedPeriod(grid, binary, { p, e }) * binary.secondsPerMass;
    expect(Math.abs(Math.log(expected / passages[1].time))).toBeLessThan(tolerance);
  });
  fc.assert(property, { seed: 12, numRuns: 40 });
});

test.each(["numerical", "relativistic"])("a grid against %s is split without any orbit or kernel", (against) => {
  vi.clearAllMocks();
  expect(chunkCount(resolved(square(300, { against })), CEILINGS)).toBeGreaterThan(20);
  expect(withArrays).not.toHaveBeenCalled();
});

test("100,000 cells of a million samples are too much work, unless they are too long to be computed", () => {
  const axes = {
    eccentricity: { start: 0.998, stop: 0.999, count: 400 },
    semi_latus_rectum: { start: 13, stop: 15, count: 250 },
  };
  const grid = resolved(square(1, { ...axes, sample_rate: 2 ** 20 }));
  expect(() => chunkCount(grid, CEILINGS)).toThrow(expect.objectContaining({ code: "too_much_work" }));
  expect(chunkCount(grid, { ...CEILINGS, MAX_CELL_SAMPLES: 1000 })).toBeLessThan(100);
});

/** In half turns. */
function anomalyIntegratedBy(work) {
  vi.clearAllMocks();
  work();
  const calls = [followArcs, arrivalOf].flatMap((follow) => vi.mocked(follow).mock.calls);
  return calls.reduce((sum, [{ anomaly }, { target }]) => sum + Math.abs(target - anomaly), 0) / Math.PI;
}

test("a cell integrates its orbit once, from apocenter to the second pericenter", () => {
  expect(anomalyIntegratedBy(() => directly(oneCell(0.9, 12)))).toBeCloseTo(3);
});

test("a waveform with the numerical mode and the orbit's burst integrates each stretch once", () => {
  const request = {
    ...PAPER,
    semi_latus_rectum: 14,
    model: "numerical",
    components: ["mode", "orbit"],
    max_passages: 3,
  };
  // From apocenter to apocenter, and a rough look at the pericenter that is left out.
  expect(anomalyIntegratedBy(() => waveform(request))).toBeCloseTo(6 + 2);
});

test("the chunks of a job share their noise weights, however long", () => {
  const weights = (fields, size) => weightingsOf(resolved(square(2, fields)))[0].binWeights(size).values.buffer;
  for (const size of [2 ** 12, 2 ** 19]) {
    const fields = { sample_rate: 2 ** 20 };
    expect(weights(fields, size) === weights(fields, size)).toBe(true);
    expect(weights(fields, size) === weights({ ...fields, f_low: 200 }, size)).toBe(false);
  }
});
