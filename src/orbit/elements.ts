// The paper's orbit as the rest of the code sees it, in units G = c = M = 1: a Kepler ellipse R = p/(1 + e cos V) whose
// semi-latus rectum p, eccentricity e and pericenter longitude ϖ drift under radiation reaction. V is the true anomaly.

/** The osculating elements at one pericenter. */
export interface PericenterElements {
  readonly time: number;
  readonly p: number;
  readonly e: number;
  /** The longitude ϖ, measured from the first pericenter. */
  readonly longitude: number;
}

/** What to integrate: the elements p and e hold at `reference`. */
export interface OrbitSpec {
  readonly p: number;
  readonly e: number;
  /** The symmetric mass ratio that drives radiation reaction; 0 keeps a Kepler orbit. */
  readonly eta: number;
  readonly reference: "pericenter" | "apocenter";
  readonly timing: "integrated" | "fit";
  readonly maxPassages: number;
  /** A check of convergence makes the arcs this many times shorter than usual, up to 4. */
  readonly refinement?: number;
  /** Nothing will be sampled along the orbit, so its passages can be found more quickly. */
  readonly passagesOnly?: boolean;
}

/** The paper's models end a train when the orbit becomes rounder than this. */
export const MIN_ECCENTRICITY = 0.1;

/** The mean motion n is 2π over the period. */
export const meanMotion = (p: number, e: number): number => (((1 - e) * (1 + e)) / p) ** 1.5;

/** The smallest stable semi-latus rectum of a Schwarzschild geodesic. */
export const lastStableOrbit = (e: number): number => 2 * (3 + e);

/** The orbit's harmonic k falls as exp(−kξ), with ξ = atanh √(1 − e²) − √(1 − e²), since R = 0 at the time iξ/n. */
export function harmonicDecay(e: number): number {
  const axisRatio = Math.sqrt((1 - e) * (1 + e));
  return Math.atanh(axisRatio) - axisRatio;
}
