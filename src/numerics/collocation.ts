import { gaussPanel } from "./gauss.js";
import { lagrange } from "./polynomial.js";

export const NODE_COUNT = 14;

/** Chebyshev points on [0, 1], both ends included. */
export const NODES = Array.from({ length: NODE_COUNT }, (_, j) => (1 - Math.cos((Math.PI * j) / (NODE_COUNT - 1))) / 2);

const INTEGRALS = Float64Array.from({ length: NODE_COUNT ** 2 }, (_, entry) => {
  let sum = 0;
  gaussPanel(
    0,
    NODES[Math.floor(entry / NODE_COUNT)],
    (x, weight) => (sum += weight * lagrange(NODES, entry % NODE_COUNT, x)),
  );
  return sum;
});

/** Values at the nodes, and their rates of change. */
export interface Track {
  readonly values: number[];
  readonly rates: Float64Array;
}

/**
 * Integrates two tracks from their first values, over an interval of `width`, and returns the largest change in the
 * first. Two at once cost little more than one, since each sum waits on its own additions.
 */
export function integrateNodes(first: Track, second: Track, width: number): number {
  const a = first.rates;
  const b = second.rates;
  let change = 0;
  for (let i = 1; i < NODE_COUNT; i++) {
    let sumA = 0;
    let sumB = 0;
    for (let j = 0; j < NODE_COUNT; j++) {
      const weight = INTEGRALS[i * NODE_COUNT + j];
      sumA += weight * a[j];
      sumB += weight * b[j];
    }
    const value = first.values[0] + width * sumA;
    change = Math.max(change, Math.abs(value - first.values[i]));
    first.values[i] = value;
    second.values[i] = second.values[0] + width * sumB;
  }
  return change;
}
