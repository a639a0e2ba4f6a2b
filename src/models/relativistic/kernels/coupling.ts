// The Hamiltonian H* of one star's mode (Marck 1983, for a light star). The star has the mass X, and its companion
// X′ = 1 − X. The other symbols are those of spacetime.ts, and the whole Hamiltonian is H = (H₀ + ΣH*)/η.
//   H*/K² = z (ℰ − u₀q₀ − 2u₂ Re q₂) + ΩS
//   ℰ = (p₀² + ω²q₀²)/2 + |p₂|² + ω²|q₂|²           S = 4 Im(q₂ conj p₂)
// With ℓ = j − aE, w = ℓ²u² and σ = 1 + (1 − X′²) A²p_r²,
//   z = 1 − X′² (1 − A/E₀) − ηu
//   ΩH₀ = (A/E₀) [X′² (j u_c² − (ℓE + a) u²/(1 + w)) + 2ηju³] + X′(3X′ − 1) a u u_c²
//   g_m = X′W_m u³/(H₀³σ^{3/2}) · (1 + (X − 3η) u/2 + d_m X²u²)
//   u₂ = g₂ (1 + w/σ)                               u₀ = g₀ (1 + 3w/σ)
// Here q_m = Q_m exp(imφ)/K and p_m = P_m exp(imφ)/K turn with the orbit, so that the tides u_m are real.
import { addressOf, get } from "../../../numerics/kernels/doubles";
import { MODE_PARTS } from "./layout";
import { PointMasses } from "./spacetime";

/** The static tide of Bini, Damour & Faye (2012) fixes (3d₂ + d₀)/4. Their difference is fitted to exact ringings. */
const D2 = 5.73;
const D0 = -3.12;

/** How the orbit and one star act on each other. */
@unmanaged
export class Coupling {
  /** The redshift z, the dragging Ω of the star's frame, and the tides u₂ and u₀. layout.ts relies on their order. */
  z: f64;
  drag: f64;
  tide2: f64;
  tide0: f64;
  /** The derivatives by u, p_r and j that `differentiate` found. */
  byU: f64;
  byPr: f64;
  byJ: f64;
  omega: f64;
  gamma: f64;
  /** K²/η, which multiplies the bracket of H* in H; 0 if the star does not act on the orbit. */
  weight: f64;
  /** The companion's mass X′, and the tide's coefficients W₂ and W₀. */
  companion: f64;
  w2: f64;
  w0: f64;
  /** ℰ and S of a free ringing that the state does not hold, at τ = 0. */
  ringingEnergy: f64;
  ringingMomentum: f64;
  // What `moveTo` leaves for `differentiate`: ℓ, 1/(1 + w), the square bracket of ΩH₀, 1/σ, and g_m's first factor.
  private ell: f64;
  private overBoost: f64;
  private turning: f64;
  private overSigma: f64;
  private strength: f64;

  moveTo(masses: PointMasses): void {
    const u = masses.u;
    const eta = masses.eta;
    const kerr = masses.kerr;
    const companion = this.companion;
    const squared = companion * companion;
    const own = 1 - companion;
    const e = 1 + masses.eLessOne;
    const ucSquared = masses.uc * masses.uc;
    const ell = masses.j - kerr * e;
    const w = ell * ell * u * u;
    const overBoost = 1 / (1 + w);
    const radial = masses.potential * masses.pr;
    const overSigma = 1 / (1 + (1 - squared) * radial * radial);
    const turning =
      squared * (masses.j * ucSquared - (ell * e + kerr) * u * u * overBoost) + 2 * eta * masses.j * u * u * u;
    const inverseDistance = u * masses.overH0;
    const strength = companion * overSigma * Math.sqrt(overSigma) * inverseDistance * inverseDistance * inverseDistance;
    const firstOrder = 1 + 0.5 * (own - 3 * eta) * u;
    const secondOrder = own * own * u * u;

    this.z = 1 - squared * (1 - masses.tauRate) - eta * u;
    this.drag = (masses.tauRate * turning + companion * (3 * companion - 1) * kerr * u * ucSquared) * masses.overH0;
    this.tide2 = this.w2 * strength * (firstOrder + D2 * secondOrder) * (1 + w * overSigma);
    this.tide0 = this.w0 * strength * (firstOrder + D0 * secondOrder) * (1 + 3 * w * overSigma);
    this.ell = ell;
    this.overBoost = overBoost;
    this.turning = turning;
    this.overSigma = overSigma;
    this.strength = strength;
  }

  /**
   * Differentiates F = byZ × z + byDrag × Ω + byTide2 × u₂ + byTide0 × u₀ at the state of the last `moveTo`. It applies
   * the chain rule from the outside in, and each `byX` is ∂F/∂X with what X is made of held fixed.
   */
  differentiate(masses: PointMasses, byZ: f64, byDrag: f64, byTide2: f64, byTide0: f64): void {
    const u = masses.u;
    const j = masses.j;
    const eta = masses.eta;
    const kerr = masses.kerr;
    const companion = this.companion;
    const squared = companion * companion;
    const own = 1 - companion;
    const e = 1 + masses.eLessOne;
    const ucSquared = masses.uc * masses.uc;
    const ell = this.ell;
    const overBoost = this.overBoost;
    const overSigma = this.overSigma;
    const speed = ell * ell * u * u * overSigma;

    // The tides, in which `speed` is w/σ.
    const tidal = byTide2 * this.tide2 + byTide0 * this.tide0;
    const two = byTide2 * this.w2 * this.strength;
    const zero = byTide0 * this.w0 * this.strength;
    const slope = 0.5 * (own - 3 * eta);
    const bySpeed = (two + 3 * zero) * (1 + slope * u) + (D2 * two + 3 * D0 * zero) * own * own * u * u;
    const bySigma = -(1.5 * tidal + bySpeed * speed) * overSigma;
    const byRadial = bySigma * 2 * (1 - squared) * masses.potential * masses.pr;
    const tidesU =
      (3 * tidal) / u +
      two * (1 + speed) * (slope + 2 * D2 * own * own * u) +
      zero * (1 + 3 * speed) * (slope + 2 * D0 * own * own * u);

    // The dragging, in which `quotient` is (ℓE + a)/(1 + w).
    const byTurning = byDrag * masses.overH0 * masses.tauRate;
    const frame = byDrag * masses.overH0 * companion * (3 * companion - 1) * kerr;
    const quotient = (ell * e + kerr) * overBoost;
    const byQuotient = -byTurning * squared * u * u;
    const byUc = 2 * masses.uc * (byTurning * squared * j + frame * u);
    const dragU = byTurning * u * (6 * eta * j * u - 2 * squared * quotient) + frame * ucSquared + byUc * masses.ucU;

    // What they and the redshift share.
    const byW = bySpeed * overSigma - byQuotient * quotient * overBoost;
    const byEll = byQuotient * overBoost * e + 2 * byW * ell * u * u;
    const byTauRate = byZ * squared + byDrag * masses.overH0 * this.turning;
    const throughH0 = eta * masses.overH0 * masses.overH0 * (byDrag * this.drag + 3 * tidal);
    const byE = byQuotient * overBoost * ell - kerr * byEll - throughH0;

    const direct = tidesU + dragU - eta * byZ + 2 * byW * ell * ell * u + byRadial * masses.potentialU * masses.pr;
    this.byU = direct + byTauRate * masses.tauRateU + byE * masses.eU;
    this.byPr = byRadial * masses.potential + byTauRate * masses.tauRatePr + byE * masses.ePr;
    this.byJ =
      byEll + byTurning * (squared * ucSquared + 2 * eta * u * u * u) + byTauRate * masses.tauRateJ + byE * masses.eJ;
  }

  /** The energy ℰ − u₀q₀ − 2u₂ Re q₂ of a mode in the star's own frame, in the present tide. */
  energyOf(mode: usize): f64 {
    return modeEnergy(mode, this.omega) - this.tide0 * get(mode, 2) - 2 * this.tide2 * get(mode, 0);
  }
}

/** The square of a mode's q or p: |q₂|² + q₀²/2. */
function square(parts: usize): f64 {
  return get(parts, 0) * get(parts, 0) + get(parts, 1) * get(parts, 1) + 0.5 * get(parts, 2) * get(parts, 2);
}

/** The energy ℰ of a mode. */
export function modeEnergy(mode: usize, omega: f64): f64 {
  return square(addressOf(mode, MODE_PARTS)) + omega * omega * square(mode);
}

/** The angular momentum S of a mode. The binary's total is ηj + ΣK²S. */
export function modeMomentum(mode: usize): f64 {
  return 4 * (get(mode, 3) * get(mode, 1) - get(mode, 4) * get(mode, 0));
}
