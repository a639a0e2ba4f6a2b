import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { detectorCurves } from "../../src/analysis/snr-request.js";
import { snrCalculator } from "../../src/analysis/snr.js";
import { CEILINGS } from "../../src/common/limits.js";
import { snr as computeSnr } from "../../src/index.js";
import { MODELS } from "../../src/models/table.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { expectProblem, off, PAPER, useApp } from "../support/app.js";

const { ok, post, get } = useApp();
const SKY = { ra: 1.7, dec: -0.4, polarization: 0.9, gps_time: 1_400_000_000 };
const SOURCE = { ...PAPER, distance: 10, inclination: 1.1, azimuth: 0.3 };
const BRIEF_STAR = { mass: 1.3, frequency: 1865, damping_time: 0.03 };
const ASD = 1e-24;
const WHITE = [{ frequency: [1, 1e5], asd: [ASD, ASD] }];
const peak = (series) => series.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

test.each(["resummed", "numerical"])("a %s strain is the two polarizations, weighted and delayed", async (model) => {
  const request = { ...SOURCE, model, start_time: -0.03, duration: 0.06 };
  const strains = await ok("/v1/strains", { ...request, ...SKY, detectors: ["H1", "K1", "E3"] });
  expect([strains.gps_time, strains.epoch]).toEqual([SKY.gps_time, -0.03]);
  for (const { f_plus, f_cross, delay, strain } of strains.detectors) {
    // Sampled from an earlier start by the delay, which is no whole number of samples.
    const { plus, cross } = await ok("/v1/waveforms", { ...request, start_time: -0.03 - delay });
    expect(peak(strain.map((value, j) => value - f_plus * plus[j] - f_cross * cross[j]))).toBeLessThan(
      1e-12 * peak(strain),
    );
    if (model === "resummed") expect(strain.findIndex(Boolean)).toBe(Math.ceil((0.03 + delay) * 16384));
  }
});

test("a source overhead arrives before the Earth's centre, inside the default window", async () => {
  const { detectors, epoch } = await ok("/v1/strains", {
    ...SOURCE,
    ...SKY,
    dec: Math.PI / 2,
    duration: 0.05,
    detectors: ["H1"],
  });
  expect(detectors[0].delay).toBeCloseTo(-4.60035022664e6 / 299792458, 12);
  expect([epoch < detectors[0].delay, detectors[0].strain[0]]).toEqual([true, 0]);
});

test("the three strains of the Einstein Telescope nearly cancel in their patterns", async () => {
  const { detectors } = await ok("/v1/strains", { ...SOURCE, ...SKY, duration: 0.01, detectors: ["E1", "E2", "E3"] });
  for (const part of ["f_plus", "f_cross"])
    expect(detectors.reduce((sum, site) => sum + site[part], 0)).toBeCloseTo(0, 9);
});

test("the SNR is that of the strain: Parseval's sum in white noise", async () => {
  const request = { ...SOURCE, ...SKY, max_passages: 3, detectors: ["L1", "V1"] };
  const strains = await ok("/v1/strains", request);
  const snr = await ok("/v1/snr", { ...request, noise_curves: WHITE, threshold: 5 });
  const expected = strains.detectors.map(
    ({ strain }) => Math.sqrt((2 * strain.reduce((sum, h) => sum + h * h, 0)) / 16384) / ASD,
  );
  for (const [index, value] of expected.entries()) expect(off(snr.detectors[index].snr, value)).toBeLessThan(1e-3);
  expect([snr.method, snr.sky_averaged]).toEqual(["closed_form", false]);
  expect(off(snr.network_snr, Math.hypot(...expected))).toBeLessThan(1e-3);
  const far = await ok("/v1/snr", { ...request, noise_curves: WHITE, distance: snr.threshold_distance });
  expect(far.network_snr).toBeCloseTo(5, 9);
});

test("one passage gives the narrow-line formula, A √(τ/2S)", async () => {
  const { plus, cross } = await ok("/v1/waveforms", { ...PAPER, start_time: 0, duration: 1e-4 });
  const { frequency, asd } = (await get("/v1/noise-curves/aLIGO")).json();
  const noise = asd[frequency.findIndex((f) => f > 1865)];
  // Face on, each polarization has this amplitude, and the mean of F₊² + F×² is 2/5.
  const expected = (Math.hypot(plus[0], cross[0]) * Math.sqrt((2 / 5) * (0.23 / 2))) / noise;
  const snr = await ok("/v1/snr", { ...PAPER, detectors: ["H1"] });
  expect(off(snr.network_snr, expected)).toBeLessThan(5e-3);
  expect([snr.sky_averaged, snr.warnings.map(({ code }) => code)]).toEqual([true, ["passage_left_out"]]);
});

test("the closed form agrees with the sampled waveform: trains, plunges, far-apart passages and two stars", () => {
  const request = fc.record({
    semi_latus_rectum: fc.integer({ min: 9, max: 15 }),
    eccentricity: fc.constantFrom(0.8, 0.9, 0.97),
    max_passages: fc.constantFrom(1, 2, 8),
    radiation_reaction: fc.boolean(),
    companion: fc.constantFrom({ mass: 10 }, { mass: 1.5, eos: "H4" }),
    inclination: fc.constantFrom(0, 1, Math.PI / 2),
  });
  const property = fc.property(request, (fields) => {
    const given = { ...SOURCE, ...SKY, ...fields, detectors: ["E1", "K1"] };
    const [closed, sampled] = [computeSnr(given), computeSnr({ ...given, start_time: -1 })];
    expect([closed.method, sampled.method]).toEqual(["closed_form", "sampled"]);
    for (const index of [0, 1])
      expect(off(closed.detectors[index].snr, sampled.detectors[index].snr)).toBeLessThan(2e-5);
  });
  const apart = { semi_latus_rectum: 12, eccentricity: 0.99, max_passages: 2, radiation_reaction: false };
  fc.assert(property, { seed: 6, numRuns: 8, examples: [[apart], [{ max_passages: 100 }]] });
});

test.each([
  [{ ra: 1 }, "incomplete_position", "dec"],
  [{ detectors: ["H1", "H1"] }, "duplicate_detector", "detectors"],
  [{ noise_curves: [...WHITE, ...WHITE] }, "incompatible_options", "noise_curves"],
  [{ noise_curves: [{ frequency: [1, 1024], asd: [ASD, ASD] }] }, "curve_misses_mode", "noise_curves.0"],
  [{ ...SKY, dec: 31.7 }, "out_of_range", "dec"],
])("%j is refused", async (fields, code, field) => {
  expectProblem(await post("/v1/snr", { ...PAPER, detectors: ["H1"], ...fields }), 422, code, field);
});

test.each([
  ["H1", "aLIGO"],
  ["L1", "aLIGO"],
  ["V1", "AdV"],
  ["K1", "KAGRA"],
  ["E1", "ET-D"],
  ["E2", "ET-D"],
  ["E3", "ET-D"],
  ["CE", "CE-40km"],
])("%s has the curve %s unless it is given another", (detector, name) => {
  const request = { ...SOURCE, detectors: [detector] };
  expect(computeSnr(request)).toEqual(computeSnr({ ...request, noise_curves: [{ name }] }));
});

test("one calculator gives each request its own answer, and evolves a source once for all its observers", () => {
  const evolve = vi.spyOn(MODELS.relativistic, "evolve");
  const source = { ...SOURCE, star: BRIEF_STAR, model: "relativistic", semi_latus_rectum: 13, detectors: ["H1", "V1"] };
  const changes = [
    {},
    { distance: 3 },
    SKY,
    { threshold: 5 },
    { inclination: 2 },
    { azimuth: 1 },
    { f_low: 1700 },
    { f_high: 1900 },
    { duration: 0.05 },
    { ra: 4 },
    { taper: 0.01 },
    { eccentricity: 0.8 },
    { components: ["orbit"] },
  ];
  const requests = changes.map((_, index) => Object.assign({}, source, ...changes.slice(0, index + 1)));
  const calculate = snrCalculator(detectorCurves(source, BUILT_IN_CURVES), CEILINGS);
  const answers = requests.map(calculate);
  for (const distance of [1, 2])
    expect(() => calculate({ ...source, semi_latus_rectum: 5, distance })).toThrow("would work");
  expect(evolve).toHaveBeenCalledTimes(4);
  evolve.mockRestore();
  expect(answers).toEqual(requests.map((request) => computeSnr(request)));
});
