import { expect, test } from "vitest";
import { elementsAt, orbitConstants, pointMassesAt } from "../../../src/models/relativistic/spacetime.js";
import { off, randomness } from "./support.js";

/** Orbits whose inner turning point is a pericenter. Every other one is tight and of like masses, where barriers are. */
function randomOrbits(count) {
  const { between, spread, pick } = randomness(3);
  return Array.from({ length: count }, (_, k) => {
    const starMass = k % 2 ? between(0.2, 0.5) : spread(1e-4, 0.9);
    const kerr = (1 - starMass) * pick(0, between(-0.95, 0.95));
    const spacetime = { eta: starMass * (1 - starMass), kerr, starMass };
    const e = k % 2 ? between(0.1, 1) : pick(between(0.1, 3), 1, 1 - spread(1e-12, 0.1));
    const p = (1 + e) * (k % 2 ? between(3, 3.6) : spread(3, 2000));
    return { spacetime, p, e, ...orbitConstants(spacetime, p, e) };
  }).filter(({ spacetime, p, e, j }) => j > 0 && pointMassesAt(spacetime, (1 + e) / p, 0, j).eU > 0);
}

test("p and e come back from E and j, unless a dense scan finds a barrier between the turning points", () => {
  let barriers = 0;
  for (const { spacetime, p, e, j, eLessOne } of randomOrbits(600)) {
    const [far, near] = [Math.max(0, 1 - e) / p, (1 + e) / p];
    let scanned = false;
    for (let k = 1; k < 400; k++) {
      scanned ||= pointMassesAt(spacetime, far + ((near - far) * k) / 400, 0, j).eLessOne > eLessOne;
    }
    const name = JSON.stringify({ spacetime, p, e });
    const found = elementsAt(spacetime, 1 / near, j);
    if (scanned) {
      barriers++;
      expect(found.e, name).toBeLessThan(e - 1e-6);
    } else expect(Math.max(off(found.p, p), off(found.e, e)), name).toBeLessThan(1e-9);
  }
  expect(barriers).toBeGreaterThan(2);
});
