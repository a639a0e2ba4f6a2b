import fc from "fast-check";
import { expect, test } from "vitest";
import { addOrbitBurst } from "../../src/orbit/burst.js";
import { meanMotion } from "../../src/orbit/elements.js";
import { Trajectory } from "../../src/orbit/trajectory.js";
import { resolveSource } from "../../src/waveform/source.js";
import { followBinary } from "../../src/models/newtonian/evolution.js";
import { CEILINGS } from "../../src/common/limits.js";
import { PAPER } from "../support/app.js";

const system = (fields) => followBinary(resolveSource({ ...PAPER, max_passages: 2, ...fields }, CEILINGS));

test("the paper's period and ω/n", () => {
  const { orbit, secondsPerMass, stars } = system({ radiation_reaction: false });
  expect(orbit.passages[1].time).toBeCloseTo(2399, 0);
  expect(orbit.passages[1].time * secondsPerMass).toBeCloseTo(0.133, 3);
  expect(stars[0].omega / meanMotion(10, 0.9)).toBeCloseTo(248.4, 1);
});

test("the paper's elements at pericenter, and its fit's error of 0.018 M", () => {
  const [integrated, fitted] = ["integrated", "fit"].map(
    (timing) => system({ reference: "apocenter", timing }).orbit.passages,
  );
  expect(integrated[0].p).toBeCloseTo(9.778, 3);
  expect(integrated[0].e).toBeCloseTo(0.8753, 4);
  expect(Math.abs(fitted[1].time - integrated[1].time)).toBeCloseTo(0.018, 3);
});

test("the two couplings of the SLy4 star differ by 1.58 in K²", () => {
  const [a, b] = ["damping_time", "tidal_deformability"].map(
    (coupling) => system({ star: { preset: "SLy4", coupling } }).stars[0],
  );
  expect(a.overlapSquared / b.overlapSquared).toBeCloseTo(1.58, 2);
});

test("the pericenter that is left out comes when it would in a longer train", () => {
  const steps = fc.integer({ min: 0, max: 1000 });
  const property = fc.property(steps, steps, (a, b) => {
    const fields = { eccentricity: 1 - 0.8 * 10 ** (-0.008 * a), semi_latus_rectum: 10 * 10 ** (0.002 * b) };
    const roughTime = system({ ...fields, max_passages: 1 }).orbit.nextPericenter().time;
    expect(Math.abs(roughTime / system(fields).orbit.passages[1].time - 1)).toBeLessThan(1e-4);
  });
  fc.assert(property, { seed: 9, numRuns: 200 });
});

test("the orbit component of a circular orbit is the textbook sinusoid", () => {
  const [p, inclination, azimuth] = [20, 0.6, 0.3];
  const circular = { trajectory: new Trajectory({ eta: 0 }), passages: [{ time: 0, p, e: 1e-12, longitude: 0 }] };
  const [plus, cross] = [new Float64Array(100), new Float64Array(100)];
  addOrbitBurst(circular, { epoch: -250, rate: 1 / 5 }, { inclination, azimuth }, 1, plus, cross);
  for (let j = 0; j < 100; j++) {
    const phase = 2 * ((5 * j - 250) / p ** 1.5 - azimuth);
    expect(p * plus[j]).toBeCloseTo(-(1 + Math.cos(inclination) ** 2) * Math.cos(phase), 9);
    expect(p * cross[j]).toBeCloseTo(-2 * Math.cos(inclination) * Math.sin(phase), 9);
  }
});
