import { expect, test } from "vitest";
import { LagrangeBasis } from "../../src/numerics/lagrange.js";

const NODES = [-1, 0.25, 0.5, 3];
const basis = new LagrangeBasis(NODES);

test.each([...NODES, -2.5, 0.3, 7])("Lagrange's basis gives back a cubic at %d", (x) => {
  const cubic = (t: number): number => 2 - t + 0.5 * t ** 2 - 3 * t ** 3;
  expect(basis.at(x).reduce((sum, weight, i) => sum + weight * cubic(NODES[i]), 0)).toBeCloseTo(cubic(x), 10);
});

test("the coefficients of a basis polynomial make it 1 at its own node and 0 at the others", () => {
  for (const i of NODES.keys()) {
    for (const [j, x] of NODES.entries()) {
      expect(basis.coefficients(i).reduceRight((sum, term) => sum * x + term)).toBeCloseTo(Number(i === j), 12);
    }
  }
});
