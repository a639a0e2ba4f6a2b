// Hamilton's equations with the radiation force, in the two zones of an orbit.
//
// Near the companion, the state holds each star's mode. With ν = 2(φ̇ − Ω) for m = 2, and ν = 0 for m = 0,
//   dq/dt = z p + iνq,    dp/dt = z (u_m − ω²q − 2γp) + iνp.
// Far from it, the tide changes too slowly to set the star ringing. A mode is then the adiabatic tide plus a free
// ringing of known form, and no step has to resolve its cycles. The state holds each star's proper time τ and the angle
// χ = ∫(φ̇ − Ω) dt, both counted from where the zone was entered. The orbit feels the ringing's mean energy and angular momentum.
import type { Equations } from "../../numerics/dop853.js";
import type { Binary } from "../binary.js";
import { Coupling, ringingEnergy, ringingMomentum } from "./coupling.js";
import type { PointMasses } from "./kernels/spacetime.js";
import { addRadiationForce } from "./radiation.js";
import { pointMassesAt, type Spacetime } from "./spacetime.js";
import { CLOCK_SIZE, J, MODE_SIZE, ORBIT_SIZE, PHI, PR, R } from "./state.js";

export interface Dynamics extends Spacetime, Pick<Binary, "stars"> {
  readonly radiationReaction: boolean;
  readonly backReaction: boolean;
}

/** The error of one step, as a fraction of the orbit's size and of the mode's. They hold the strain to about 1e-5. */
const ORBIT_TOLERANCE = 1e-10;
const MODE_TOLERANCE = 1e-6;
/** The same fraction is a smaller error of energy farther out, so beyond this r it grows with r, up to a limit. */
const LOOSENING = { from: 100, most: 100 };

/** About the angle, in radians, through which the orbit moves in unit time: u √(p_r² + j²u² + u). */
export function orbitalRate(state: Float64Array): number {
  const u = 1 / state[R];
  return u * Math.sqrt(state[PR] ** 2 + (state[J] * u) ** 2 + u);
}

/** What the two zones share. After `rates`, `masses` and `stars` are those of its state. */
abstract class Motion implements Equations {
  readonly size: number;
  readonly masses: PointMasses;
  readonly stars: Coupling[];
  private readonly radiates: boolean;

  constructor(dynamics: Dynamics, sizePerStar: number) {
    const { eta, stars, radiationReaction, backReaction } = dynamics;
    this.size = ORBIT_SIZE + sizePerStar * stars.length;
    this.masses = pointMassesAt(dynamics, 0, 0, 0);
    this.stars = stars.map((star) => new Coupling(star, eta, backReaction));
    this.radiates = radiationReaction;
  }

  abstract rates(state: Float64Array, out: Float64Array, at: number): void;

  tolerances(state: Float64Array, out: Float64Array): void {
    const tolerance = ORBIT_TOLERANCE * Math.min(Math.max(1, state[R] / LOOSENING.from), LOOSENING.most);
    out[R] = tolerance * state[R];
    out[PR] = tolerance * state[R] * orbitalRate(state);
    out[PHI] = tolerance;
    out[J] = tolerance * Math.abs(state[J]);
  }

  /** The orbit's rates from H₀ alone. */
  protected writePointMassRates(state: Float64Array, out: Float64Array, at: number): void {
    const { masses } = this;
    masses.moveTo(1 / state[R], state[PR], state[J]);
    out[at + R] = masses.ePr * masses.overH0;
    out[at + PR] = masses.u * masses.u * masses.eU * masses.overH0;
    out[at + PHI] = masses.eJ * masses.overH0;
    out[at + J] = 0;
  }

  /** What H* adds to them, for the mode that starts at `from`. `mean` is ℰ and S of any further ringing. */
  protected addPull(
    star: Coupling,
    mode: Float64Array,
    from: number,
    mean: RingingAverages,
    out: Float64Array,
    at: number,
  ): void {
    const { weight, z } = star;
    star.setMode(mode, from);
    const energy = star.energy + mean.energy;
    const momentum = star.momentum + mean.momentum;
    star.differentiate(this.masses, energy, momentum, -2 * z * mode[from], -z * mode[from + 2]);
    out[at + R] += weight * star.byPr;
    out[at + PR] += weight * this.masses.u * this.masses.u * star.byU;
    out[at + PHI] += weight * star.byJ;
    out[at + J] -= weight * 4 * z * star.tide2 * mode[from + 1];
  }

  protected addRadiation(state: Float64Array, out: Float64Array, at: number): void {
    if (this.radiates) addRadiationForce(this.masses, state, out, at);
  }
}

/** The energy ℰ and angular momentum S of a free ringing. */
class RingingAverages {
  // With −0 rather than 0, V8 stores these as doubles from the start, and need not compile the code again.
  energy = -0;
  momentum = -0;
}
const NO_RINGING: Readonly<RingingAverages> = new RingingAverages();

export class NearMotion extends Motion {
  constructor(dynamics: Dynamics) {
    super(dynamics, MODE_SIZE);
  }

  rates(state: Float64Array, out: Float64Array, at: number): void {
    const { stars } = this;
    this.writePointMassRates(state, out, at);
    for (let index = 0; index < stars.length; index++) {
      stars[index].moveTo(this.masses);
      this.addPull(stars[index], state, ORBIT_SIZE + MODE_SIZE * index, NO_RINGING, out, at);
    }
    this.addRadiation(state, out, at);
    for (let index = 0; index < stars.length; index++) {
      const { z, drag, tide2, tide0, omega, gamma } = stars[index];
      const q = ORBIT_SIZE + MODE_SIZE * index;
      const p = q + 3;
      const nu = 2 * (out[at + PHI] - drag);
      out[at + q] = z * state[p] - nu * state[q + 1];
      out[at + q + 1] = z * state[p + 1] + nu * state[q];
      out[at + q + 2] = z * state[p + 2];
      out[at + p] = z * (tide2 - omega * omega * state[q] - 2 * gamma * state[p]) - nu * state[p + 1];
      out[at + p + 1] = z * (-omega * omega * state[q + 1] - 2 * gamma * state[p + 1]) + nu * state[p];
      out[at + p + 2] = z * (tide0 - omega * omega * state[q + 2] - 2 * gamma * state[p + 2]);
    }
  }

  /** A mode's size is taken from p, since a star may be bulged far more than it moves, and only motion radiates. */
  override tolerances(state: Float64Array, out: Float64Array): void {
    super.tolerances(state, out);
    for (let index = 0; index < this.stars.length; index++) {
      const { omega } = this.stars[index];
      const q = ORBIT_SIZE + MODE_SIZE * index;
      const bulge = state[q] ** 2 + state[q + 1] ** 2 + state[q + 2] ** 2;
      const motion = (state[q + 3] ** 2 + state[q + 4] ** 2 + state[q + 5] ** 2) / (omega * omega);
      const tolerance = MODE_TOLERANCE * Math.sqrt(motion + 1e-6 * bulge) * Math.sqrt(motion / (motion + bulge) + 1e-4);
      for (let part = 0; part < 3; part++) {
        out[q + part] = tolerance;
        out[q + 3 + part] = tolerance * omega;
      }
    }
  }

  /** The Hamiltonian less the rest mass, H − 1/η. */
  energy(state: Float64Array): number {
    this.masses.moveTo(1 / state[R], state[PR], state[J]);
    return this.stars.reduce((sum, star, index) => {
      star.moveTo(this.masses);
      star.setMode(state, ORBIT_SIZE + MODE_SIZE * index);
      return sum + star.weight * (star.z * star.energy + star.drag * star.momentum);
    }, this.masses.energy());
  }

  /** The total angular momentum over η. */
  angularMomentum(state: Float64Array): number {
    const momentum = (index: number): number => ringingMomentum(state, ORBIT_SIZE + MODE_SIZE * index);
    return this.stars.reduce((sum, star, index) => sum + star.weight * momentum(index), state[J]);
  }
}

export class FarMotion extends Motion {
  /** Each star's free ringing at τ = 0. */
  private readonly initial: RingingAverages[];
  private readonly faded = new RingingAverages();
  private readonly tide = new Float64Array(MODE_SIZE);

  constructor(dynamics: Dynamics) {
    super(dynamics, CLOCK_SIZE);
    this.initial = dynamics.stars.map(() => new RingingAverages());
  }

  /** @param ringing the free part of each star's mode at τ = 0 */
  setRinging(ringing: Float64Array): void {
    for (const [index, mean] of this.initial.entries()) {
      mean.energy = ringingEnergy(ringing, MODE_SIZE * index, this.stars[index].omega);
      mean.momentum = ringingMomentum(ringing, MODE_SIZE * index);
    }
  }

  rates(state: Float64Array, out: Float64Array, at: number): void {
    const { stars, faded } = this;
    this.writePointMassRates(state, out, at);
    for (let index = 0; index < stars.length; index++) {
      const star = stars[index];
      star.moveTo(this.masses);
      if (star.weight === 0) continue;
      const { energy, momentum } = this.initial[index];
      // A segment around the zone's edge reaches back to τ < 0, where a heavily damped ringing must not blow up.
      const fade = energy === 0 ? 0 : Math.exp(Math.min(1, -2 * star.gamma * state[ORBIT_SIZE + CLOCK_SIZE * index]));
      faded.energy = energy * fade;
      faded.momentum = momentum * fade;
      this.estimateTide(star);
      this.addPull(star, this.tide, 0, faded, out, at);
    }
    this.addRadiation(state, out, at);
    for (let index = 0; index < stars.length; index++) {
      out[at + ORBIT_SIZE + CLOCK_SIZE * index] = stars[index].z;
      out[at + ORBIT_SIZE + CLOCK_SIZE * index + 1] = out[at + PHI] - stars[index].drag;
    }
  }

  /** The clocks are integrals along the orbit, and as accurate as it is. */
  override tolerances(state: Float64Array, out: Float64Array): void {
    super.tolerances(state, out);
    for (let i = ORBIT_SIZE; i < this.size; i++) out[i] = Infinity;
  }

  /**
   * The series of adiabatic-tide.ts to second order, which is enough for its pull on the orbit. The derivatives are
   * those of a tide ∝ exp(−imφ)/r³ on a Newtonian orbit. With a = ṙ/r, in the star's proper time,
   *   Du/u = −3a − iν,    D²u/u = 12a² − 3r̈/r − ν² + 8iνa.
   */
  private estimateTide({ z, drag, tide2, tide0, omega, gamma }: Coupling): void {
    const { u, ePr, eJ, overH0 } = this.masses;
    const { tide } = this;
    const overZ = 1 / z;
    const turning = eJ * overH0;
    const a = ePr * overH0 * u * overZ;
    const nu = 2 * (turning - drag) * overZ;
    const radial = 12 * a * a - 3 * (turning * turning - u * u * u);
    const c0 = 1 / (omega * omega);
    const c1 = -2 * gamma * c0 * c0;
    const c2 = -(2 * gamma * c1 + c0) * c0;
    tide[0] = tide2 * (c0 - 3 * a * c1 + (radial - nu * nu) * c2);
    tide[1] = tide2 * nu * (8 * a * c2 - c1);
    tide[2] = tide0 * (c0 - 3 * a * c1 + radial * c2);
    tide[3] = tide2 * (-3 * a * c0 + (radial - nu * nu) * c1);
    tide[4] = tide2 * nu * (8 * a * c1 - c0);
    tide[5] = tide0 * (-3 * a * c0 + radial * c1);
  }
}
