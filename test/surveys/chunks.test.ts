import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { tableOf } from "../../src/chunks/table.js";
import { CEILINGS } from "../../src/common/limits.js";
import { survey } from "../../src/index.js";
import { MODELS } from "../../src/models/table.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { computeSurveyChunk, splitPoints } from "../../src/surveys/chunks.js";
import { expectedSeconds } from "../../src/surveys/cost.js";
import { orderPoints, STEPS } from "../../src/surveys/order.js";
import { listPoints } from "../../src/surveys/points.js";
import { explainCodes, surveyTable } from "../../src/surveys/rows.js";
import { resolveSurvey } from "../../src/surveys/survey.js";
import { surveyJob } from "../../src/tasks/surveys.js";
import { columnsByLoop, SOURCE } from "./support.js";

const CONTEXT = { catalogue: BUILT_IN_CURVES, limits: CEILINGS };
const FIELDS = ["distance", "semi_latus_rectum", "inclination", "ra"];
const randomRow = fc.tuple(
  ...[
    [1, 20],
    [7, 10, 12],
    [0, 1],
    [0, 2],
  ].map((values) => fc.constantFrom(...values)),
);
const source = { ...SOURCE, dec: 0.3, gps_time: 1.4e9 };

/** A finished job in this many chunks, whose spec has been through JSON as in a store. */
function resultIn(request, count) {
  const spec = JSON.parse(JSON.stringify(surveyJob.plan(request, CONTEXT).spec));
  const points = listPoints(request, Infinity);
  const rows = splitPoints(points, orderPoints(points), count).flatMap((input) =>
    computeSurveyChunk(spec, Buffer.concat([Buffer.of(0), input]).subarray(1), CEILINGS),
  );
  const table = tableOf(rows.reverse(), surveyJob.rowWidth(spec));
  return { spec, table, warnings: surveyJob.warnings(spec, table) };
}
const textOf = (result, format) => [...surveyJob.encodeText(result, format)].join("");

test("a population has the rows of a loop over snr, whatever its order and its chunks", () => {
  const property = fc.property(fc.array(randomRow, { minLength: 1, maxLength: 10 }), fc.nat(), (rows, choice) => {
    const request = { source, points: { fields: FIELDS, rows } };
    const result = JSON.parse(textOf(resultIn(request, 1 + (choice % rows.length)), "json"));
    expect(result).toEqual({ columns: columnsByLoop(request), messages: survey(request).messages });
  });
  fc.assert(property, { seed: 22, numRuns: 8 });
});

test("each source is evolved once and each of its views integrated once, in any order of rows", () => {
  const distinct = (rows, ...columns) => new Set(rows.map((row) => `${columns.map((column) => row[column])}`)).size;
  const property = fc.property(fc.array(randomRow, { minLength: 1, maxLength: 200, size: "max" }), (rows) => {
    const { firstSteps } = orderPoints(listPoints({ points: { fields: FIELDS, rows } }, Infinity));
    const taking = (step) => firstSteps.filter((first) => first <= step).length;
    expect([taking(STEPS.evolution), taking(STEPS.integrals)]).toEqual([distinct(rows, 1), distinct(rows, 1, 2)]);
  });
  fc.assert(property, { seed: 23, numRuns: 50 });
});

test("axes of distance, sky and view add no evolution, even when they run slowest", () => {
  const evolve = vi.spyOn(MODELS.resummed, "evolve");
  onTestFinished(() => evolve.mockRestore());
  const sources = { field: "semi_latus_rectum", values: [7, 10, 12] };
  for (const field of [
    "distance",
    "inclination",
    "azimuth",
    "ra",
    "dec",
    "polarization",
    "gps_time",
    "threshold",
    "f_low",
  ]) {
    evolve.mockClear();
    survey({ source: { ...source, ra: 1 }, axes: [{ field, values: [0.5, 1] }, sources] });
    expect([field, evolve.mock.calls.length]).toEqual([field, 3]);
  }
});

test("chunks are nearly equal, keep a source's views together, and carry only their own points", () => {
  const axes = [
    { field: "inclination", start: 0, stop: 1, count: 7 },
    { field: "eccentricity", start: 0.8, stop: 0.9, count: 300 },
  ];
  const points = listPoints({ axes }, Infinity);
  const sizes = splitPoints(points, orderPoints(points), 23).map(({ length }) => length / (3 * 8));
  expect(sizes.reduce((sum, size) => sum + size)).toBe(2100);
  expect(sizes.filter((size) => size % 7 !== 0 || Math.abs(size - 2100 / 23) > 7)).toEqual([]);
  const rows = Array.from({ length: 3000 }, (_, row) => [1 + row]);
  const { spec, chunkInputs } = surveyJob.plan({ source: SOURCE, points: { fields: ["distance"], rows } }, CONTEXT);
  expect(JSON.stringify(spec).length).toBeLessThan(5000);
  expect(chunkInputs.length).toBeGreaterThan(1);
});

test("a survey that would take too long is refused", () => {
  // Each reading of the clocks is 100 s after the last, so that is what a point seems to take.
  let ms = 0;
  vi.spyOn(performance, "now").mockImplementation(() => (ms += 1e5));
  vi.spyOn(process, "cpuUsage").mockReturnValue({ user: 1e8, system: 0 });
  onTestFinished(() => void vi.restoreAllMocks());
  const plan = (field, count) =>
    surveyJob.plan({ source: SOURCE, axes: [{ field, start: 10, stop: 12, count }] }, CONTEXT);
  expect(() => plan("semi_latus_rectum", 3600)).toThrow(
    expect.objectContaining({
      code: "too_much_work",
      field: "axes",
      message: expect.stringContaining("140 core hours"),
    }),
  );
  expect(plan("semi_latus_rectum", 36).chunks).toBe(36);
});

test("CSV has the columns of JSON, and an empty cell for each null", () => {
  const result = resultIn({ source: SOURCE, axes: [{ field: "semi_latus_rectum", values: [7, 12] }] }, 2);
  const { columns } = JSON.parse(textOf(result, "json"));
  const second = Object.values(columns).map((column) => column[1]);
  expect(textOf(result, "csv").split("\n")).toEqual([
    Object.keys(columns).join(),
    "7,,,,,,,,unstable_orbit",
    second.join(),
    "",
  ]);
});

test("a plot gets the values of each axis back from the rows", () => {
  const axes = [
    { field: "distance", start: 1, stop: 100, count: 3, scale: "log" },
    { field: "threshold", values: [8, 5] },
  ];
  const { spec, table } = resultIn({ source: SOURCE, axes }, 2);
  expect(surveyTable(spec, table).axes).toEqual([
    { field: "distance", scale: "log", values: Float64Array.of(1, 10, 100) },
    { field: "threshold", scale: "linear", values: Float64Array.of(8, 5) },
  ]);
});

test("a code that is both a warning and a refusal is counted apart for each", () => {
  const rows = [
    { item: 0, numbers: [], label: "plunge|aliased not_adiabatic|", messages: { not_adiabatic: "Slow." } },
    ...[1, 2].map((item) => ({
      item,
      numbers: [],
      label: "||not_adiabatic",
      messages: { "skipped:not_adiabatic": "No." },
    })),
  ];
  const message = "1 of 3 points have this warning. In row 0: Slow. 2 of 3 points were skipped. In row 1: No.";
  expect(explainCodes(tableOf(rows, 1))).toEqual([{ code: "not_adiabatic", message }]);
});

test("the estimate counts the integrals of each inclination, and none for a distance", () => {
  // The clock moves on by a millisecond whenever a source is seen from another side.
  let ms = 0;
  const { evolve } = MODELS.resummed;
  vi.spyOn(MODELS.resummed, "evolve").mockImplementation((...given) => {
    const evolution = evolve(...given);
    return { ...evolution, parts: (view) => (ms++, evolution.parts(view)) };
  });
  vi.spyOn(performance, "now").mockImplementation(() => ms);
  vi.spyOn(process, "cpuUsage").mockReturnValue({ user: 1e8, system: 0 });
  onTestFinished(() => void vi.restoreAllMocks());
  const [inclinations, distances] = ["inclination", "distance"].map((field) => {
    const request = { source: SOURCE, axes: [{ field, start: 1, stop: 2, count: 100 }] };
    const { survey: spec, points } = resolveSurvey(request, () => undefined, BUILT_IN_CURVES, CEILINGS);
    return expectedSeconds(spec, points, orderPoints(points), CEILINGS);
  });
  expect(distances).toBeGreaterThan(0);
  expect(inclinations / distances).toBeCloseTo(100);
});
