/** The osculating elements at one pericenter, in units G = c = M = 1. */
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
  readonly endReason: EndReason;
  /** It can cost an orbit's integration, so it is found when first asked for. */
  nextPericenter(): NextPericenter;
}

export const MIN_ECCENTRICITY = 0.1;

export const meanMotion = (p: number, e: number): number => (((1 - e) * (1 + e)) / p) ** 1.5;

/** The smallest stable semi-latus rectum of a Schwarzschild geodesic. */
export const lastStableOrbit = (e: number): number => 2 * (3 + e);
