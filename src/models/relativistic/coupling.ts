// The Hamiltonian H* of one star's mode. The star has the mass X, and its companion X′ = 1 − X. The other symbols are
// those of spacetime.ts, and the whole Hamiltonian is H = (H₀ + ΣH*)/η.
//   H*/K² = z (ℰ − u₀q₀ − 2u₂ Re q₂) + ΩS
//   ℰ = (p₀² + ω²q₀²)/2 + |p₂|² + ω²|q₂|²           S = 4 Im(q₂ conj p₂)
//   z = 1 − X′² (1 − A/E) − ηu                      Ω = A j u²/(E H₀) · (1 − E/(1 + w) − X(3 − X′) u/2)
//   u₂ = X′W₂ u³ (1 + w)(1 + Xu/2)                  u₀ = X′W₀ u³ (1 + 3w)(1 + Xu/2)
// Here q_m = Q_m exp(imφ)/K and p_m = P_m exp(imφ)/K turn with the orbit, so that the tides u_m are real.
import { W0, W2 } from "../../mode/mode.js";
import type { RingingStar } from "../binary.js";
import type { PointMasses } from "./spacetime.js";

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
  /** The energy ℰ − u₀q₀ − 2u₂ Re q₂ in the star's own frame, and S, of the mode last given to `setMode`. */
  energy = 0.5;
  momentum = 0.5;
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

  /** Finds `energy` and `momentum` for the mode that starts at `at`, in the present tide. */
  setMode(mode: Float64Array, at: number): void {
    this.energy = ringingEnergy(mode, at, this.omega) - this.tide0 * mode[at + 2] - 2 * this.tide2 * mode[at];
    this.momentum = ringingMomentum(mode, at);
  }
}

/** The energy ℰ of the mode that starts at `at`. */
export const ringingEnergy = (mode: Float64Array, at: number, omega: number): number =>
  mode[at + 3] ** 2 +
  mode[at + 4] ** 2 +
  0.5 * mode[at + 5] ** 2 +
  omega * omega * (mode[at] ** 2 + mode[at + 1] ** 2 + 0.5 * mode[at + 2] ** 2);

/** The angular momentum S of the mode that starts at `at`. The binary's total is η j + ΣK²S. */
export const ringingMomentum = (mode: Float64Array, at: number): number =>
  4 * (mode[at + 3] * mode[at + 1] - mode[at + 4] * mode[at]);
