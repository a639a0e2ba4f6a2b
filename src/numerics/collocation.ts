import { gaussPanel } from "./gauss.js";
import { lagrange } from "./polynomial.js";

/** Even. It is not exported, since the compiler folds only a module's private constants into its loops. */
const COUNT = 14;

/** Chebyshev points on [0, 1], both ends included. */
export const NODES = Array.from({ length: COUNT }, (_, j) => (1 - Math.cos((Math.PI * j) / (COUNT - 1))) / 2);

const INTEGRALS = Float64Array.from({ length: COUNT ** 2 }, (_, entry) => {
  let sum = 0;
  gaussPanel(0, NODES[Math.floor(entry / COUNT)], (x, weight) => (sum += weight * lagrange(NODES, entry % COUNT, x)));
  return sum;
});

/** Values at the nodes, and their rates of change. */
export interface Track {
  readonly values: number[];
  readonly rates: Float64Array;
}

/**
 * Integrates two tracks from their first values, over an interval of `width`, and returns the largest change in the
 * first. Two tracks at two nodes cost little more than one at one, since each sum waits on its own additions.
 */
export function integrateNodes(first: Track, second: Track, width: number): number {
  const { rates: a, values: x } = first;
  const { rates: b, values: y } = second;
  let change = 0;
  for (let i = 0; i < COUNT; i += 2) {
    let hereA = 0;
    let hereB = 0;
    let nextA = 0;
    let nextB = 0;
    for (let j = 0; j < COUNT; j++) {
      const here = INTEGRALS[i * COUNT + j];
      const next = INTEGRALS[(i + 1) * COUNT + j];
      hereA += here * a[j];
      hereB += here * b[j];
      nextA += next * a[j];
      nextB += next * b[j];
    }
    const value = x[0] + width * hereA;
    const nextValue = x[0] + width * nextA;
    change = Math.max(change, Math.abs(value - x[i]), Math.abs(nextValue - x[i + 1]));
    x[i] = value;
    x[i + 1] = nextValue;
    y[i] = y[0] + width * hereB;
    y[i + 1] = y[0] + width * nextB;
  }
  return change;
}
