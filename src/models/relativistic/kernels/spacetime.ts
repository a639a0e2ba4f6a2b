// The Hamiltonian H₀ of two point masses, and its derivatives. This file is both TypeScript and AssemblyScript, so that
// ../spacetime.ts and the kernels use the same equations. Units are G = c = M = 1, with u = 1/r.
//
// H₀ is effective-one-body at 3PN order, not resummed (Damour, Jaranowski & Schäfer 2000), with the centrifugal radius
// 1/u_c of Damour & Nagar (2014). The companion has the Kerr parameter a, and the star the mass X.
//   u_c = u/√(1 + a²u²(1 + 2u))
//   A = (1 − 2u_c + 2ηu_c³ + (94/3 − 41π²/32) ηu_c⁴)(1 + 2u_c)/(1 + 2u)
//   G = a u u_c² (2 − X(1/2 + 7u/4 + 22u²))
//   s = (A u p_r/u_c)² (1 + 6ηu_c² + (52 − 6η) ηu_c³)
//   E₀² = s + A (1 + j²u_c² + 2η(4 − 3η) u_c²s²)        E = E₀ + jG        H₀ = √(1 + 2η(E − 1))
// In G, 1/2 and 7/4 are the spin-orbit terms of a light star, and 22 was chosen on the capture thresholds of SEOBNRv5.

const A4: number = 94.0 / 3 - (41 * Math.PI * Math.PI) / 32;

/**
 * The point masses at one state. A name that ends in U, Pr or J is the derivative by u, p_r or j.
 * Fields start at 0.5 only so that V8 stores them as doubles.
 */
export class PointMasses {
  eta: number = 0.5;
  /** The Kerr parameter a. */
  kerr: number = 0.5;
  starMass: number = 0.5;
  u: number = 0.5;
  pr: number = 0.5;
  j: number = 0.5;
  uc: number = 0.5;
  ucU: number = 0.5;
  /** A − 1, which keeps its digits far away. */
  potentialLessOne: number = 0.5;
  /** The radial potential A. */
  potential: number = 0.5;
  potentialU: number = 0.5;
  /** The spin-orbit coupling G. */
  spinOrbit: number = 0.5;
  /** E − 1, which keeps its digits far away. */
  eLessOne: number = 0.5;
  eU: number = 0.5;
  ePr: number = 0.5;
  eJ: number = 0.5;
  /** A/E₀, which is dτ/dt on a geodesic. */
  tauRate: number = 0.5;
  tauRateU: number = 0.5;
  tauRatePr: number = 0.5;
  tauRateJ: number = 0.5;
  overH0: number = 0.5;

  setSpacetime(eta: number, kerr: number, starMass: number): void {
    this.eta = eta;
    this.kerr = kerr;
    this.starMass = starMass;
  }

  moveTo(u: number, pr: number, j: number): void {
    const eta = this.eta;
    const kerr = this.kerr;
    // These are (u/u_c)², u_c, (1 + 2u_c)/(1 + 2u) − 1 and G, each with its derivative. Without spin they cost nothing.
    let ratioSquared = 1.0;
    let ratioSquaredU = 0.0;
    let uc = u;
    let ucU = 1.0;
    let shift = 0.0;
    let shiftU = 0.0;
    let spinOrbit = 0.0;
    let spinOrbitU = 0.0;
    if (kerr !== 0) {
      ratioSquared += kerr * kerr * u * u * (1 + 2 * u);
      ratioSquaredU = 2 * kerr * kerr * u * (1 + 3 * u);
      const shrinkage = 1 / Math.sqrt(ratioSquared);
      uc = u * shrinkage;
      ucU = shrinkage * shrinkage * shrinkage * (1 - kerr * kerr * u * u * u);
      const inverse = 2 / (1 + 2 * u);
      shift = (uc - u) * inverse;
      shiftU = (ucU - 1 - shift) * inverse;
      const strength = 2 - this.starMass * (0.5 + u * (1.75 + 22 * u));
      spinOrbit = kerr * u * uc * uc * strength;
      spinOrbitU = kerr * uc * ((uc + 2 * u * ucU) * strength - u * uc * this.starMass * (1.75 + 44 * u));
    }

    const ucSquared = uc * uc;
    const orbital = uc * (eta * ucSquared * (2 + A4 * uc) - 2);
    const potentialLessOne = orbital + (1 + orbital) * shift;
    const potential = 1 + potentialLessOne;
    const potentialU = (eta * ucSquared * (6 + 4 * A4 * uc) - 2) * ucU * (1 + shift) + (1 + orbital) * shiftU;
    // s = A² × radial × p_r²
    const series = 1 + eta * ucSquared * (6 + (52 - 6 * eta) * uc);
    const radial = ratioSquared * series;
    const radialU = ratioSquaredU * series + ratioSquared * eta * uc * (12 + 3 * (52 - 6 * eta) * uc) * ucU;
    const s = potential * potential * (radial * pr * pr);
    const sU = potential * (2 * potentialU * radial + potential * radialU) * pr * pr;
    const quartic = 2 * eta * (4 - 3 * eta) * s;
    const angular = j * j + quartic * s;
    const excess = s + potentialLessOne + potential * ucSquared * angular;
    const e0 = Math.sqrt(1 + excess);
    const overE0 = 1 / e0;
    const byS = 1 + 2 * potential * ucSquared * quartic;
    const e0U = (0.5 * (byS * sU + potentialU * (1 + ucSquared * angular)) + potential * uc * ucU * angular) * overE0;
    const tauRate = potential * overE0;
    const e0Pr = byS * potential * radial * pr * tauRate;
    const e0J = j * ucSquared * tauRate;

    this.u = u;
    this.pr = pr;
    this.j = j;
    this.uc = uc;
    this.ucU = ucU;
    this.potentialLessOne = potentialLessOne;
    this.potential = potential;
    this.potentialU = potentialU;
    this.spinOrbit = spinOrbit;
    this.eLessOne = excess / (e0 + 1) + j * spinOrbit;
    this.eU = e0U + j * spinOrbitU;
    this.ePr = e0Pr;
    this.eJ = e0J + spinOrbit;
    this.tauRate = tauRate;
    this.tauRateU = (potentialU - tauRate * e0U) * overE0;
    this.tauRatePr = -tauRate * e0Pr * overE0;
    this.tauRateJ = -tauRate * e0J * overE0;
    this.overH0 = 1 / Math.sqrt(1 + 2 * eta * (e0 - 1 + j * spinOrbit));
  }

  /** The energy per reduced mass, (H₀ − 1)/η. */
  energy(): number {
    return (2 * this.eLessOne) / (1 / this.overH0 + 1);
  }
}

/** About the angle, in radians, through which the orbit moves in unit time: u √(p_r² + j²u² + u). */
export function orbitalRate(r: number, pr: number, j: number): number {
  const u = 1 / r;
  return u * Math.sqrt(pr * pr + j * j * u * u + u);
}
