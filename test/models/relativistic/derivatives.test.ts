import { describe, expect, test } from "vitest";
import { J, PHI, PR, R } from "../../../src/models/relativistic/kernels/layout.js";
import { withZones } from "../../../src/models/relativistic/zones.js";
import { randomness } from "./support.js";

const STEP = 1e-3;
/** At 0, to fourth order. */
const derivative = (f) => (8 * (f(STEP) - f(-STEP)) - (f(2 * STEP) - f(-2 * STEP))) / (12 * STEP);
const expectSame = (analytic, numerical, name) =>
  expect(Math.abs(analytic - numerical), name).toBeLessThan(1e-7 * Math.abs(numerical) + 1e-12);
const shifted = (state, index, change) => state.with(index, state[index] + change);

describe.each([1, 2, 3, 4, 5, 6, 7, 8])("at random state %i", (seed) => {
  const { between } = randomness(seed);
  const share = between(0.1, 0.9);
  const eta = share * (1 - share);
  const kerr = seed % 4 ? share * between(-0.95, 0.95) : 0;
  const stars = [share, 1 - share].map((companionMass) => ({
    companionMass,
    omega: between(0.1, 0.6),
    gamma: 0,
    overlapSquared: between(0.01, 0.1),
  }));
  const orbit = [between(3, 9), between(-0.5, 0.5), between(0, 6), between(3, 5)];
  const state = Float64Array.from([...orbit, ...Array.from({ length: 12 }, () => between(-0.3, 0.3))]);

  test("the rates are Hamilton's equations, by differences of H", () => {
    const dynamics = { eta, kerr, starMass: 1 - share, stars, radiationReaction: false, backReaction: true };
    const rates = withZones(dynamics, ({ nearSteps }) => {
      nearSteps.restart(state);
      return nearSteps.slope.slice();
    });
    const energy = (point) => withZones(dynamics, ({ near, noRinging }) => near.totals(point, noRinging).energy);
    const slope = (index) => derivative((change) => energy(shifted(state, index, change)));
    // q₂ and p₂ turn with the orbit: at fixed Q₂ and P₂, a change of φ multiplies them by exp(2iφ).
    const turning = (index) => {
      const part = (index - 4) % 3;
      return part === 0 ? -2 * state[index + 1] : part === 1 ? 2 * state[index - 1] : 0;
    };
    const modeIndices = [...state.keys()].slice(4);

    expectSame(rates[R], slope(PR), "r");
    expectSame(rates[PR], -slope(R), "p_r");
    expectSame(rates[PHI], slope(J), "φ");
    expectSame(rates[J], -modeIndices.reduce((sum, index) => sum + slope(index) * turning(index), 0), "j");
    for (const [star, { overlapSquared }] of stars.entries()) {
      for (const part of [0, 1, 2]) {
        const [q, p] = [4 + 6 * star + part, 7 + 6 * star + part];
        // Each part of q₂ stands for both m = 2 and m = −2.
        const weight = (overlapSquared / eta) * (part < 2 ? 2 : 1);
        expectSame(rates[q] - rates[PHI] * turning(q), slope(p) / weight, `q ${q}`);
        expectSame(rates[p] - rates[PHI] * turning(p), -slope(q) / weight, `p ${p}`);
      }
    }
  });
});
