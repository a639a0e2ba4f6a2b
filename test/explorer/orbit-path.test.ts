import { expect, test } from "vitest";
import { orbitPath } from "../../src/explorer/orbit-path.js";
import { passages } from "../../src/index.js";
import { PAPER } from "../support/app.js";

test("a Kepler orbit is sketched as its ellipse, run anticlockwise", () => {
  const path = orbitPath(passages({ ...PAPER, radiation_reaction: false, max_passages: 2 }).passages, -0.5, 1.5, 0);
  const [axis, e] = [10 / 0.19, 0.9];
  for (const [x, y] of path) expect(Math.hypot(x, y) + Math.hypot(x + 2 * axis * e, y)).toBeCloseTo(2 * axis, 9);
  expect(path[1][1]).toBeLessThan(0);
});

test("a precessing orbit goes through each of its pericenters", () => {
  const train = passages({ ...PAPER, model: "relativistic", max_passages: 3 }).passages;
  expect(train).toHaveLength(3);
  for (const [turn, { pericenter_distance: r, pericenter_longitude: angle }] of train.entries()) {
    const expected = [Math.cos(angle), Math.sin(angle)].map((part) => expect.closeTo(r * part, 6));
    expect(orbitPath(train, turn, turn, 0)).toEqual([expected]);
  }
});

test("a hyperbola has no second branch", () => {
  const flyby = { semi_latus_rectum: 30, eccentricity: 2, pericenter_longitude: 0 };
  const points = orbitPath([flyby], -0.5, 0.5, 0).filter((point) => point.every(Number.isFinite));
  expect(Math.max(...points.map(([x]) => x))).toBeCloseTo(10, 12);
  expect(points.length).toBeGreaterThan(100);
});
