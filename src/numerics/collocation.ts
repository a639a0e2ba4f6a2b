import { gaussPanel } from "./gauss.js";

export const NODE_COUNT = 14;

/** Chebyshev points on [0, 1], both ends included. */
export const NODES = Array.from({ length: NODE_COUNT }, (_, j) => (1 - Math.cos((Math.PI * j) / (NODE_COUNT - 1))) / 2);

const lagrange = (j: number, x: number): number =>
  NODES.reduce((product, node, i) => (i === j ? product : (product * (x - node)) / (NODES[j] - node)), 1);

const INTEGRALS = Float64Array.from({ length: NODE_COUNT ** 2 }, (_, entry) => {
  let sum = 0;
  gaussPanel(
    0,
    NODES[Math.floor(entry / NODE_COUNT)],
    (x, weight) => (sum += weight * lagrange(entry % NODE_COUNT, x)),
  );
  return sum;
});

/** Sets out[i] to start + the integral of `rates` up to node i, on an interval of `width`. Returns the largest change. */
export function integrateNodes(rates: Float64Array, width: number, start: number, out: number[]): number {
  let change = 0;
  for (let i = 1; i < NODE_COUNT; i++) {
    let sum = 0;
    for (let j = 0; j < NODE_COUNT; j++) sum += INTEGRALS[i * NODE_COUNT + j] * rates[j];
    const value = start + width * sum;
    change = Math.max(change, Math.abs(value - out[i]));
    out[i] = value;
  }
  return change;
}
