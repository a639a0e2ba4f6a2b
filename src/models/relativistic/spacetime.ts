// The spacetime of the two point masses: the orbits of their Hamiltonian H₀, and where those end. H₀ itself is in
// kernels/spacetime.ts, which the integrator's kernels share. Units are G = c = M = 1, with u = 1/r.
//
// The semi-latus rectum p and eccentricity e name the orbit that turns at u = (1 ± e)/p. Both are roots of E = V_eff(u),
// where the effective potential is E at p_r = 0. For e ≥ 1 the second is not positive: the orbit comes from infinity.
import { PLUNGE_RADIUS } from "../../common/limits.js";
import { findRoot } from "../../numerics/root.js";
import type { Binary } from "../binary.js";
import { PointMasses } from "./kernels/spacetime.js";

export interface Spacetime {
  /** The symmetric mass ratio η. */
  readonly eta: number;
  /** The Kerr parameter a = X′χ of the companion; 0 for two stars. */
  readonly kerr: number;
  /** The mass X of `star`. */
  readonly starMass: number;
}

export interface OrbitConstants {
  /** The effective energy less the rest mass, E − 1. It is negative if the orbit is bound. */
  readonly eLessOne: number;
  /** The angular momentum; NaN if no orbit turns at those two places. */
  readonly j: number;
}

export interface OrbitEnd {
  readonly radius: number;
  readonly reason: "plunge" | "disruption";
}

/** The search for an apocenter goes outwards in steps of this fraction of u at the pericenter. */
const SEARCH_STEP = 1 / 32;

export function spacetimeOf({ eta, spin, stars: [{ companionMass }] }: Binary): Spacetime {
  return { eta, kerr: companionMass * spin, starMass: 1 - companionMass };
}

/** H₀ and its derivatives at one state. */
export function pointMassesAt({ eta, kerr, starMass }: Spacetime, u: number, pr: number, j: number): PointMasses {
  const masses = new PointMasses();
  masses.setSpacetime(eta, kerr, starMass);
  masses.moveTo(u, pr, j);
  return masses;
}

/** At a turning point 1/E² − 1 = αk² + βk + γ, with k = j/E. Each coefficient keeps its digits far away. */
function turningCoefficients(spacetime: Spacetime, u: number): number[] {
  const { uc, potential, potentialLessOne, spinOrbit } = pointMassesAt(spacetime, u, 0, 0);
  return [(spinOrbit * spinOrbit) / potential - uc * uc, (-2 * spinOrbit) / potential, -potentialLessOne / potential];
}

export function orbitConstants(spacetime: Spacetime, p: number, e: number): OrbitConstants {
  const [near, far] = [1 + e, 1 - e].map((x) => turningCoefficients(spacetime, x / p));
  const [alpha, beta, gamma] = near.map((value, i) => value - far[i]);
  const k = (2 * gamma) / (Math.sqrt(beta * beta - 4 * alpha * gamma) - beta);
  const eLessOne = Math.expm1(-0.5 * Math.log1p((far[0] * k + far[1]) * k + far[2]));
  return { eLessOne, j: k * (1 + eLessOne) };
}

/** The elements of the point-mass orbit with this pericenter and this j; a circle if r is no pericenter of it. */
export function elementsAt(spacetime: Spacetime, r: number, j: number): { p: number; e: number } {
  const near = 1 / r;
  const at = (u: number): PointMasses => pointMassesAt(spacetime, u, 0, j);
  const { eLessOne, eU } = at(near);
  if (!(eU > 0)) return { p: r, e: 0 };
  // This is E − V_eff with its root at the pericenter divided out.
  const slope = (u: number): number => (u === near ? eU : (eLessOne - at(u).eLessOne) / (near - u));
  let [inner, outer] = [near, near * (1 - SEARCH_STEP)];
  for (; slope(outer) > 0; [inner, outer] = [outer, outer - near * SEARCH_STEP]) {
    // A tight orbit of like masses can be turned back by a barrier that is narrower than a step.
    const summit = at(inner).eU < 0 && at(outer).eU > 0 ? findRoot((u) => at(u).eU, outer, inner, 1e-12) : outer;
    if (slope(summit) > 0) continue;
    outer = summit;
    break;
  }
  const far = findRoot(slope, outer, inner, 1e-15 * near);
  return { p: 2 / (near + far), e: (near - far) / (near + far) };
}

/** |p_r| where the orbit passes a distant r. There E is nearly linear in p_r², and p_r is below 1. */
export function radialMomentum(spacetime: Spacetime, r: number, { eLessOne, j }: OrbitConstants): number {
  const root = (square: number): number => Math.sqrt(Math.max(0, square));
  const excess = (square: number): number => pointMassesAt(spacetime, 1 / r, root(square), j).eLessOne - eLessOne;
  return root(findRoot(excess, 0, 1, 1e-15 * (Math.abs(eLessOne) + 1 / r)));
}

/** Where the binary ends: at the largest of r = 3, r = 3 − a, and about the Roche limit of a star, (13X′/ω²)^{1/3}. */
export function endOfOrbit({ kerr, stars }: Spacetime & Pick<Binary, "stars">): OrbitEnd {
  const plunge = PLUNGE_RADIUS + Math.max(0, -kerr);
  const roche = Math.max(...stars.map(({ companionMass, omega }) => Math.cbrt((13 * companionMass) / omega ** 2)));
  return roche > plunge ? { radius: roche, reason: "disruption" } : { radius: plunge, reason: "plunge" };
}
