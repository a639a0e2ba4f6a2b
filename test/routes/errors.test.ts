import fc from "fast-check";
import { expect, test } from "vitest";
import { expectProblem, PAPER, useApp } from "../support/app.js";

const { post } = useApp();
const STAR = { mass: 1.4, frequency: 1800, damping_time: 0.2 };

test.each([
  [{ semi_latus_rectum: 7 }, 422, "unstable_orbit", "semi_latus_rectum", "7.8"],
  [{ sample_rate: 3730 }, 422, "below_nyquist", "sample_rate", "4096"],
  [{ star: { ...STAR, damping_time: 1e-5 } }, 422, "overdamped_mode", "star.damping_time", "0.0000884"],
  [{ star: { ...STAR, damping_time: 2e-4 } }, 422, "hansen_domain", "star.damping_time", "numerical"],
  [{ companion: { mass: 2e31 } }, 422, "out_of_range", "companion.mass", "solar masses"],
  [{ star: { preset: "SLy4", mass: 1.4 } }, 422, "contradictory_star", "star.mass", "{preset} alone"],
  [{ star: { mass: 1.4 } }, 422, "incomplete_star", "star.frequency", "damping_time"],
  [{ star: { preset: "sly" } }, 400, "invalid_value", "star.preset", "SLy4"],
  [{ eccentricity: undefined, ecentricity: 0.9 }, 400, "unknown_field", "ecentricity", "eccentricity"],
  [{ star: { presett: "SLy4" } }, 400, "unknown_field", "star.presett", "preset"],
  [{ eccentricity: undefined }, 400, "missing_field", "eccentricity", "required"],
  [{ eccentricity: "0.9" }, 400, "invalid_type", "eccentricity", "number"],
  [{ distance: null }, 400, "invalid_type", "distance", "megaparsecs"],
  [{ eccentricity: 1 }, 422, "out_of_range", "eccentricity", "0.999999999"],
  [{ duration: 1e6 }, 422, "too_many_samples", "duration", "256 s"],
  [{ duration: 0 }, 422, "empty_window", "duration", "at least"],
  [{ start_time: 100 }, 422, "empty_window", "start_time", "earlier"],
  [{ duration: 1, taper: 0.6 }, 422, "out_of_range", "taper", "0.5 s"],
  [{ model: "harmonic", radiation_reaction: true }, 422, "incompatible_options", "radiation_reaction", "false"],
  [{ model: "numerical", timing: "fit" }, 422, "incompatible_options", "timing", "integrated"],
  [{ model: "numerical", start: "rest", eccentricity: 0.999 }, 422, "rest_for_capture", "start", "adiabatic"],
  [{ model: "harmonic", eccentricity: 0.99999 }, 422, "too_many_harmonics", "eccentricity", "resummed"],
  [{ continuation: "orbit", eccentricity: 0.99999 }, 422, "hansen_overflow", "continuation", "flyby"],
])("a waveform with %j", async (change, ...expected) => {
  expectProblem(await post("/v1/waveforms", { ...PAPER, ...change }), ...expected);
});

test.each([
  [{ delta_f: 1 }, 422, "incomplete_grid", "f_max", "together"],
  [{ delta_f: 1, frequencies: [1] }, 422, "incompatible_options", "frequencies", "alone"],
  [{ delta_f: 1e-6, f_max: 4096 }, 422, "too_many_samples", "delta_f", "at least"],
  [
    { delta_f: 0.01, f_max: 4096, radiation_reaction: false, max_passages: 1000 },
    422,
    "too_many_terms",
    "max_passages",
    "488",
  ],
])("a spectrum with %j", async (change, ...expected) => {
  expectProblem(await post("/v1/waveforms/frequency", { ...PAPER, ...change }), ...expected);
});

test("faults outside the fields", async () => {
  const json = { "content-type": "application/json" };
  expectProblem(await post("/v1/waveforms", "{", json), 400, "malformed_request", "body", "JSON");
  expectProblem(
    await post("/v1/waveforms", Buffer.from('"é"', "latin1"), json),
    400,
    "malformed_request",
    "body",
    "UTF-8",
  );
  expectProblem(await post("/v1/waveforms", "[]", json), 400, "invalid_type", "body", "object");
  expectProblem(await post("/v1/waveforms", " ".repeat(2 ** 24 + 1), json), 413, "body_too_large", "body", "16777216");
  expectProblem(await post("/v1/waveforms?format=xml", PAPER), 400, "invalid_value", "format", "binary");
  expect((await post("/v1/waveform", PAPER)).json().code).toBe("not_found");
});

test("any request that the schema accepts gives finite numbers or a 422", async () => {
  const unit = fc.integer({ min: 0, max: 1000 }).map((step) => step / 1000);
  const between = (low, high) => unit.map((x) => Math.min(high, low * (high / low) ** x));
  const mostly = (usual, anything) => fc.oneof({ arbitrary: usual, weight: 3 }, anything);
  const star = mostly(
    fc.constant({ preset: "LS220" }),
    fc.record({ mass: between(0.1, 5), frequency: between(10, 2e4), damping_time: between(1e-9, 1e4) }),
  );
  const request = fc.record({
    star,
    companion: mostly(fc.record({ mass: between(0.1, 1e4) }), star),
    eccentricity: between(1e-9, 0.9).map((gap) => Math.max(0.1, 1 - gap)),
    semi_latus_rectum: mostly(between(6, 30), between(1, 1e4)),
    reference: fc.constantFrom("pericenter", "apocenter"),
    max_passages: fc.integer({ min: 1, max: 5 }),
    distance: between(1e-9, 1e6),
    inclination: unit.map((x) => 4 * x),
    start_time: mostly(fc.constant(-0.005), between(1e-3, 1e6)),
    duration: fc.constant(0.01),
    sample_rate: fc.constant(65536),
  });
  const options = fc.constantFrom(
    {},
    { radiation_reaction: false },
    { timing: "fit" },
    { continuation: "orbit" },
    { model: "numerical" },
    { model: "numerical", start: "rest" },
    { model: "harmonic" },
    { components: ["orbit"] },
  );
  let answered = 0;
  const property = fc.asyncProperty(request, options, async (fields, more) => {
    const response = await post("/v1/waveforms", { ...fields, ...more });
    expect([200, 422], response.body).toContain(response.statusCode);
    expect(response.body).not.toMatch(/null|NaN|Infinity/);
    if (response.statusCode === 200) answered++;
  });
  await fc.assert(property, { seed: 1865, numRuns: 240, endOnFailure: true });
  expect(answered).toBeGreaterThan(90);
});
