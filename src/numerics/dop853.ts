// Solves dy/dt = f(y) in steps of the Runge–Kutta method DOP853, and interpolates within a step. It knows no physics.
// The arithmetic is in kernels/dop853.ts, and the equations are a kernel too.
import { END, SLOPES, START, STEPPER_LENGTH, STRIDE } from "./kernels/dop853-layout.js";

/** Each takes the address of the equations first, and arrays by their addresses. */
export interface Dop853Kernels {
  writeRates(equations: number, state: number, out: number): void;
  takeStep(equations: number, stepper: number, length: number): void;
  stepError(equations: number, stepper: number, length: number): number;
  continueFromEnd(equations: number, stepper: number): void;
  buildInterpolant(equations: number, stepper: number, length: number): void;
  interpolateStep(equations: number, stepper: number, x: number, out: number): void;
}

/** The kernels' `Equations`, at this address of their memory, for a state of this length. */
export interface Equations {
  readonly kernels: Dop853Kernels;
  readonly address: number;
  readonly size: number;
}

/** The next step is SAFETY × error^(−1/8) times the last, within these bounds. */
const GROWTH = { safety: 0.85, least: 0.2, most: 4 };

export class Dop853 {
  /** The doubles that a stepper needs in the kernels' memory. */
  static readonly LENGTH = STEPPER_LENGTH + STRIDE;
  /** The states at the two ends of the step, and f(start). */
  readonly start: Float64Array;
  readonly end: Float64Array;
  readonly slope: Float64Array;
  /** The length of the step; negative to go back in time. Both start at −0 only so that V8 stores them as doubles. */
  length = -0;
  /** What the last step's error suggests for the next. */
  nextLength = -0;
  private readonly interpolated: Float64Array;
  readonly address: number;
  private hasInterpolant = false;

  /** @param memory LENGTH doubles that `withArrays` has lent together with the equations' kernels */
  constructor(
    private readonly equations: Equations,
    private readonly memory: Float64Array,
  ) {
    const vector = (at: number): Float64Array => memory.subarray(at, at + equations.size);
    this.address = memory.fill(0).byteOffset;
    this.start = vector(START);
    this.end = vector(END);
    this.slope = vector(SLOPES);
    this.interpolated = vector(STEPPER_LENGTH);
  }

  /** Starts afresh from the state that `states` holds from `offset` on. */
  restart(states: Float64Array, offset = 0): void {
    const { kernels, address, size } = this.equations;
    for (let i = 0; i < size; i++) this.start[i] = states[offset + i];
    kernels.writeRates(address, this.address + 8 * START, this.address + 8 * SLOPES);
  }

  /** Makes the end of this step the start of the next. */
  moveOn(): void {
    this.equations.kernels.continueFromEnd(this.equations.address, this.address);
  }

  /** Takes one step of this length, whatever its error. */
  step(length: number): void {
    this.length = length;
    this.hasInterpolant = false;
    this.equations.kernels.takeStep(this.equations.address, this.address, length);
  }

  /** Tries a step of `nextLength`, and says whether its error is within the tolerances. */
  tryStep(): boolean {
    this.step(this.nextLength);
    const error = this.equations.kernels.stepError(this.equations.address, this.address, this.length);
    const growth = GROWTH.safety / Math.sqrt(Math.sqrt(Math.sqrt(error)));
    this.nextLength *= growth > GROWTH.least ? Math.min(growth, GROWTH.most) : GROWTH.least;
    return error <= 1;
  }

  /** The state at the fraction x of the step, in the kernels' memory. The next call overwrites it. */
  stateAt(x: number): Float64Array {
    const { kernels, address } = this.equations;
    if (!this.hasInterpolant) kernels.buildInterpolant(address, this.address, this.length);
    this.hasInterpolant = true;
    kernels.interpolateStep(address, this.address, x, this.address + 8 * STEPPER_LENGTH);
    return this.interpolated;
  }

  /** The step's interpolant, in the kernels' memory. A copy of it serves `setInterpolant`. */
  interpolant(): Float64Array {
    this.stateAt(0);
    return this.memory.subarray(0, END);
  }

  /** Lets `stateAt` read an earlier step. The stepper must then be restarted before it steps again. */
  setInterpolant(interpolant: Float64Array): void {
    this.memory.set(interpolant);
    this.hasInterpolant = true;
  }
}
