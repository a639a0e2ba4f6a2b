import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { timeItems } from "../../src/chunks/timing.js";
import { CEILINGS } from "../../src/common/limits.js";
import { chunkCount } from "../../src/grids/chunks.js";
import { expectedPeriod, expectedSeconds } from "../../src/grids/cost.js";
import { resolveGrid, starSource } from "../../src/grids/grid.js";
import { waveform } from "../../src/index.js";
import { MODELS } from "../../src/models/table.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { withArrays } from "../../src/numerics/workspace.js";
import { arrivalOf, followArcs } from "../../src/orbit/arc.js";
import { off, PAPER } from "../support/app.js";
import { directly, oneCell, square } from "../support/grids.js";

vi.mock("../../src/chunks/timing.js", { spy: true });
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

test.each(["numerical", "relativistic"])("a short grid against %s is split without any orbit or kernel", (against) => {
  vi.clearAllMocks();
  expect(chunkCount(resolved(square(200, { against })), CEILINGS)).toBeGreaterThan(20);
  expect(withArrays).not.toHaveBeenCalled();
});

test("a long grid is judged by the time that some of its cells take", () => {
  const axes = {
    eccentricity: { start: 0.999, stop: 0.9999, count: 1000 },
    semi_latus_rectum: { start: 19, stop: 21, count: 1000 },
  };
  const grid = resolved(square(1, { ...axes, against: "relativistic" }));
  const hoursIfEachTakes = (seconds) => {
    vi.mocked(timeItems).mockImplementationOnce((cells) => cells.map(() => seconds));
    return expectedSeconds(grid, CEILINGS) / 3600;
  };
  for (const seconds of [0.002, 0.023])
    expect(off(hoursIfEachTakes(seconds), (1e6 * seconds) / 3600)).toBeLessThan(0.2);
  vi.mocked(timeItems).mockImplementationOnce((cells) => cells.map(() => 0.023));
  expect(() => chunkCount(grid, CEILINGS)).toThrow(expect.objectContaining({ code: "too_much_work" }));
});

test("cells that are too long to be computed count as little work", () => {
  const grid = resolved(square(300, { eccentricity: { start: 0.998, stop: 0.999, count: 300 }, sample_rate: 2 ** 20 }));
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
