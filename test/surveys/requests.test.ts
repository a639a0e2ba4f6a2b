import { describe, expect, test } from "vitest";
import { SURVEY_FIELDS } from "../../openapi/schemas/surveys.js";
import { CEILINGS } from "../../src/common/limits.js";
import { snr, survey } from "../../src/index.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { listPoints } from "../../src/surveys/points.js";
import { unitOf } from "../../src/surveys/table.js";
import { surveyJob } from "../../src/tasks/surveys.js";
import { columnsByLoop, SOURCE } from "./support.js";

const SKY = { ra: 1, dec: 0.3, gps_time: 1.4e9 };
const axis = (field, ...values) => ({ field, values });
const population = (fields, ...rows) => ({ points: { fields, rows } });

describe("each row is the SNR of its point", () => {
  test.each([
    ["three axes", {}, [axis("distance", 5, 50), axis("semi_latus_rectum", 7, 12), axis("inclination", 0, 1)]],
    ["the sky", SKY, [axis("ra", 0, 2), axis("threshold", 8, 5), axis("companion.mass", 5, 10)]],
    ["the sky in a window", { ...SKY, duration: 0.05, detectors: ["H1", "V1"] }, [axis("dec", -1, 1)]],
    [
      "a star that only varies",
      { star: undefined },
      [axis("star.mass", 1.3), axis("star.tidal_deformability", 300, 9e3)],
    ],
    ["stars past the heaviest", { star: { eos: "APR4" } }, [axis("star.mass", 1.4, 3)]],
    [
      "bound and unbound orbits",
      { model: "relativistic", semi_latus_rectum: undefined, pericenter_distance: 6, max_passages: 1 },
      [axis("eccentricity", 0.5, 1, 1.5)],
    ],
    ["the band", { f_low: 20 }, [axis("f_low", 100, 3000, 1500), axis("max_passages", 1, 3)]],
    ["the orbit alone", { components: ["orbit"], max_passages: 1 }, [axis("azimuth", 0, 1)]],
    [
      "a spinning hole",
      { model: "relativistic", semi_latus_rectum: undefined, max_passages: 1 },
      [axis("inclination", 0, 1), axis("companion.spin", -0.9, 0.5), axis("pericenter_distance", 5.5)],
    ],
    [
      "curves of one's own",
      { detectors: ["H1", "L1"], noise_curves: [{ name: "A+" }, { frequency: [10, 4000], psd: [1e-46, 1e-44] }] },
      [axis("eccentricity", 0.8, 0.95)],
    ],
  ])("%s", (_, shared, axes) => {
    const request = { source: JSON.parse(JSON.stringify({ ...SOURCE, ...shared })), axes };
    const [{ columns }, expected] = [survey(request), columnsByLoop(request)];
    expect(columns).toEqual(expected);
    expect(Object.keys(columns)).toEqual(Object.keys(expected));
    expect(columns.network_snr.some((value) => value > 0)).toBe(true);
  });
});

test("an unphysical point is skipped, and each code is explained once, by its first row", () => {
  const { columns, messages } = survey({
    source: SOURCE,
    ...population(["semi_latus_rectum", "inclination"], [12, 0], [5, 0], [12, 45], [6, 0]),
  });
  expect(columns.skipped).toEqual([null, "unstable_orbit", null, "unstable_orbit"]);
  expect(Object.values(columns).map((column) => column[1])).toEqual([5, 0, ...Array(7).fill(null), "unstable_orbit"]);
  const { warnings } = snr({ ...SOURCE, semi_latus_rectum: 12, inclination: 45 });
  expect(Object.keys(messages).sort()).toEqual([...warnings.map(({ code }) => code), "unstable_orbit"].sort());
  expect(messages.unstable_orbit).toMatch(/^2 of 4 points were skipped. In row 1: .*last stable orbit/);
  expect(messages.large_angle).toMatch(/^1 of 4 points .* In row 2: .*degrees/);
});

test.each([
  [{ start: -0.1, stop: 0.3, count: 5 }, [-0.1, 0, 0.1, 0.2, 0.3]],
  [{ start: 1000, stop: 1, count: 4, scale: "log" }, [1000, 100, 10, 1]],
  [{ start: Math.PI / 2, stop: Math.PI / 2, count: 3 }, Array(3).fill(Math.PI / 2)],
  [{ start: 2, stop: 2, count: 1, scale: "log" }, [2]],
  [{ values: [3, 1, 3], scale: "log" }, [3, 1, 3]],
])("the axis %j has round values, within its ends", (given, values) => {
  expect([...listPoints({ axes: [{ field: "distance", ...given }] }, 10).columns[0]]).toEqual(values);
});

const spaced = (field, start, stop, count, scale?) => ({
  axes: [{ field, start, stop, count, ...(scale && { scale }) }],
});
const masses = { axes: [axis("companion.mass", 5, 10)] };

test.each([
  [{}, "missing_field", "axes", "population"],
  [{ ...masses, ...population(["ra"], [1]) }, "incompatible_options", "points", "not both"],
  [{ axes: [axis("mass", 1)] }, "invalid_value", "axes.0.field", "companion.mass"],
  [population(["distance", "model"], [1, 1]), "invalid_value", "points.fields.1", "eccentricity"],
  [population(["distance", "distance"], [1, 1]), "incompatible_options", "points.fields.1", "twice"],
  [{ axes: [axis("distance", 1), axis("distance", 2)] }, "incompatible_options", "axes.1.field", "twice"],
  [population(["distance", "azimuth"], [1, 1], [2], [3, 1]), "ragged_row", "points.rows.1", "Row 1"],
  [population(["distance"], [1], [2, 3]), "ragged_row", "points.rows.1", "Row 1"],
  [population(["distance"], [1], ["2"]), "invalid_type", "points.rows.1.0", "number"],
  [population(["distance"], [1], [NaN]), "invalid_type", "points.rows.1.0", "number"],
  [
    population(["azimuth", "distance"], [1, 1], [1, -2], [1, 1], [1, -7]),
    "out_of_range",
    "points.rows.1.1",
    "distance = -2",
  ],
  [population(["eccentricity"], [0.9], [0.8], [1.2]), "out_of_range", "points.rows.2.0", "relativistic"],
  [population(["max_passages"], [1], [2.5], [4]), "invalid_type", "points.rows.1.0", "integer"],
  [{ axes: [axis("distance", 1, 2), axis("companion.mass", 5, 0.01)] }, "out_of_range", "axes.1.values.1", "0.01"],
  [spaced("distance", 0, 1, 3), "out_of_range", "axes.0.start", "distance = 0"],
  [spaced("eccentricity", 0.9, 1, 3), "out_of_range", "axes.0.stop", "eccentricity = 1"],
  [spaced("distance", 0, 1, 3, "log"), "bad_axis", "axes.0.scale", "above 0"],
  [spaced("distance", 1, 2, 1), "bad_axis", "axes.0.count", "both ends"],
  [{ axes: [{ field: "distance", start: 1, stop: 2 }] }, "bad_axis", "axes.0", "count"],
  [{ axes: [{ field: "distance", values: [1], count: 1 }] }, "bad_axis", "axes.0", "values"],
  [
    { axes: ["ra", "dec"].map((field) => ({ field, start: 0, stop: 1, count: 1001 })) },
    "too_many_points",
    "axes",
    "1002001",
  ],
  [{ axes: [axis("star.mass", 1.3)] }, "contradictory_star", "axes.0.values.0", "preset"],
  [{ axes: [axis("companion.spin", 0, 0.5)] }, "incompatible_options", "axes.0.values.1", "relativistic"],
  [{ axes: [axis("ra", 0, 1)] }, "incomplete_position", "source.dec", "together"],
  [{ ...masses, source: { ...SOURCE, eccentricity: undefined } }, "missing_field", "source.eccentricity", "required"],
  [{ ...masses, source: { ...SOURCE, semi_latus_rectum: undefined } }, "missing_field", "source.semi_latus_rectum", ""],
  [{ axes: [axis("pericenter_distance", 6)] }, "incompatible_options", expect.any(String), "pericenter_distance"],
  [
    { ...masses, source: { ...SOURCE, noise_curves: [{ name: "X" }] } },
    "unknown_noise_curve",
    "source.noise_curves.0.name",
    "aLIGO",
  ],
])("%j is refused with %s", (fields, code, field, advice) => {
  const refusal = expect.objectContaining({ code, field, message: expect.stringContaining(advice) });
  expect(() => survey({ source: SOURCE, ...fields })).toThrow(refusal);
});

test("a survey past an operator's limit is refused", () => {
  const plan = (request, limits = CEILINGS) => surveyJob.plan(request, { catalogue: BUILT_IN_CURVES, limits });
  expect(() => plan({ source: SOURCE, ...masses }, { ...CEILINGS, MAX_SURVEY_POINTS: 1 })).toThrow("limit is 1");
});

test("every field that the schema gives a unit has that unit in files and plots", () => {
  const words = {
    "solar masses": "M☉",
    "total masses": "M",
    kilometres: "km",
    megaparsecs: "Mpc",
    hertz: "Hz",
    radians: "rad",
    seconds: "s",
  };
  for (const [field, { description }] of Object.entries(SURVEY_FIELDS)) {
    const word = Object.keys(words).find((unit) => description.toLowerCase().includes(unit));
    expect([field, unitOf(field)]).toEqual([field, words[word]]);
  }
});

test("a fingerprint sees every value, and no published default or order of keys", () => {
  const { fingerprint } = surveyJob;
  const request = { source: SOURCE, ...population(["distance", "azimuth"], [1, 2], [3, 4]) };
  expect(
    fingerprint({
      ...request,
      source: { threshold: 8, detectors: ["H1"], ...SOURCE, companion: { spin: 0, mass: 10 } },
    }),
  ).toBe(fingerprint(request));
  expect(fingerprint({ source: SOURCE, ...spaced("distance", 1, 2, 3, "linear") })).toBe(
    fingerprint({ source: SOURCE, ...spaced("distance", 1, 2, 3) }),
  );
  const others = [
    {},
    { source: { ...SOURCE, threshold: 9 } },
    population(["distance", "azimuth"], [1, 2], [3, 5]),
    population(["distance", "azimuth"], [1], [2, 3, 4]),
    population(["azimuth", "distance"], [1, 2], [3, 4]),
    { points: undefined, ...spaced("distance", 1, 2, 3) },
    { points: undefined, ...spaced("distance", 1, 2, 3, "log") },
  ];
  expect(new Set(others.map((fields) => fingerprint({ ...request, ...fields }))).size).toBe(others.length);
});
