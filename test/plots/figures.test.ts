import { expect, test } from "vitest";
import { leastSquares } from "../../docs/figures/least-squares.js";
import { orbitPeriod, PUBLISHED, refitTiming, residuals, residualSizes } from "../../docs/figures/timing-refit.js";

test("least squares finds a decay's parameters, and a line's from scattered points", () => {
  const decay = ([size, rate]) => [0, 1, 2, 3].map((t) => size * Math.exp(-rate * t) - 3 * Math.exp(-0.7 * t));
  expect(leastSquares(decay, [2, 1])).toEqual([expect.closeTo(3, 10), expect.closeTo(0.7, 10)]);
  const line = ([offset, slope]) => [0, 2, 1].map((y, x) => offset + slope * x - y);
  expect(leastSquares(line, [0, 0])).toEqual([expect.closeTo(0.5, 10), expect.closeTo(0.5, 10)]);
});

test("the form that is refitted is that of timing fit", () => {
  const [eta, p, e] = [1 / 6, 13, 0.97];
  const family = { eta, p, eccentricities: [e], periods: [orbitPeriod(eta, p, e, "fit")] };
  expect(residuals(PUBLISHED, family)[0]).toBeCloseTo(0, 8);
});

test("the paper's steps give back its law for a₀, and one fit of all seven does far better", () => {
  const { families, inSteps, jointly } = refitTiming(6, 25);
  for (const index of [0, 1, 2, 3, 5]) expect(Math.abs(inSteps[index] / PUBLISHED[index] - 1)).toBeLessThan(0.01);
  const [paper, joint] = [PUBLISHED, jointly].map((set) => residualSizes(set, families).largest);
  expect(paper).toBeCloseTo(1.52, 2);
  expect(joint).toBeLessThan(paper / 50);
});
