// The relativistic model through the routes and their threads.
import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { MAX_STEPS } from "../../src/models/relativistic/solve.js";
import { PAPER, TWO_STARS } from "../models/relativistic/support.js";
import { expectProblem, useApp } from "../support/app.js";

const { post, ok } = useApp();

test.each([
  ["a plunge", { ...PAPER, max_passages: 100, inclination: 1 }],
  ["two stars that escape", { ...TWO_STARS, eccentricity: 1.2, semi_latus_rectum: 24, inclination: 1 }],
])("the routes give the library's answers for %s", async (_, source) => {
  const sky = { ...source, detectors: ["H1", "V1"], ra: 1.7, dec: 0.4, gps_time: 1.4e9 };
  const { plus, passages, end_reason } = library.waveform(source);
  expect(await ok("/v1/waveforms", source)).toMatchObject({ plus: [...plus], passages, end_reason });
  expect((await ok("/v1/passages", source)).passages).toEqual(passages);
  expect((await ok("/v1/modes", source)).stars.at(-1).q0).toEqual([...library.modes(source).stars.at(-1).q0]);
  expect((await ok("/v1/snr", sky)).network_snr).toBe(library.snr(sky).network_snr);
  const sides = { a: { waveform: source }, b: { waveform: { ...source, distance: 5 } } };
  expect((await ok("/v1/matches", { ...sides, noise_curve: { name: "ET-D" } })).match).toBeCloseTo(1, 9);
});

test("an evolution past the limit is refused, and names a max_passages that works", async () => {
  const endless = { ...PAPER, radiation_reaction: false, max_passages: 10_000 };
  const response = await post("/v1/passages", endless);
  expectProblem(response, 422, "evolution_too_long", "max_passages", `limit of ${MAX_STEPS} steps`);
  const most = Number(/max_passages of (\d+) or fewer/.exec(response.json().detail)[1]);
  expect((await ok("/v1/passages", { ...endless, max_passages: most })).passages).toHaveLength(most);
});

test("a refusal whose p works only for fewer passages names both", () => {
  const request = {
    ...PAPER,
    semi_latus_rectum: 5,
    radiation_reaction: false,
    back_reaction: false,
    max_passages: 10_000,
  };
  expect(() => library.passages(request)).toThrow(/max_passages of \d+ or fewer, a semi_latus_rectum of [\d.]+ would/);
});
