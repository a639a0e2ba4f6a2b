// The semi-latus rectum p and eccentricity e name the point-mass orbit that turns at u = (1 ± e)/p. Both are roots of
// E² = V(u), where V = A (1 + j²u²). For e ≥ 1 the second is not positive, and the orbit comes from infinity.
import { A4, potentialWell, quarticFactor, radialFactor } from "./hamiltonian.js";
import { findRoot } from "./root.js";

export interface OrbitConstants {
  /** E² − 1, negative if the orbit is bound. */
  readonly excess: number;
  /** NaN if no orbit turns at those two places. */
  readonly j: number;
}

/** (A(x) − A(y))/(x − y), without the cancellation. */
const potentialSlope = (x: number, y: number, eta: number): number =>
  -2 + eta * (2 * (x * x + x * y + y * y) + A4 * (x + y) * (x * x + y * y));

/** The same for A u². */
const barrierSlope = (x: number, y: number, eta: number): number =>
  potentialSlope(x, y, eta) * x * x + (1 + potentialWell(y, eta)) * (x + y);

/** The same for V. It is 0 if the orbit turns at both. */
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

/** Of the point-mass orbit with this pericenter and this j; a circle if r is no pericenter of it. */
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
