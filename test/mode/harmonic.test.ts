import { describe, expect, it } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import { harmonicAmplitudes, harmonicMode } from "../../src/mode/harmonic.js";
import { W0, W2, type Mode } from "../../src/mode/mode.js";
import { meanMotion } from "../../src/orbit/elements.js";

function coefficients(mode, p, e) {
  const { two, zero } = harmonicAmplitudes(mode, { p, e }, 0, CEILINGS.MAX_HARMONICS);
  return { k: Int32Array.from(two.re, (_, j) => j - (two.re.length - 1) / 2), re2: two.re, im2: two.im, re0: zero.re };
}

function sampled(mode, p, e, { start, step, count }, derivative) {
  const amplitudes = harmonicAmplitudes(mode, { p, e }, derivative, CEILINGS.MAX_HARMONICS);
  return harmonicMode(amplitudes, { p, e }, { epoch: start, rate: 1 / step }, count);
}

const MODE: Mode = { omega: 0.65, gamma: 2.4e-4, companionMass: 0.887 };
const peak = (values: Float64Array): number => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

describe.each([
  { p: 7, e: 0.1 },
  { p: 10, e: 0.9 },
  { p: 25, e: 0.6 },
  { p: 12, e: 0.99 },
])("the harmonic model at p = $p, e = $e", ({ p, e }) => {
  const n = meanMotion(p, e);
  const resonant = { ...MODE, omega: Math.round(MODE.omega / n) * n };

  it("interpolates the direct sum of its amplitudes, on resonance", () => {
    const grid = { start: -41.3, step: 3.7, count: 30 };
    const { k, re2, im2 } = coefficients(resonant, p, e);
    const series = sampled(resonant, p, e, grid, 2);
    for (let j = 0; j < grid.count; j++) {
      const t = grid.start + j * grid.step;
      const sum = k.reduce((total, harmonic, i) => {
        const w = harmonic * n;
        return total - w * w * (re2[i] * Math.cos(w * t) - im2[i] * Math.sin(w * t));
      }, 0);
      expect(Math.abs(series.re2[j] - sum)).toBeLessThan(1e-8 * peak(series.re2));
    }
  });

  it("obeys the oscillator's equation at pericenter", () => {
    const grid = { start: -1e-3, step: 1e-3, count: 3 };
    const q = sampled(resonant, p, e, grid, 0);
    const acceleration = sampled(resonant, p, e, grid, 2);
    const tide = MODE.companionMass * ((1 + e) / p) ** 3;
    for (const [part, weight] of [
      ["re2", W2],
      ["im2", 0],
      ["zero", W0],
    ] as const) {
      const velocity = (q[part][2] - q[part][0]) / (2 * grid.step);
      const force = acceleration[part][1] + 2 * MODE.gamma * velocity + resonant.omega ** 2 * q[part][1];
      expect(Math.abs(force / tide - weight)).toBeLessThan(1e-8);
    }
  });

  it("has the mean static tide at k = 0", () => {
    const { k, re0 } = coefficients(MODE, p, e);
    const mean = (MODE.companionMass * W0 * (1 - e * e) ** 1.5) / (p ** 3 * MODE.omega ** 2);
    expect(re0[k.indexOf(0)] / mean).toBeCloseTo(1, 10);
  });
});

describe("the limit on harmonics", () => {
  it.each([0.999, 1 - 1e-9])("refuses e = %d and names one that works", (e) => {
    expect(() => coefficients(MODE, 10, e)).toThrow(
      expect.objectContaining({
        code: "too_many_harmonics",
        field: "eccentricity",
        message: expect.stringContaining("at most 0.997"),
      }),
    );
  });
});
