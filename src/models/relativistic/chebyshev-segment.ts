// A Chebyshev segment is a stretch of the far zone, given at Chebyshev nodes in time. The adiabatic tide needs up to ten
// derivatives along it, so the values must be smoother than the joins between an integrator's steps are. One step across
// the whole segment gives a first guess, and Picard's iteration y ← y(0) + ∫f(y) dt refines it.
import { Dop853 } from "../../numerics/dop853.js";
import { gaussPanel } from "../../numerics/gauss.js";
import { LagrangeBasis } from "../../numerics/lagrange.js";
import type { FarMotion } from "./motion.js";

/** The count is odd, so that one node is the middle. */
export const NODE_COUNT = 13;
export const MIDDLE = (NODE_COUNT - 1) / 2;
/** The nodes lie on [0, 1], both ends included. */
export const NODES = Array.from({ length: NODE_COUNT }, (_, k) => (1 - Math.cos((Math.PI * k) / (NODE_COUNT - 1))) / 2);
/** A segment's usual length, in radians of `orbitalRate`. */
export const SEGMENT_ANGLE = 0.75;
const REFINEMENTS = 2;

/** `BASIS.at(x)` gives the weights with which the values at the nodes give the value at x. */
export const BASIS = new LagrangeBasis(NODES);

const matrix = (entry: (row: number, column: number) => number): Float64Array =>
  Float64Array.from({ length: NODE_COUNT ** 2 }, (_, at) => entry(Math.floor(at / NODE_COUNT), at % NODE_COUNT));

/** The matrix that takes values at the nodes to their integral from 0 to each node. */
const INTEGRAL = matrix((row, column) => {
  let sum = 0;
  gaussPanel(0, NODES[row], (x, weight) => (sum += weight * BASIS.at(x)[column]));
  return sum;
});

const offDiagonal = (row: number, column: number): number =>
  row === column ? 0 : BASIS.weights[column] / BASIS.weights[row] / (NODES[row] - NODES[column]);
/** The matrix that takes values at the nodes to their derivative at each node. */
export const DERIVATIVE = matrix((row, column) =>
  row === column ? -NODES.reduce((sum, _, k) => sum + offDiagonal(row, k), 0) : offDiagonal(row, column),
);

export class ChebyshevSegment {
  length = 0;
  /** The state at each node. */
  readonly states: Float64Array[];
  /** Their rates, one state after another. */
  readonly rates: Float64Array;
  readonly integrator: Dop853;

  constructor(readonly motion: FarMotion) {
    const { size } = motion;
    const memory = new Float64Array(2 * NODE_COUNT * size);
    this.states = NODES.map((_, k) => memory.subarray(k * size, (k + 1) * size));
    this.rates = memory.subarray(NODE_COUNT * size);
    this.integrator = new Dop853(motion);
  }

  /** Covers the time `length` after the state that `states` holds from `offset` on. */
  cover(states: Float64Array, offset: number, length: number): void {
    const { integrator, motion } = this;
    this.length = length;
    integrator.restart(states, offset);
    integrator.step(length);
    for (let k = 0; k < NODE_COUNT; k++) integrator.stateAt(NODES[k], this.states[k]);
    for (let refinement = 0; refinement < REFINEMENTS; refinement++) {
      for (let k = 0; k < NODE_COUNT; k++) motion.rates(this.states[k], this.rates, k * motion.size);
      this.integrateRates();
    }
  }

  /** Covers the time `length` that has this state in its middle. */
  surround(state: Float64Array, length: number): void {
    const { integrator } = this;
    integrator.restart(state);
    integrator.step(-length / 4);
    integrator.moveOn();
    integrator.step(-length / 4);
    this.cover(integrator.end, 0, length);
  }

  private integrateRates(): void {
    const { states, rates, length } = this;
    const { size } = this.motion;
    for (let row = 1; row < NODE_COUNT; row++) {
      for (let i = 0; i < size; i += 2) {
        let even = 0;
        let odd = 0;
        for (let k = 0; k < NODE_COUNT; k++) {
          even += INTEGRAL[row * NODE_COUNT + k] * rates[k * size + i];
          odd += INTEGRAL[row * NODE_COUNT + k] * rates[k * size + i + 1];
        }
        states[row][i] = states[0][i] + length * even;
        states[row][i + 1] = states[0][i + 1] + length * odd;
      }
    }
  }
}
