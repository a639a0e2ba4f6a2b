import fc from "fast-check";
import { expect, test } from "vitest";
import { match as libraryMatch } from "../../src/index.js";
import { expectProblem, PAPER, useApp } from "../support/app.js";

const { post, ok } = useApp();
const RATE = 16384;
const WHITE = { frequency: [1, 1e4], asd: [1e-23, 1e-23] };
const computeMatch = (request, noise_curve) => libraryMatch({ ...request, noise_curve });
const own = (samples, epoch = 0) => ({ samples, delta_t: 1 / RATE, epoch });
const burst = (delay, phase = 0, size = 1e-22) =>
  Array.from({ length: 1500 }, (_, j) => {
    const t = (j - 700 - delay) / RATE;
    return size * Math.exp(-((t / 0.004) ** 2)) * Math.cos(2 * Math.PI * (1865 + 2e4 * t) * t + phase);
  });

test("a signal shifted by any fraction of a sample matches itself, and gives the shifts back", () => {
  const property = fc.property(fc.integer({ min: -2e5, max: 2e5 }), fc.integer({ min: -30, max: 30 }), (d, turn) => {
    const found = computeMatch({ a: own(burst(d / 1000, turn / 10, 1e-30), 2), b: own(burst(0), 0.5) }, WHITE);
    expect(found.mismatch).toBeLessThan(1e-9);
    expect(found.match).toBeLessThanOrEqual(1);
    expect(Math.abs(found.time_shift - 1.5 - d / 1000 / RATE) * RATE).toBeLessThan(1e-5);
    expect(Math.abs(found.phase_shift - turn / 10)).toBeLessThan(1e-5);
  });
  fc.assert(property, { seed: 4, numRuns: 60 });
});

test("a smooth waveform of the service matches itself sampled a third of a sample later", async () => {
  const waveform = { ...PAPER, components: ["mode"], model: "numerical", start_time: -0.01, duration: 0.04 };
  const ringing = { ...waveform, star: { mass: 1.3, frequency: 1865, damping_time: 0.001 }, sample_rate: 32768 };
  const { plus } = await ok("/v1/waveforms", { ...ringing, start_time: -0.01 + 1 / 3 / 32768 });
  const b = { samples: plus, delta_t: 1 / 32768, epoch: -0.01 };
  const found = await ok("/v1/matches", { a: { waveform: ringing }, b, noise_curve: { name: "aLIGO" }, f_low: 500 });
  expect(found.mismatch).toBeLessThan(1e-9);
  expect(found.time_shift * 32768).toBeCloseTo(1 / 3, 3);
  expect([found.f_low, found.f_high]).toEqual([500, 5000]);
});

/** The overlap under a flat curve from 100 Hz to Nyquist, whose integral over frequency is a sinc for each lag. */
function bruteForce(a, b, lags) {
  const [width, centre] = [0.5 - 100 / RATE, 0.25 + 50 / RATE];
  function overlap(x, y, lag) {
    let [re, im] = [0, 0];
    for (let shift = 1 - x.length; shift < y.length; shift++) {
      let product = 0;
      for (let i = Math.max(0, -shift); i < Math.min(x.length, y.length - shift); i++) product += x[i] * y[i + shift];
      const angle = Math.PI * (lag + shift);
      const term = product * (angle === 0 ? 1 : Math.sin(angle * width) / (angle * width));
      re += term * Math.cos(2 * angle * centre);
      im += term * Math.sin(2 * angle * centre);
    }
    return Math.hypot(re, im);
  }
  return Math.max(...lags.map((lag) => overlap(a, b, lag))) / Math.sqrt(overlap(a, a, 0) * overlap(b, b, 0));
}

test("on noise, the match is the highest overlap at any lag", () => {
  const noise = fc
    .array(fc.integer({ min: -100, max: 100 }), { minLength: 8, maxLength: 24 })
    .filter((x) => x.some(Boolean));
  const lags = Array.from({ length: 481 }, (_, j) => j / 8 - 30);
  const property = fc.property(noise, noise, (a, b) => {
    const { match, time_shift } = computeMatch({ a: own(a), b: own(b) }, WHITE);
    expect(match).toBeGreaterThan(bruteForce(a, b, lags) - 1e-12);
    expect(match).toBeCloseTo(bruteForce(a, b, [time_shift * RATE]), 10);
  });
  fc.assert(property, { seed: 5, numRuns: 60 });
});

test("a gap in the curve hides what lies in it", () => {
  const hum = burst(0).map(
    (value, j) => value + 1e-22 * Math.sin((Math.PI * j) / 1500) ** 8 * Math.cos((2 * Math.PI * 500 * j) / RATE),
  );
  const request = { a: own(hum), b: own(burst(0)) };
  expect(computeMatch(request, WHITE).match).toBeLessThan(0.8);
  expect(computeMatch(request, { ...WHITE, gaps: [{ f_low: 300, f_high: 700 }] }).mismatch).toBeLessThan(1e-9);
});

const SIDE = { waveform: { ...PAPER, duration: 0.05 } };
const table = (fields) => ({ noise_curve: { frequency: [10, 4000], ...fields } });
test.each([
  [
    { b: { waveform: { ...SIDE.waveform, sample_rate: 8192 } } },
    "incompatible_options",
    "b.waveform.sample_rate",
    "8192",
  ],
  [{ b: { waveform: { ...PAPER, semi_latus_rectum: 5 } } }, "unstable_orbit", "b.waveform.semi_latus_rectum", "7.8"],
  [{ b: own([0, 0, 0]) }, "no_signal", "b", "band"],
  [{ a: { samples: [1] } }, "incompatible_options", "a", "delta_t"],
  [{ f_low: 2000 }, "band_misses_mode", "f_low", "1865"],
  [{ noise_curve: { name: "constructor" } }, "unknown_noise_curve", "noise_curve.name", "ET-D-HF"],
  [table({ frequency: [10, 1000], asd: [1e-23, 1e-23] }), "curve_misses_mode", "noise_curve", "1000 Hz"],
  [table({ asd: [1e-46, 1e-46] }), "wrong_noise_kind", "noise_curve.asd", "as psd"],
  [table({ psd: [1e-23, 1e-23] }), "wrong_noise_kind", "noise_curve.psd", "as asd"],
  [table({ asd: [1e-23, 1e-23, 1e-23] }), "bad_noise_curve", "noise_curve.asd", "3 values"],
])("%j is refused", async (fields, code, field, detail) => {
  expectProblem(
    await post("/v1/matches", { a: SIDE, b: SIDE, noise_curve: { name: "aLIGO" }, ...fields }),
    422,
    code,
    field,
    detail,
  );
});
