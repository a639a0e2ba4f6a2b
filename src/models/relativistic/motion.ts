// The equations of motion of one zone, as TypeScript calls them. kernels/motion.ts has the equations themselves.
import { W0, W2 } from "../../mode/mode.js";
import type { Dop853Kernels, Equations } from "../../numerics/dop853.js";
import { STRIDE } from "../../numerics/kernels/dop853-layout.js";
import type { Binary } from "../binary.js";
import { FIRST_STAR, J, MODE_SIZE, MOTION_LENGTH, PR, R, STAR_LENGTH } from "./kernels/layout.js";
import { orbitalRate } from "./kernels/spacetime.js";
import type { Spacetime } from "./spacetime.js";

export interface Dynamics extends Spacetime, Pick<Binary, "stars"> {
  readonly radiationReaction: boolean;
  readonly backReaction: boolean;
}

/** Motions, stars, states and modes are passed by their addresses. */
export interface MotionKernels extends Dop853Kernels {
  setMotion(motion: number, near: boolean, stars: number, radiates: boolean): number;
  setSpacetime(motion: number, eta: number, kerr: number, starMass: number): void;
  setStar(star: number, omega: number, gamma: number, weight: number, companion: number, w2: number, w0: number): void;
  setRinging(star: number, mode: number): void;
  totalEnergy(motion: number, state: number): number;
  totalMomentum(motion: number, state: number): number;
  tidalGradient(motion: number, star: number, re2: number, zero: number): number;
  modeEnergy(mode: number, omega: number): number;
  coverSegment(motion: number, stepper: number, length: number, segment: number): void;
  sumAdiabaticSeries(motion: number, star: number, length: number, segment: number): number;
}

/** The `orbitalRate` of the state that `states` holds from `at` on. */
export const rateOf = (states: Float64Array, at = 0): number =>
  orbitalRate(states[at + R], states[at + PR], states[at + J]);

export class Motion implements Equations {
  /** The doubles that the equations need in the kernels' memory. */
  static readonly LENGTH = MOTION_LENGTH + STRIDE;
  readonly address: number;
  readonly size: number;
  /** Each star's record, which holds its REDSHIFT, DRAG, TIDE2 and TIDE0 at the state that was last evaluated. */
  readonly stars: Float64Array[];
  private readonly argument: Float64Array;

  /** @param memory LENGTH doubles that `withArrays` has lent together with the kernels */
  constructor(
    readonly kernels: MotionKernels,
    private readonly dynamics: Dynamics,
    zone: "near" | "far",
    memory: Float64Array,
  ) {
    const { eta, kerr, starMass, stars, radiationReaction, backReaction } = dynamics;
    this.address = memory.fill(0).byteOffset;
    this.size = kernels.setMotion(this.address, zone === "near", stars.length, radiationReaction);
    this.argument = memory.subarray(MOTION_LENGTH);
    kernels.setSpacetime(this.address, eta, kerr, starMass);
    this.stars = stars.map(({ omega, gamma, overlapSquared, companionMass }, index) => {
      const record = memory.subarray(FIRST_STAR + STAR_LENGTH * index);
      kernels.setStar(record.byteOffset, omega, gamma, backReaction ? overlapSquared / eta : 0, companionMass, W2, W0);
      return record;
    });
  }

  /** The rates at a state that lies in the kernels' memory. The next call of any method overwrites them. */
  ratesAt(state: Float64Array): Float64Array {
    this.kernels.writeRates(this.address, state.byteOffset, this.argument.byteOffset);
    return this.argument;
  }

  /** Sets the free ringing that the state does not hold: each star's mode, at τ = 0. */
  setRinging(ringing: Float64Array): void {
    const modes = this.pass(ringing);
    this.stars.forEach((star, index) => this.kernels.setRinging(star.byteOffset, modes + 8 * MODE_SIZE * index));
  }

  /** The energy ℰ of each star's free ringing. */
  ringingEnergies(ringing: Float64Array): number[] {
    const modes = this.pass(ringing);
    return this.dynamics.stars.map(({ omega }, index) => this.kernels.modeEnergy(modes + 8 * MODE_SIZE * index, omega));
  }

  /** H − 1/η and the angular momentum over η, of a state of the near zone and the mean effect of a further ringing. */
  totals(state: Float64Array, ringing: Float64Array): { energy: number; momentum: number } {
    const { kernels, address } = this;
    this.setRinging(ringing);
    const passed = this.pass(state);
    return { energy: kernels.totalEnergy(address, passed), momentum: kernels.totalMomentum(address, passed) };
  }

  /** −∂H/∂u over z, from the tide on the mode whose q `modes` holds from `at` on, at the state that was last evaluated. */
  tidalGradient(star: number, modes: Float64Array, at: number): number {
    return this.kernels.tidalGradient(this.address, this.stars[star].byteOffset, modes[at], modes[at + 2]);
  }

  /** Copies a state or the stars' modes into the kernels' memory, and gives the address. */
  private pass(values: Float64Array): number {
    this.argument.set(values);
    return this.argument.byteOffset;
  }
}
