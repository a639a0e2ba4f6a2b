import fc from "fast-check";
import { expect, test } from "vitest";
import { strains, waveform } from "../../src/index.js";
import { PAPER } from "../support/app.js";
import { codes, messageOf } from "../support/faults.js";

const SKY = { ra: 1.7, dec: 0.4, gps_time: 1.4e9, detectors: ["H1", "V1"] };

test("align_samples puts the same signal on the samples of data that start on a whole GPS second", () => {
  const given = fc.record({
    gps_time: fc.integer({ min: 0, max: 999_999 }).map((microseconds) => 1.4e9 + microseconds / 1e6),
    sample_rate: fc.constantFrom(4096, 10000, 16384),
    start_time: fc.constantFrom(undefined, -0.03, -1 / 32),
  });
  const property = fc.property(given, (fields) => {
    const request = { ...PAPER, ...SKY, ...fields, duration: 0.06 };
    const aligned = strains({ ...request, align_samples: true });
    const position = ((fields.gps_time % 1) + aligned.epoch) * fields.sample_rate;
    expect(position).toBeCloseTo(Math.round(position), 9);
    const earlier = (strains(request).epoch - aligned.epoch) * fields.sample_rate;
    expect(earlier > -1e-6 && earlier < 1).toBe(true);
    expect(strains(aligned.parameters).epoch).toBe(aligned.epoch);

    const { f_plus, f_cross, delay, strain } = aligned.detectors[0];
    const { plus, cross } = waveform({
      ...PAPER,
      sample_rate: fields.sample_rate,
      start_time: aligned.epoch - delay,
      duration: 0.06,
    });
    expect(strain).toEqual(plus.map((value, j) => f_plus * value + f_cross * cross[j]));
  });
  fc.assert(property, { seed: 16, numRuns: 20 });
});

test("a detector that hears the plunge after the default window names a duration that holds it", () => {
  const request = { ...PAPER, ...SKY, dec: -Math.PI / 2, max_passages: 100, detectors: ["H1"] };
  const short = strains(request);
  const [, duration] = /duration of (\S+) s/.exec(messageOf(short, "partial_signal"));
  expect(duration - short.parameters.duration).toBeGreaterThan(short.detectors[0].delay);
  expect(codes(strains({ ...request, dec: Math.PI / 2 }))).not.toContain("partial_signal");
});

test("the default window of a model that stops by itself holds every detector's end, with no warning of it", () => {
  const request = { ...PAPER, ...SKY, model: "relativistic", max_passages: 100, detectors: ["H1", "L1", "V1", "K1"] };
  const whole = strains(request);
  const longer = strains({ ...request, duration: whole.parameters.duration + 0.05 });
  expect([codes(whole), codes(longer)]).toEqual([[], expect.arrayContaining(["past_plunge"])]);
  const ends = ({ detectors }) => detectors.map(({ strain }) => strain.findLastIndex(Boolean));
  for (const [index, end] of ends(longer).entries()) expect(end - ends(whole)[index]).toBeLessThanOrEqual(1);
});

test("Cosmic Explorer stands where H1 does", () => {
  const [ce, h1] = strains({ ...PAPER, ...SKY, duration: 0.05, detectors: ["CE", "H1"] }).detectors;
  expect({ ...ce, name: "H1" }).toEqual(h1);
});
