import { expect, test } from "vitest";
import { orbit } from "../../src/index.js";
import { PAPER } from "../support/app.js";

test.each(["resummed", "harmonic"])("with no losses the %s path is Kepler's ellipse, in Kepler's time", (model) => {
  const { time, x, y, passages } = orbit({ ...PAPER, model, radiation_reaction: false, max_passages: 2 });
  const [e, a, period] = [0.9, 10 / 0.19, passages[1].time];
  for (const [j, t] of time.entries()) {
    const [cos, sin] = [x[j] / a + e, y[j] / (a * Math.sqrt(1 - e * e))];
    expect(Math.hypot(cos, sin)).toBeCloseTo(1, 9);
    expect(Math.sin((Math.atan2(sin, cos) - e * sin - (2 * Math.PI * t) / period) / 2)).toBeCloseTo(0, 9);
  }
  expect([time[0] / period, time.at(-1) / period].map((orbits) => orbits.toFixed(9))).toEqual([
    "-0.500000000",
    "1.500000000",
  ]);
});

test.each([
  { model: "numerical", reference: "apocenter" },
  { eccentricity: 0.9999 },
  { model: "relativistic", companion: { mass: 10, spin: 0.5 } },
  { model: "relativistic", eccentricity: 1.5, semi_latus_rectum: 18 },
])("the path of %j runs forwards in small steps, through each passage", (fields) => {
  const { time, x, y, passages } = orbit({ ...PAPER, semi_latus_rectum: 11, max_passages: 4, ...fields });
  const turns = x
    .slice(1)
    .map((_, j) => Math.atan2(x[j] * y[j + 1] - y[j] * x[j + 1], x[j] * x[j + 1] + y[j] * y[j + 1]));
  expect([Math.min(...turns) >= 0, Math.max(...turns) < 0.06]).toEqual([true, true]);
  expect(time.every((t, j) => j === 0 || t > time[j - 1])).toBe(true);
  for (const { time: when, pericenter_distance: r, pericenter_longitude: angle } of passages) {
    const j = time.findIndex((t) => t >= when - 1e-12);
    expect(Math.hypot(x[j] - r * Math.cos(angle), y[j] - r * Math.sin(angle))).toBeLessThan(0.06 * r);
  }
});

test("the timing fit has no path", () => {
  expect(() => orbit({ ...PAPER, timing: "fit" })).toThrow(
    expect.objectContaining({ code: "incompatible_options", field: "timing" }),
  );
});

test("a path keeps its shape where a double no longer resolves the time of a passage", () => {
  const { x, y } = orbit({ ...PAPER, eccentricity: 1 - 1e-9, radiation_reaction: false, max_passages: 60 });
  expect(x.every((_, j) => j === 0 || x[j - 1] * y[j] - y[j - 1] * x[j] > 0)).toBe(true);
});
