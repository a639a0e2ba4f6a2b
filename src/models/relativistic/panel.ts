// A panel is a stretch of the far zone, given at Chebyshev nodes in time. The adiabatic tide needs up to ten
// derivatives along it, so the values must be smoother than the joins between an integrator's steps are. One step across
// the whole panel gives a first guess, and Picard's iteration y ← y(0) + ∫f(y) dt refines it.
import { gaussPanel } from "../../numerics/gauss.js";
import { lagrange } from "../../numerics/polynomial.js";
import { Integrator } from "./integrator.js";
import type { FarMotion } from "./motion.js";

/** Odd, so that one node is the middle. */
export const NODE_COUNT = 13;
export const MIDDLE = (NODE_COUNT - 1) / 2;
/** On [0, 1], both ends included. */
export const NODES = Array.from({ length: NODE_COUNT }, (_, k) => (1 - Math.cos((Math.PI * k) / (NODE_COUNT - 1))) / 2);
/** A panel's usual length, in radians of `orbitalPace`. */
export const PANEL_ANGLE = 0.75;
const REFINEMENTS = 2;

/** The weights of the barycentric formula (Berrut & Trefethen 2004, Eq. 5.4). */
const WEIGHTS = NODES.map((_, k) => (k % 2 ? -1 : 1) * (k === 0 || k === NODE_COUNT - 1 ? 0.5 : 1));

const matrix = (entry: (row: number, column: number) => number): Float64Array =>
  Float64Array.from({ length: NODE_COUNT ** 2 }, (_, at) => entry(Math.floor(at / NODE_COUNT), at % NODE_COUNT));

/** From values at the nodes to their integral from 0 to each node. */
const INTEGRAL = matrix((row, column) => {
  let sum = 0;
  gaussPanel(0, NODES[row], (x, weight) => (sum += weight * lagrange(NODES, column, x)));
  return sum;
});

const offDiagonal = (row: number, column: number): number =>
  row === column ? 0 : WEIGHTS[column] / WEIGHTS[row] / (NODES[row] - NODES[column]);
/** From values at the nodes to their derivative at each node. */
export const DERIVATIVE = matrix((row, column) =>
  row === column ? -NODES.reduce((sum, _, k) => sum + offDiagonal(row, k), 0) : offDiagonal(row, column),
);

/** Writes the weights with which the nodes' values give the value at x. */
export function interpolationWeights(x: number, out: Float64Array): void {
  let sum = 0;
  for (let k = 0; k < NODE_COUNT; k++) sum += out[k] = WEIGHTS[k] / (x - NODES[k] || Number.EPSILON ** 2);
  for (let k = 0; k < NODE_COUNT; k++) out[k] /= sum;
}

export class Panel {
  length = 0;
  /** The state at each node. */
  readonly states: Float64Array[];
  /** Their rates, one state after another. */
  readonly rates: Float64Array;
  readonly integrator: Integrator;

  constructor(readonly motion: FarMotion) {
    const { size } = motion;
    const memory = new Float64Array(2 * NODE_COUNT * size);
    this.states = NODES.map((_, k) => memory.subarray(k * size, (k + 1) * size));
    this.rates = memory.subarray(NODE_COUNT * size);
    this.integrator = new Integrator(motion);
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
