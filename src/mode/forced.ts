import { differentiate, type Polynomial } from "../numerics/polynomial.js";
import type { Mode } from "./mode.js";

/** Below this ω × half the polynomial solution is a difference of huge terms, and the Taylor series converges fast. */
const TAYLOR_BELOW = 4;
const ADIABATIC_ORDERS = 3;

/** One solution of q̈ + 2γq̇ + ω²q = drive on a panel, as a polynomial in its x = t/half. */
export function forcedSolution({ omega, gamma }: Mode, drive: Polynomial, half: number): Polynomial {
  const stiffness = (omega * half) ** 2;
  const friction = 2 * gamma * half;
  // Each power of x gives (j + 2)(j + 1) q[j + 2] + friction (j + 1) q[j + 1] + stiffness q[j] = half² drive[j].
  if (omega * half < TAYLOR_BELOW) {
    const q = [0, 0];
    for (let j = 0; j < drive.length + 4 * omega * half; j++) {
      const force = j < drive.length ? half * half * drive[j] : 0;
      q.push((force - friction * (j + 1) * q[j + 1] - stiffness * q[j]) / ((j + 2) * (j + 1)));
    }
    return q;
  }
  const q = drive.slice();
  for (let j = drive.length - 1, above = 0, twoAbove = 0; j >= 0; j--) {
    q[j] = (half * half * drive[j] - (j + 1) * ((j + 2) * twoAbove + friction * above)) / stiffness;
    twoAbove = above;
    above = q[j];
  }
  return q;
}

/** The solution that follows the tide with no free ringing: U/ω² − (Ü + 2γU̇)/ω⁴ + … */
export function adiabaticSolution({ omega, gamma }: Mode, drive: Polynomial, half: number): Polynomial {
  let q = drive.map((term) => term / omega ** 2);
  for (let order = 0; order < ADIABATIC_ORDERS; order++) {
    const velocity = differentiate(q, half);
    const acceleration = differentiate(velocity, half);
    q = drive.map((term, j) => (term - (acceleration[j] ?? 0) - 2 * gamma * (velocity[j] ?? 0)) / omega ** 2);
  }
  return q;
}
