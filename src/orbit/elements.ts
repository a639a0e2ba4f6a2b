// The paper's orbit as the rest of the code sees it, in units G = c = M = 1: a Kepler ellipse R = p/(1 + e cos V) whose
// semi-latus rectum p, eccentricity e and pericenter longitude ϖ drift under radiation reaction. V is the true anomaly.
import type { Trajectory } from "./trajectory.js";

/** The osculating elements at one pericenter. */
export interface Passage {
  readonly time: number;
  readonly p: number;
  readonly e: number;
  /** ϖ, measured from the first pericenter. */
  readonly longitude: number;
}

export interface OrbitSpec {
  readonly p: number;
  readonly e: number;
  /** The symmetric mass ratio that drives radiation reaction; 0 keeps a Kepler orbit. */
  readonly eta: number;
  readonly reference: "pericenter" | "apocenter";
  readonly timing: "integrated" | "fit";
  readonly maxPassages: number;
  /** Arcs are this many times shorter than usual, for a check of convergence. At most 4. */
  readonly refinement?: number;
  /** Nothing will be sampled along the orbit, so its passages can be found more quickly. */
  readonly passagesOnly?: boolean;
}

export type EndReason = "max_passages" | "last_stable_orbit" | "low_eccentricity";

/** The first pericenter that is not in the train. */
export interface NextPericenter {
  readonly time: number;
  /** Whether it is inside the last stable orbit, whatever ended the train. */
  readonly plunges: boolean;
}

export interface Orbit {
  readonly spec: OrbitSpec;
  /** At least one; the first has time 0 and longitude 0. */
  readonly passages: readonly Passage[];
  readonly trajectory: Trajectory;
  readonly endReason: EndReason;
  /** It can cost an orbit's integration, so it is found when first asked for. */
  nextPericenter(): NextPericenter;
}

export const MIN_ECCENTRICITY = 0.1;

/** n = 2π/period */
export const meanMotion = (p: number, e: number): number => (((1 - e) * (1 + e)) / p) ** 1.5;

/** The smallest stable semi-latus rectum of a Schwarzschild geodesic. */
export const lastStableOrbit = (e: number): number => 2 * (3 + e);

/** ξ = atanh √(1 − e²) − √(1 − e²). The orbit's harmonic k falls as exp(−kξ), since R vanishes at the time iξ/n. */
export function harmonicDecay(e: number): number {
  const axisRatio = Math.sqrt((1 - e) * (1 + e));
  return Math.atanh(axisRatio) - axisRatio;
}
