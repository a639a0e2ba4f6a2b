import { describe, expect, test } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import { SOLAR_MASS_SECONDS } from "../../src/common/units.js";
import { resolveGrid } from "../../src/grids/grid.js";
import { match, passages, waveform } from "../../src/index.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { off } from "../support/app.js";
import { directly, directText, oneCell } from "../support/grids.js";

const RATE = 16384;
const norm = (series) => Math.sqrt(series.reduce((sum, value) => sum + value * value, 0));

const sourceOf = (e, p, { against = "numerical", inclination = 0, companion = { mass: 10 } }) => ({
  star: { preset: "SLy4" },
  companion,
  eccentricity: e,
  semi_latus_rectum: p,
  reference: "apocenter",
  max_passages: 2,
  model: against,
  inclination,
});

/** A cell as a user would make it from two waveforms and a match. */
function fromWaveforms(source) {
  const start_time = 300 * (1.273 + source.companion.mass) * SOLAR_MASS_SECONDS;
  const count = Math.ceil((0.9 * passages(source).passages[1].time - start_time) * RATE);
  const [a, b] = [source, { ...source, model: "resummed", max_passages: 1 }].map((request) =>
    Array.from(waveform({ ...request, start_time, duration: (count + 2) / RATE }).plus.slice(0, count)),
  );
  const [first, second] = [a, b].map((samples) => ({ samples, delta_t: 1 / RATE }));
  return {
    mismatch: match({ a: first, b: second, noise_curve: { name: "aLIGO" } }).mismatch,
    amplitude_ratio: norm(b) / norm(a),
    residual: norm(a.map((value, j) => value - b[j])) / norm(a),
  };
}

const SECOND_STAR = { mass: 1.4, tidal_deformability: 400 };

test.each([
  [0.9, 10, { against: "relativistic" }],
  [0.9, 12, { against: "relativistic", inclination: 1 }],
  [0.999, 14, { against: "relativistic", inclination: Math.PI / 2 }],
  [0.9, 20, { against: "relativistic", inclination: 2.5, companion: SECOND_STAR }],
  [0.85, 11, { inclination: 1 }],
  [0.8, 10, { match_method: "integral" }],
  [0.8, 11, { match_method: "integral" }],
  [0.9, 14, { inclination: Math.PI / 2, companion: SECOND_STAR }],
])("e = %d, p = %d, %j: a cell is the comparison of the two models' own samples", (e, p, fields) => {
  const [panel] = directly(oneCell(e, p, fields)).panels;
  for (const [name, expected] of Object.entries(fromWaveforms(sourceOf(e, p, fields)))) {
    expect(off(panel[name][0][0], expected), name).toBeLessThan(1e-6);
  }
});

test.each([
  [0.8, 10, 10],
  [0.8, 11, 10],
  [0.8, 10, 1.4],
  [0.95, 14, 10],
])("e = %d, p = %d, %d solar masses: the default's sum over bins is within 0.02 of the integral", (e, p, mass) => {
  const fields = { companion: { mass } };
  const [panel] = directly(oneCell(e, p, fields)).panels;
  const expected = fromWaveforms(sourceOf(e, p, fields));
  expect(off(panel.mismatch[0][0], expected.mismatch)).toBeLessThan(0.02);
  expect(off(panel.residual[0][0], expected.residual)).toBeLessThan(1e-6);
});

test.each([
  [{}, "bins"],
  [{ inclination: 1 }, "integral"],
  [{ against: "relativistic" }, "integral"],
])("%j names its match_method, %s, and sending that back stores the same grid", (fields, match_method) => {
  const request = oneCell(0.9, 12, fields);
  expect(directly(request).match_method).toBe(match_method);
  const stored = (given) => JSON.stringify(resolveGrid(given, BUILT_IN_CURVES, CEILINGS));
  expect(stored({ ...request, match_method })).toBe(stored(request));
});

test.each([
  [{ against: "relativistic", inclination: 1.5, sample_rate: 4096 }, ["aliased"]],
  [{ against: "relativistic", inclination: 1.5, sample_rate: 8192 }, []],
  [{ against: "relativistic", sample_rate: 4096 }, []],
  [{ inclination: 1.5, sample_rate: 4096 }, []],
  [{ inclination: 60 }, ["large_angle"]],
])("a grid with %j warns %j", (fields, expected) => {
  const result = directly(oneCell(0.9, 10, fields));
  expect(result.warnings.map(({ code }) => code)).toEqual(expected);
});

describe("a relativistic cell with no answer", () => {
  const skippedAt = (e, p, fields) => directly(oneCell(e, p, fields)).skipped;

  test.each([
    ["plunge", 0.9, 9, { mass: 20 }],
    ["disruption", 0.3, 10, { mass: 1.4 }],
  ])("ends in a %s after one passage", (ending, e, p, companion) => {
    const fields = { against: "relativistic", companion };
    expect(passages(sourceOf(e, p, fields))).toMatchObject({ end_reason: ending, passages: [{ time: 0 }] });
    expect(skippedAt(e, p, fields)).toMatchObject([
      { code: "no_second_passage", reason: expect.stringContaining("plunges, or a star is disrupted") },
    ]);
    expect(skippedAt(e, p, { companion })).not.toMatchObject([{ code: "no_second_passage" }]);
  });

  test("has no first passage", () => {
    const fields = { against: "relativistic", companion: { mass: 1.4 } };
    expect(() => passages(sourceOf(0.8, 11, fields))).toThrow(expect.objectContaining({ code: "unstable_orbit" }));
    expect(skippedAt(0.8, 11, fields)).toMatchObject([{ code: "unstable_orbit" }]);
  });

  test("rings too faintly for the solver", () => {
    const fields = { against: "relativistic", companion: { mass: 20 } };
    expect(skippedAt(0.97, 12, fields)).toMatchObject([{ code: "unconverged" }]);
  });
});

test("the result and its CSV name the comparison; the default's CSV keeps its columns", () => {
  const lines = (fields) =>
    directText(oneCell(0.9, 12, fields), "csv")
      .trim()
      .split("\n");
  const result = directly(oneCell(0.9, 12, { against: "relativistic", inclination: 0.5 }));
  expect(result).toMatchObject({ against: "relativistic", inclination: 0.5 });
  expect(lines({ against: "relativistic", inclination: 0.5 })).toEqual([
    expect.stringMatching(/,skipped,against,inclination$/),
    expect.stringMatching(/\d,,relativistic,0\.5$/),
  ]);
  const usual = directly(oneCell(0.9, 12));
  expect(usual).toMatchObject({ against: "numerical", inclination: 0 });
  expect(lines({})[0]).toMatch(/,residual,skipped$/);
});

test("the defaults, spelled out, leave a stored grid as it is", () => {
  const stored = (fields) => JSON.stringify(resolveGrid(oneCell(0.9, 12, fields), BUILT_IN_CURVES, CEILINGS));
  expect(stored({ against: "numerical", inclination: 0 })).toBe(stored({}));
  expect(stored({})).not.toMatch(/against|inclination/);
});

test("the relativistic model has no start at rest", () => {
  expect(() => directly(oneCell(0.9, 12, { against: "relativistic", start: "rest" }))).toThrow(
    expect.objectContaining({ code: "incompatible_options", field: "start" }),
  );
});
