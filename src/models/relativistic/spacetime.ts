// The spacetime of the two point masses: their Hamiltonian H₀, the orbits that it has, and where they end.
// Units are G = c = M = 1, with u = 1/r and w = j²u².
//
// H₀ is effective-one-body at 3PN order, not resummed (Damour, Jaranowski & Schäfer 2000).
//   A = 1 − 2u + 2ηu³ + (94/3 − 41π²/32) ηu⁴        s = A² (1 + 6ηu² + (52 − 6η) ηu³) p_r²
//   E² = s + A (1 + w + 2η(4 − 3η) u²s²)            H₀ = √(1 + 2η(E − 1))
//
// The semi-latus rectum p and eccentricity e name the orbit that turns at u = (1 ± e)/p. Both are roots of E² = V(u),
// where V = A (1 + w). For e ≥ 1 the second is not positive, and the orbit comes from infinity.
import { PLUNGE_RADIUS } from "../../common/limits.js";
import { findRoot } from "../../numerics/root.js";
import type { Binary } from "../binary.js";
import { J, PR, R } from "./state.js";

const A4 = 94 / 3 - (41 * Math.PI ** 2) / 32;

/** A − 1, which keeps its digits far away. */
const potentialWell = (u: number, eta: number): number => u * (-2 + eta * u * u * (2 + A4 * u));
/** s/(A p_r)² */
const radialFactor = (u: number, eta: number): number => 1 + eta * u * u * (6 + (52 - 6 * eta) * u);
/** The coefficient of u²s² in E²/A. */
const quarticFactor = (eta: number): number => 2 * eta * (4 - 3 * eta);

/**
 * The point masses at one state. A name that ends in U, Pr or J is the derivative by u, p_r or j.
 * Fields start at 0.5 only so that V8 stores them as doubles.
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

export interface OrbitConstants {
  /** E² − 1, negative if the orbit is bound. */
  readonly excess: number;
  /** NaN if no orbit turns at those two places. */
  readonly j: number;
}

/** (A(x) − A(y))/(x − y), without the cancellation. */
const potentialSlope = (x: number, y: number, eta: number): number =>
  -2 + eta * (2 * (x * x + x * y + y * y) + A4 * (x + y) * (x * x + y * y));

/** The same divided difference of A u². */
const barrierSlope = (x: number, y: number, eta: number): number =>
  potentialSlope(x, y, eta) * x * x + (1 + potentialWell(y, eta)) * (x + y);

/** The same divided difference of V. It is 0 if the orbit turns at both. */
const levelSlope = (x: number, y: number, j: number, eta: number): number =>
  potentialSlope(x, y, eta) + j * j * barrierSlope(x, y, eta);

export function orbitConstants(p: number, e: number, eta: number): OrbitConstants {
  const [near, far] = [(1 + e) / p, (1 - e) / p];
  const jSquared = -potentialSlope(near, far, eta) / barrierSlope(near, far, eta);
  const well = potentialWell(far, eta);
  return { excess: well + (1 + well) * jSquared * far * far, j: Math.sqrt(jSquared) };
}

/** Whether point masses that turn at r with this j are thrown back outwards. */
export const isPericenter = (r: number, j: number, eta: number): boolean => levelSlope(1 / r, 1 / r, j, eta) > 0;

/** The elements of the point-mass orbit with this pericenter and this j; a circle if r is no pericenter of it. */
export function elementsAt(r: number, j: number, eta: number): { p: number; e: number } {
  if (!isPericenter(r, j, eta)) return { p: r, e: 0 };
  const near = 1 / r;
  const slope = (u: number): number => levelSlope(near, u, j, eta);
  let [inner, outer] = [near, near / 2];
  while (slope(outer) > 0) [inner, outer] = [outer, 2 * outer - near];
  const far = findRoot(slope, outer, inner, 1e-15 * near);
  return { p: 2 / (near + far), e: (near - far) / (near + far) };
}

/** |p_r| where the orbit passes r. It solves E² = s + A (1 + j²u² + 2η(4 − 3η) u²s²) for s. */
export function radialMomentum(r: number, { excess, j }: OrbitConstants, eta: number): number {
  const u = 1 / r;
  const well = potentialWell(u, eta);
  const spare = Math.max(0, excess - well - (1 + well) * (j * u) ** 2);
  const s = (2 * spare) / (1 + Math.sqrt(1 + 4 * (1 + well) * quarticFactor(eta) * u * u * spare));
  return Math.sqrt(s / radialFactor(u, eta)) / (1 + well);
}

/** Where the binary ends: at r = 3, or at about the Roche limit of either star, (13X′/ω²)^{1/3}, if that is larger. */
export function endOfOrbit({ stars }: Pick<Binary, "stars">): { radius: number; reason: "plunge" | "disruption" } {
  const roche = Math.max(...stars.map(({ companionMass, omega }) => Math.cbrt((13 * companionMass) / omega ** 2)));
  return roche > PLUNGE_RADIUS ? { radius: roche, reason: "disruption" } : { radius: PLUNGE_RADIUS, reason: "plunge" };
}
