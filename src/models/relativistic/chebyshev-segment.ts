// A Chebyshev segment is a stretch of the far zone, given at Chebyshev nodes in time. The adiabatic tide needs up to ten
// derivatives along it, so the values must be smoother than the joins between an integrator's steps are. One step across
// the whole segment gives a first guess, and Picard's iteration y ← y(0) + ∫f(y) dt refines it.
import { Dop853 } from "../../numerics/dop853.js";
import { gaussPanel } from "../../numerics/gauss.js";
import { LagrangeBasis } from "../../numerics/lagrange.js";
import { CLOCK_SIZE, NODE_COUNT, NODE_PARTS, ORBIT_SIZE } from "./kernels/layout.js";
import type { Motion } from "./motion.js";

/** The nodes lie on [0, 1], both ends included. */
const NODES = Array.from({ length: NODE_COUNT }, (_, k) => (1 - Math.cos((Math.PI * k) / (NODE_COUNT - 1))) / 2);
/** A segment's usual length, in radians of `orbitalRate`. */
export const SEGMENT_ANGLE = 0.75;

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
const DERIVATIVE = matrix((row, column) =>
  row === column ? -NODES.reduce((sum, _, k) => sum + offDiagonal(row, k), 0) : offDiagonal(row, column),
);

const TABLES = Float64Array.from([...NODES, ...INTEGRAL, ...DERIVATIVE]);
/** The room for the states at the nodes, or for their rates. */
const STATES_LENGTH = NODE_COUNT * (ORBIT_SIZE + 2 * CLOCK_SIZE);
const SUMS_LENGTH = 3 * NODE_COUNT * NODE_PARTS;

export class ChebyshevSegment {
  /** The lengths of the arrays that a segment needs in the kernels' memory. */
  static readonly LENGTHS = [Dop853.LENGTH, TABLES.length, STATES_LENGTH, STATES_LENGTH, SUMS_LENGTH];
  length = -0;
  /** The states at the nodes, one after another, and their rates. */
  readonly states: Float64Array;
  readonly rates: Float64Array;
  private readonly sums: Float64Array;
  private readonly steps: Dop853;
  /** The addresses of NODES, INTEGRAL and DERIVATIVE. */
  private readonly nodes: number;
  private readonly integral: number;
  private readonly derivative: number;

  constructor(
    private readonly motion: Motion,
    [stepper, tables, states, rates, sums]: Float64Array[],
  ) {
    this.steps = new Dop853(motion, stepper);
    this.states = states;
    this.rates = rates;
    this.sums = sums;
    tables.set(TABLES);
    this.nodes = tables.byteOffset;
    this.integral = this.nodes + 8 * NODE_COUNT;
    this.derivative = this.integral + INTEGRAL.byteLength;
  }

  /** Covers the time `length` after the state that `states` holds from `offset` on. */
  cover(states: Float64Array, offset: number, length: number): void {
    const { steps, motion, nodes, integral } = this;
    this.length = length;
    steps.restart(states, offset);
    motion.kernels.coverSegment(
      motion.address,
      steps.address,
      length,
      nodes,
      integral,
      this.states.byteOffset,
      this.rates.byteOffset,
    );
  }

  /** Covers the time `length` that has this state in its middle. */
  surround(state: Float64Array, length: number): void {
    const { steps } = this;
    steps.restart(state);
    steps.step(-length / 4);
    steps.moveOn();
    steps.step(-length / 4);
    this.cover(steps.end, 0, length);
  }

  /** Finds the mode of a star that follows the tide along the segment, for `tideAt`, and gives its relative error. */
  solveTide(star: number): number {
    const { motion, length, derivative, states, rates, sums } = this;
    return motion.kernels.sumAdiabaticSeries(
      motion.address,
      star,
      length,
      derivative,
      states.byteOffset,
      rates.byteOffset,
      sums.byteOffset,
    );
  }

  /** Re q₂, Im q₂ or q₀ of that mode at a node, or that part of a derivative by the star's proper time. */
  tideAt(derivative: number, node: number, part: number): number {
    return this.sums[(derivative * NODE_COUNT + node) * NODE_PARTS + part];
  }
}
