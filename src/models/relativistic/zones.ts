// Passing between the near and the far zone. A mode is split into, or put together from, the adiabatic tide and a free
// ringing. With ω′ = √(ω² − γ²), the ringing goes on in the far zone as
//   q(τ) = exp(imα − γτ) [q(0) cos ω′τ + (p(0) + γq(0)) sin(ω′τ)/ω′].
// In the near zone the ringing makes the orbit oscillate, and the far zone's orbit is the mean over that oscillation.
// So at each change the orbit is shifted a little, to keep the total energy and angular momentum.
import { ringingFrequency } from "../../mode/mode.js";
import { Dop853 } from "../../numerics/dop853.js";
import { withArrays } from "../../numerics/workspace.js";
import { ChebyshevSegment, SEGMENT_ANGLE } from "./chebyshev-segment.js";
import { CLOCK_SIZE, J, MIDDLE_NODE, MODE_PARTS, MODE_SIZE, ORBIT_SIZE, PR, R, REDSHIFT } from "./kernels/layout.js";
import { Motion, rateOf, type Dynamics, type MotionKernels } from "./motion.js";
import { pointMassesAt } from "./spacetime.js";

/**
 * The near zone is where `orbitalRate` exceeds this fraction of the slower star's ω. Below it a passage leaves a
 * ringing of under 1e-10 of the tide. The zone is left a little farther out than it is entered.
 */
const NEAR = { enter: 0.028, leave: 0.027 };

/** The equations of both zones and their solvers, for one binary. */
export class Zones {
  readonly near: Motion;
  readonly far: Motion;
  readonly nearSteps: Dop853;
  readonly farSteps: Dop853;
  readonly segment: ChebyshevSegment;
  /** The stars' modes with no ringing. */
  readonly noRinging: Float64Array;
  private readonly slowest: number;

  constructor(
    readonly dynamics: Dynamics,
    kernels: MotionKernels,
    [near, far, nearSteps, farSteps, segmentSteps, segment]: Float64Array[],
  ) {
    this.near = new Motion(kernels, dynamics, "near", near);
    this.far = new Motion(kernels, dynamics, "far", far);
    this.nearSteps = new Dop853(this.near, nearSteps);
    this.farSteps = new Dop853(this.far, farSteps);
    this.segment = new ChebyshevSegment(this.far, new Dop853(this.far, segmentSteps), segment);
    this.noRinging = new Float64Array(MODE_SIZE * dynamics.stars.length);
    this.slowest = Math.min(...dynamics.stars.map(({ omega }) => omega));
  }

  isNear(state: Float64Array, wasNear: boolean): boolean {
    return rateOf(state) > this.slowest * (wasNear ? NEAR.leave : NEAR.enter);
  }

  /** A state of the far zone with this one's orbit, and the clocks at 0. */
  farState(state: Float64Array): Float64Array {
    const far = new Float64Array(this.far.size);
    for (let i = 0; i < ORBIT_SIZE; i++) far[i] = state[i];
    return far;
  }

  /** A state of the near zone with this orbit and each star on its adiabatic tide, and the relative error of that. */
  adiabaticState(farState: Float64Array, ringing: Float64Array): { state: Float64Array; uncertainty: number } {
    const state = new Float64Array(this.near.size);
    for (let i = 0; i < ORBIT_SIZE; i++) state[i] = farState[i];
    this.far.setRinging(ringing);
    this.segment.surround(farState, SEGMENT_ANGLE / rateOf(farState));
    let uncertainty = 0;
    for (const index of this.dynamics.stars.keys()) {
      uncertainty = Math.max(uncertainty, this.segment.solveTide(index));
      for (let i = 0; i < MODE_SIZE; i++) {
        const value = this.segment.tideAt(i < MODE_PARTS ? 0 : 1, MIDDLE_NODE, i % MODE_PARTS);
        state[ORBIT_SIZE + MODE_SIZE * index + i] = value;
      }
    }
    return { state, uncertainty };
  }

  /** Splits a state of the near zone into one on the adiabatic tide and the stars' free ringing. */
  split(state: Float64Array): { adiabatic: Float64Array; ringing: Float64Array } {
    const adiabatic = this.adiabaticState(this.farState(state), this.noRinging).state;
    return { adiabatic, ringing: this.noRinging.map((_, i) => state[ORBIT_SIZE + i] - adiabatic[ORBIT_SIZE + i]) };
  }

  leaveNear(state: Float64Array): { state: Float64Array; ringing: Float64Array } {
    const { adiabatic, ringing } = this.split(state);
    const totals = this.near.totals(state, this.noRinging);
    this.addOrbitOscillation(adiabatic, ringing, -1);
    this.shiftOrbit(adiabatic, ringing, totals);
    return { state: this.farState(adiabatic), ringing };
  }

  /** The state of the near zone that continues this one. `ringing` is as it was when the far zone was entered. */
  enterNear(farState: Float64Array, ringing: Float64Array): Float64Array {
    const { state } = this.adiabaticState(farState, ringing);
    const free = this.ringingAt(farState, ringing);
    const totals = this.near.totals(state, free);
    this.addOrbitOscillation(state, free, 1);
    for (let i = 0; i < free.length; i++) state[ORBIT_SIZE + i] += free[i];
    this.shiftOrbit(state, this.noRinging, totals);
    return state;
  }

  /** The free ringing at this state of the far zone, from the ringing with which the zone was entered. */
  ringingAt(farState: Float64Array, ringing: Float64Array): Float64Array {
    const out = new Float64Array(ringing.length);
    for (const [index, star] of this.dynamics.stars.entries()) {
      const { omega, gamma } = star;
      const [tau, angle] = [0, 1].map((i) => farState[ORBIT_SIZE + CLOCK_SIZE * index + i]);
      const frequency = ringingFrequency(star);
      const cos = Math.exp(-gamma * tau) * Math.cos(frequency * tau);
      const sin = (Math.exp(-gamma * tau) * Math.sin(frequency * tau)) / frequency;
      const at = MODE_SIZE * index;
      for (let i = at; i < at + MODE_PARTS; i++) {
        const [q, p] = [ringing[i], ringing[i + MODE_PARTS]];
        out[i] = q * cos + (p + gamma * q) * sin;
        out[i + MODE_PARTS] = p * cos - (omega * omega * q + gamma * p) * sin;
      }
      const [turnRe, turnIm] = [Math.cos(2 * angle), Math.sin(2 * angle)];
      for (const i of [at, at + MODE_PARTS]) {
        [out[i], out[i + 1]] = [out[i] * turnRe - out[i + 1] * turnIm, out[i] * turnIm + out[i + 1] * turnRe];
      }
    }
    return out;
  }

  /**
   * Adds or takes off the oscillation of r and p_r: the ringing's pull, −∂H/∂r, integrated over its cycle twice and
   * once. The pull is that of the state whose `totals` were last found.
   */
  private addOrbitOscillation(state: Float64Array, ringing: Float64Array, sign: 1 | -1): void {
    const { near, dynamics } = this;
    const { u, potential } = pointMassesAt(dynamics, 1 / state[R], state[PR], state[J]);
    for (const [index, { omega }] of dynamics.stars.entries()) {
      const pull = (at: number): number => (sign * u * u * near.tidalGradient(index, ringing, at)) / (omega * omega);
      state[R] += (potential * potential * pull(MODE_SIZE * index)) / near.stars[index][REDSHIFT];
      state[PR] += pull(MODE_SIZE * index + MODE_PARTS);
    }
  }

  /** Changes j, and then r and p_r by the least fractions that will do, so that the totals are as wanted. */
  private shiftOrbit(state: Float64Array, ringing: Float64Array, wanted: ReturnType<Motion["totals"]>): void {
    state[J] += wanted.momentum - this.near.totals(state, ringing).momentum;
    const lack = wanted.energy - this.near.totals(state, ringing).energy;
    const { u, eU, ePr, overH0 } = pointMassesAt(this.dynamics, 1 / state[R], state[PR], state[J]);
    const speed = state[R] * rateOf(state);
    const [byR, byPr] = [-u * eU * overH0, speed * ePr * overH0];
    // On a circular orbit neither changes the energy. The last term keeps the shift finite there.
    const share = lack / (byR * byR + byPr * byPr + (1e-3 * u) ** 2);
    state[R] += share * byR * state[R];
    state[PR] += share * byPr * speed;
  }
}

const LENGTHS = [Motion.LENGTH, Motion.LENGTH, Dop853.LENGTH, Dop853.LENGTH, Dop853.LENGTH, ChebyshevSegment.LENGTH];

/** Calls `work` with the zones of a binary. They live in the kernels' memory, and must not outlive the call. */
export const withZones = <Result>(dynamics: Dynamics, work: (zones: Zones) => Result): Result =>
  withArrays(LENGTHS, (kernels: MotionKernels, arrays) => work(new Zones(dynamics, kernels, arrays)));
