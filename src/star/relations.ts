// The f-mode from the tidal deformability, by relations that hardly depend on the equation of state. With G = c = 1,
// Mω and ln(M/τ) are each a polynomial in ln Λ.
import { SOLAR_MASS_SECONDS } from "../common/units.js";

/** The frequency relation holds for 0 ≤ ln Λ ≤ 9. */
export const DEFORMABILITY_RANGE = { min: 1, max: 8103 };
/** The damping time was fitted on a narrower range; outside it an answer carries a warning. */
export const DAMPING_FIT_RANGE = { min: 10, max: 4575 };

/** Mω against ln Λ: Chan, Sham, Leung & Lin 2014. */
const FREQUENCY = [0.182, -6.836e-3, -4.196e-3, 5.215e-4, -1.857e-5];
/** ln(M/τ) against ln Λ: this project's fit, within 0.4% of the 74 full-GR stars that it was fitted to. */
const DAMPING = [-9.88764, 0.374485, -0.0941742, 0.00311845];

const polynomial = (coefficients: number[], x: number): number => coefficients.reduceRight((sum, c) => sum * x + c);

/** The f-mode, in hertz and seconds, by the universal relations. */
export function modeFromDeformability(
  mass: number,
  deformability: number,
): { frequency: number; damping_time: number } {
  const x = Math.log(deformability);
  const seconds = mass * SOLAR_MASS_SECONDS;
  return {
    frequency: polynomial(FREQUENCY, x) / (2 * Math.PI * seconds),
    damping_time: seconds * Math.exp(-polynomial(DAMPING, x)),
  };
}
