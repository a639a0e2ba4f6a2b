// The inner loops of ../chebyshev-segment.ts. Values are stored node after node, and matrices row after row.
import { add, mul } from "../../../numerics/kernels/complex";
import { buildInterpolant, Equations, interpolateStep, takeStep, writeRates } from "../../../numerics/kernels/dop853";
import { addressOf, both, get, getTwo, setTwo } from "../../../numerics/kernels/doubles";
import { INTEGRAL, NODE_COUNT, NODES, RATES, STATES } from "./layout";

const REFINEMENTS = 2;

/** out[row] = Σ matrix[row][node] × values[node], where each value is an even number `width` of doubles. */
export function combineNodes(matrix: usize, rows: i32, values: usize, width: i32, out: usize): void {
  for (let row = 0; row < rows; row++) {
    const weights = addressOf(matrix, row * NODE_COUNT);
    for (let i = 0; i < width; i += 2) {
      // Two sums are carried along, so that no addition waits for the last.
      let even = mul(both(get(weights, 0)), getTwo(values, i));
      let odd = both(0);
      for (let node = 1; node < NODE_COUNT; node += 2) {
        odd = add(odd, mul(both(get(weights, node)), getTwo(values, node * width + i)));
        even = add(even, mul(both(get(weights, node + 1)), getTwo(values, (node + 1) * width + i)));
      }
      setTwo(out, row * width + i, add(even, odd));
    }
  }
}

/** Writes the states and their rates at the nodes, from the start of the stepper to `length` after it. */
export function coverSegment(equations: Equations, stepper: usize, length: f64, segment: usize): void {
  const states = addressOf(segment, STATES);
  const rates = addressOf(segment, RATES);
  const size = equations.size;
  takeStep(equations, stepper, length);
  buildInterpolant(equations, stepper, length);
  for (let k = 0; k < NODE_COUNT; k++) {
    interpolateStep(equations, stepper, get(segment, NODES + k), addressOf(states, k * size));
  }
  for (let refinement = 0; refinement < REFINEMENTS; refinement++) {
    for (let k = 0; k < NODE_COUNT; k++) writeRates(equations, addressOf(states, k * size), addressOf(rates, k * size));
    combineNodes(addressOf(segment, INTEGRAL + NODE_COUNT), NODE_COUNT - 1, rates, size, addressOf(states, size));
    for (let at = size; at < NODE_COUNT * size; at += size) {
      for (let i = 0; i < size; i += 2) {
        setTwo(states, at + i, add(getTwo(states, i), mul(both(length), getTwo(states, at + i))));
      }
    }
  }
}
