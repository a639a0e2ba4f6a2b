// The estimates of cost follow the work that is really done, which is counted here and never timed.
import fc from "fast-check";
import { expect, test } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import { passages } from "../../src/index.js";
import { expectedTrain } from "../../src/models/expected-train.js";
import { MODEL_NAMES } from "../../src/models/model.js";
import { MODELS } from "../../src/models/table.js";
import { taskCost, toTask } from "../../src/tasks/operations.js";
import { expectedSamples } from "../../src/waveform/cost.js";
import { resolveWaveform } from "../../src/waveform/window.js";
import { PAPER } from "../support/app.js";

const costOf = (name, request, format = "binary") =>
  taskCost(toTask(name, { ...PAPER, ...request }, { format }, { limits: CEILINGS }));

function expectWithin(factor, estimate, counted) {
  expect(estimate / counted).toBeGreaterThan(1 / factor);
  expect(estimate / counted).toBeLessThan(factor);
}

test("the expected passages and samples are near the real ones", () => {
  const sources = fc.record({
    companion: fc.constantFrom({ mass: 1.4 }, { mass: 10 }, { mass: 80 }),
    eccentricity: fc.constantFrom(0.4, 0.8, 0.9, 0.99, 0.9999),
    semi_latus_rectum: fc.integer({ min: 9, max: 18 }),
    max_passages: fc.constantFrom(1, 5, 300),
  });
  const property = fc.property(sources, (fields) => {
    const open = resolveWaveform({ ...PAPER, ...fields }, CEILINGS);
    const { passages: train, span } = passages({ ...PAPER, ...fields });
    expectWithin(1.6, expectedTrain(open).passages, train.length);
    expectWithin(2.5, expectedSamples(open), (span.end - span.start) * 16384);
  });
  fc.assert(property, { seed: 21, numRuns: 40 });
});

test("a slow passage's long lead is counted among the samples", () => {
  const star = { mass: 1.4, frequency: 1800, damping_time: 0.01 };
  const slow = { model: "numerical", star, companion: { mass: 10000 }, eccentricity: 0.9, semi_latus_rectum: 250 };
  const { span } = passages(slow);
  expectWithin(1.001, expectedSamples(resolveWaveform(slow, CEILINGS)), (span.end - span.start) * 16384);
});

test.each(["resummed", "numerical"])("%s costs the same for each real passage, star and sample", (model) => {
  const cost = (fields, samples) =>
    MODELS[model].cost(resolveWaveform({ ...PAPER, model, ...fields }, CEILINGS), samples);
  const [passage, sample] = [cost({}, 0), cost({}, 1) - cost({}, 0)];
  // No machine solves a passage in a microsecond, or writes a sample in a tenth of a nanosecond.
  expect([passage > 1, sample > 1e-4]).toEqual([true, true]);
  const train = { semi_latus_rectum: 13, max_passages: 1000, companion: { preset: "LS220" } };
  const counted = passages({ ...PAPER, ...train }).passages.length;
  expectWithin(1.2, cost(train, 0), 2 * counted * passage);
  expectWithin(1.001, cost(train, 1e6) - cost(train, 0), 2e6 * sample);
  expect(cost({ components: ["mode", "orbit"] }, 0)).toBeGreaterThan(passage);
});

test.each([
  ["waveform", { duration: 1 }, 2 * 16384],
  ["spectrum", { delta_f: 1, f_max: 4095 }, 4 * 4096],
])("a %s's cost includes writing its numbers as text", (name, fields, numbers) => {
  // To print a double takes a tenth of a microsecond at the least.
  expect(costOf(name, fields, "json") - costOf(name, fields)).toBeGreaterThan(0.1 * numbers);
});

test.each(MODEL_NAMES)("a spectrum of the model %s costs more with a longer train", (model) => {
  const request = { model, semi_latus_rectum: 14, delta_f: 0.25, f_max: 4096 };
  const [short, long] = [1, 15].map((max_passages) => costOf("spectrum", { ...request, max_passages }));
  expect([short > 0, long > short, long < 1e6]).toEqual([true, true, true]);
});
