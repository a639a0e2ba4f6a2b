import { gaussPanel } from "./gauss.js";
import { lagrange } from "./polynomial.js";

/** Even. It is not exported, since the compiler folds only a module's private constants into its loops. */
const COUNT = 14;
const PAIRS = COUNT / 2;

/** Chebyshev points on [0, 1], both ends included. */
export const NODES = Array.from({ length: COUNT }, (_, j) => (1 - Math.cos((Math.PI * j) / (COUNT - 1))) / 2);

/** From the middle to each node of the first half: the integrals of the even or the odd part of each pair's polynomials. */
const integrals = (parity: 1 | -1): Float64Array =>
  Float64Array.from({ length: PAIRS ** 2 }, (_, entry) => {
    const [node, pair] = [Math.floor(entry / PAIRS), entry % PAIRS];
    const part = (x: number): number => (lagrange(NODES, pair, x) + parity * lagrange(NODES, COUNT - 1 - pair, x)) / 2;
    let sum = 0;
    gaussPanel(0.5, NODES[node], (x, weight) => (sum += weight * part(x)));
    return sum;
  });
const EVEN = integrals(1);
const ODD = integrals(-1);
/** For each pair of nodes, the sum and the difference of the first track's rates, and then of the second's. */
const folded = new Float64Array(4 * PAIRS);

/** Values at the nodes, and their rates of change. */
export interface Track {
  readonly values: number[];
  readonly rates: Float64Array;
}

/**
 * Integrates two tracks from their first values, over an interval of `width`, and returns the largest change in the
 * first. Two cost little more than one, since each sum waits on its own additions. A node and its mirror image share
 * their sums: the integral from the middle is odd + even at one, and odd − even at the other.
 */
export function integrateNodes(first: Track, second: Track, width: number): number {
  const { rates: a, values: x } = first;
  const { rates: b, values: y } = second;
  for (let j = 0; j < PAIRS; j++) {
    folded[4 * j] = a[j] + a[COUNT - 1 - j];
    folded[4 * j + 1] = a[j] - a[COUNT - 1 - j];
    folded[4 * j + 2] = b[j] + b[COUNT - 1 - j];
    folded[4 * j + 3] = b[j] - b[COUNT - 1 - j];
  }
  let change = 0;
  let startA = 0;
  let startB = 0;
  for (let i = 0; i < PAIRS; i++) {
    let evenA = 0;
    let oddA = 0;
    let evenB = 0;
    let oddB = 0;
    for (let j = 0; j < PAIRS; j++) {
      const even = EVEN[i * PAIRS + j];
      const odd = ODD[i * PAIRS + j];
      evenA += even * folded[4 * j];
      oddA += odd * folded[4 * j + 1];
      evenB += even * folded[4 * j + 2];
      oddB += odd * folded[4 * j + 3];
    }
    if (i === 0) {
      startA = oddA + evenA;
      startB = oddB + evenB;
    }
    const mirror = COUNT - 1 - i;
    const value = x[0] + width * (oddA + evenA - startA);
    const mirrorValue = x[0] + width * (oddA - evenA - startA);
    change = Math.max(change, Math.abs(value - x[i]), Math.abs(mirrorValue - x[mirror]));
    x[i] = value;
    x[mirror] = mirrorValue;
    y[i] = y[0] + width * (oddB + evenB - startB);
    y[mirror] = y[0] + width * (oddB - evenB - startB);
  }
  return change;
}
