// A Chebyshev segment is a stretch of the far zone, given at Chebyshev nodes in time. The adiabatic tide needs up to ten
// derivatives along it, so the values must be smoother than the joins between an integrator's steps are. One step across
// the whole segment gives a first guess, and Picard's iteration y ← y(0) + ∫f(y) dt refines it.
import type { Dop853 } from "../../numerics/dop853.js";
import { gaussPanel } from "../../numerics/gauss.js";
import { LagrangeBasis } from "../../numerics/lagrange.js";
import { NODE_COUNT, NODE_PARTS, SEGMENT_LENGTH, TIDE_SUMS } from "./kernels/layout.js";
import type { Motion } from "./motion.js";

/** Chebyshev nodes on [0, 1], both ends included. */
export const chebyshevNodes = (length: number): number[] =>
  Array.from({ length }, (_, k) => (1 - Math.cos((Math.PI * k) / (length - 1))) / 2);

const NODES = chebyshevNodes(NODE_COUNT);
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

/** The start of a segment's memory, in the order of kernels/layout.ts. */
const TABLES = Float64Array.from([...NODES, ...INTEGRAL, ...DERIVATIVE]);

export class ChebyshevSegment {
  static readonly LENGTH = SEGMENT_LENGTH;
  private length = -0;

  /** @param memory LENGTH doubles in the kernels' memory */
  constructor(
    private readonly motion: Motion,
    private readonly steps: Dop853,
    private readonly memory: Float64Array,
  ) {
    memory.set(TABLES);
  }

  /** Covers the time `length` after the state that `states` holds from `offset` on. */
  cover(states: Float64Array, offset: number, length: number): void {
    const { steps, motion, memory } = this;
    this.length = length;
    steps.restart(states, offset);
    motion.kernels.coverSegment(motion.address, steps.address, length, memory.byteOffset);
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

  /** One component of the STATES, or of the RATES, at a node. */
  at(series: number, node: number, component: number): number {
    return this.memory[series + node * this.motion.size + component];
  }

  /** Finds the mode of a star that follows the tide along the segment, for `tideAt`, and gives its relative error. */
  solveTide(star: number): number {
    return this.motion.kernels.sumAdiabaticSeries(this.motion.address, star, this.length, this.memory.byteOffset);
  }

  /** Re q₂, Im q₂ or q₀ of that mode at a node, or that part of a derivative by the star's proper time. */
  tideAt(derivative: number, node: number, part: number): number {
    return this.memory[TIDE_SUMS + (derivative * NODE_COUNT + node) * NODE_PARTS + part];
  }
}
