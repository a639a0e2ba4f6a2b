// The Hamiltonian H = (H₀ + ΣH*)/η and its derivatives, in units G = c = M = 1, with u = 1/r and w = j²u².
//
// H₀ is that of two point masses: effective-one-body at 3PN order, not resummed (Damour, Jaranowski & Schäfer 2000).
//   A = 1 − 2u + 2ηu³ + (94/3 − 41π²/32) ηu⁴        s = A² (1 + 6ηu² + (52 − 6η) ηu³) p_r²
//   E² = s + A (1 + w + 2η(4 − 3η) u²s²)            H₀ = √(1 + 2η(E − 1))
//
// H* is that of one star's mode. The star has the mass X, and its companion X′ = 1 − X.
//   H*/K² = z (ℰ − u₀q₀ − 2u₂ Re q₂) + ΩS
//   ℰ = (p₀² + ω²q₀²)/2 + |p₂|² + ω²|q₂|²           S = 4 Im(q₂ conj p₂)
//   z = 1 − X′² (1 − A/E) − ηu                      Ω = A j u²/(E H₀) · (1 − E/(1 + w) − X(3 − X′) u/2)
//   u₂ = X′W₂ u³ (1 + w)(1 + Xu/2)                  u₀ = X′W₀ u³ (1 + 3w)(1 + Xu/2)
// Here q_m = Q_m exp(imφ)/K and p_m = P_m exp(imφ)/K turn with the orbit, so that the tides u_m are real.
import { W0, W2 } from "../../mode/mode.js";
import type { RingingStar } from "../binary.js";

/** Where a state holds r, p_r, φ and j. What it holds for the stars follows them. */
export const R = 0;
export const PR = 1;
export const PHI = 2;
export const J = 3;
export const ORBIT_SIZE = 4;
/** A mode is Re q₂, Im q₂ and q₀, and then the same parts of p_m. */
export const MODE_PARTS = 3;
export const MODE_SIZE = 2 * MODE_PARTS;

export const A4 = 94 / 3 - (41 * Math.PI ** 2) / 32;

/** A − 1, which keeps its digits far away. */
export const potentialWell = (u: number, eta: number): number => u * (-2 + eta * u * u * (2 + A4 * u));
/** s/(A p_r)² */
export const radialFactor = (u: number, eta: number): number => 1 + eta * u * u * (6 + (52 - 6 * eta) * u);
/** Of u²s² in E²/A. */
export const quarticFactor = (eta: number): number => 2 * eta * (4 - 3 * eta);

/**
 * The point masses at one state. A name that ends in U, Pr or J is the derivative by u, p_r or j. The first values
 * mean nothing: a field that does not start as an integer is kept by V8 as a plain double.
 */
export class PointMasses {
  u = 0.5;
  j = 0.5;
  a = 0.5;
  aU = 0.5;
  /** E² − 1 */
  excess = 0.5;
  e = 0.5;
  eU = 0.5;
  ePr = 0.5;
  eJ = 0.5;
  overE = 0.5;
  overH0 = 0.5;

  constructor(readonly eta: number) {}

  moveTo(state: Float64Array): void {
    const { eta } = this;
    const u = (this.u = 1 / state[R]);
    const j = (this.j = state[J]);
    const pr = state[PR];
    const well = potentialWell(u, eta);
    const a = (this.a = 1 + well);
    const aU = (this.aU = -2 + eta * u * u * (6 + 4 * A4 * u));
    const radial = radialFactor(u, eta);
    const radialU = eta * u * (12 + 3 * (52 - 6 * eta) * u);
    const s = a * a * radial * pr * pr;
    const quartic = quarticFactor(eta) * u * s;
    const motion = j * j * u * u + quartic * u * s;
    this.excess = s + well + a * motion;
    const e = (this.e = Math.sqrt(1 + this.excess));
    const overE = (this.overE = 1 / e);
    this.overH0 = 1 / Math.sqrt(1 + 2 * eta * (e - 1));
    const byS = 1 + 2 * a * quartic * u;
    const sU = a * (2 * aU * radial + a * radialU) * pr * pr;
    this.eU = (0.5 * (byS * sU + aU * (1 + motion)) + a * (j * j * u + quartic * s)) * overE;
    this.ePr = byS * a * a * radial * pr * overE;
    this.eJ = a * j * u * u * overE;
  }

  /** (H₀ − 1)/η */
  energy(): number {
    return (2 * this.excess) / ((this.e + 1) * (1 / this.overH0 + 1));
  }
}

/** How the orbit acts on one star: its redshift z, the dragging Ω of its frame, and the tides u₂ and u₀. */
export class Coupling {
  z = 0.5;
  zU = 0.5;
  zPr = 0.5;
  zJ = 0.5;
  drag = 0.5;
  dragU = 0.5;
  dragPr = 0.5;
  dragJ = 0.5;
  tide2 = 0.5;
  tide2U = 0.5;
  tide2J = 0.5;
  tide0 = 0.5;
  tide0U = 0.5;
  tide0J = 0.5;
  /** Of the mode last given to `weighMode`: ℰ − u₀q₀ − 2u₂ Re q₂, which is its energy in the star's own frame, and S. */
  energy = 0.5;
  spin = 0.5;
  readonly omega: number;
  readonly gamma: number;
  /** K²/η, which multiplies the bracket of H* in H; 0 if the star does not act on the orbit. */
  readonly weight: number;
  private readonly companion: number;

  constructor(star: RingingStar, eta: number, backReaction: boolean) {
    this.omega = star.omega;
    this.gamma = star.gamma;
    this.weight = backReaction ? star.overlapSquared / eta : 0;
    this.companion = star.companionMass;
  }

  moveTo({ eta, u, j, a, aU, e, eU, ePr, eJ, overE, overH0 }: PointMasses): void {
    const { companion } = this;
    const own = 1 - companion;
    const w = j * j * u * u;
    const wU = 2 * j * j * u;
    const wJ = 2 * j * u * u;

    const zE = -companion * companion * a * overE * overE;
    this.z = 1 - companion * companion * (1 - a * overE) - eta * u;
    this.zU = companion * companion * aU * overE + zE * eU - eta;
    this.zPr = zE * ePr;
    this.zJ = zE * eJ;

    // Ω = turning × share, where turning = A j u²/(E H₀) is the point masses' φ̇.
    const common = u * overE * overH0;
    const turning = a * j * u * common;
    const inverse = 1 / (1 + w);
    const slope = 0.5 * own * (3 - companion);
    const share = 1 - e * inverse - slope * u;
    this.drag = turning * share;
    const dragE = -this.drag * (overE + eta * overH0 * overH0) - turning * inverse;
    const dragW = turning * e * inverse * inverse;
    this.dragU = (aU * u + 2 * a) * j * common * share - turning * slope + dragE * eU + dragW * wU;
    this.dragPr = dragE * ePr;
    this.dragJ = a * u * common * share + dragE * eJ + dragW * wJ;

    const tide = companion * u * u * u * (1 + 0.5 * own * u);
    const tideU = companion * u * u * (3 + 2 * own * u);
    this.tide2 = W2 * tide * (1 + w);
    this.tide2U = W2 * (tideU * (1 + w) + tide * wU);
    this.tide2J = W2 * tide * wJ;
    this.tide0 = W0 * tide * (1 + 3 * w);
    this.tide0U = W0 * (tideU * (1 + 3 * w) + 3 * tide * wU);
    this.tide0J = 3 * W0 * tide * wJ;
  }

  /** For the mode that starts at `at`, in the present tide. */
  weighMode(mode: Float64Array, at: number): void {
    this.energy = ringingEnergy(mode, at, this.omega) - this.tide0 * mode[at + 2] - 2 * this.tide2 * mode[at];
    this.spin = ringingSpin(mode, at);
  }
}

/** ℰ of the mode that starts at `at`. */
export const ringingEnergy = (mode: Float64Array, at: number, omega: number): number =>
  mode[at + 3] ** 2 +
  mode[at + 4] ** 2 +
  0.5 * mode[at + 5] ** 2 +
  omega * omega * (mode[at] ** 2 + mode[at + 1] ** 2 + 0.5 * mode[at + 2] ** 2);

/** S of the same. The total angular momentum is η j + ΣK²S. */
export const ringingSpin = (mode: Float64Array, at: number): number =>
  4 * (mode[at + 3] * mode[at + 1] - mode[at + 4] * mode[at]);
