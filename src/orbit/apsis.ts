import { convergenceRadius, expand, motion, ORDER, type State, stateAt } from "./motion.js";

/** The step as a share of the radius of convergence of R⁻³. */
const STEP_SHARE = 0.24;
/** In local dynamical times; short enough that a step cannot hold two apsides. */
const MAX_STEP = 0.8;
/** An orbit that falls this far without turning has merged. */
const MERGER_RADIUS = 2;
/** Kinetic over potential energy beyond which radiation reaction can no longer bind the orbit. */
const ESCAPE_ENERGY_RATIO = 10;
/** Far beyond the apocenter of any eccentricity that a double can tell from 1. */
const ESCAPE_RADIUS = 1e25;
const ROOT_TOLERANCE = 1e-15;
const MAX_ROOT_ITERATIONS = 60;

export interface Arrival {
  readonly outcome: "apsis" | "merger" | "escape";
  readonly state: State;
}

/** Follows the orbit from one apsis to the other, forwards (1) or backwards (−1) in time. */
export function nextApsis(from: State, target: "pericenter" | "apocenter", eta: number, direction: 1 | -1): Arrival {
  const radialSign = target === "apocenter" ? direction : -direction;
  const { inverseCube } = motion;
  let state = from;
  for (;;) {
    expand(state, eta, "sundman");
    const reach = convergenceRadius(inverseCube[0], inverseCube[ORDER - 1], inverseCube[ORDER]);
    const step = direction * Math.min(STEP_SHARE * reach, MAX_STEP);
    state = stateAt(step);
    if (state.radial * radialSign <= 0) return { outcome: "apsis", state: stateAt(turningPoint(step, radialSign)) };
    if (!(state.radius > MERGER_RADIUS)) return { outcome: "merger", state };
    if (state.energy * state.radius > ESCAPE_ENERGY_RATIO || state.radius > ESCAPE_RADIUS) {
      return { outcome: "escape", state };
    }
  }
}

/** The zero of σ within the step, by Newton's method kept inside a bracket. */
function turningPoint(step: number, signBefore: number): number {
  let before = 0;
  let after = step;
  let x = step / 2;
  for (let iteration = 0; iteration < MAX_ROOT_ITERATIONS; iteration++) {
    let value = 0;
    let slope = 0;
    for (let k = ORDER; k >= 0; k--) {
      slope = slope * x + value;
      value = value * x + motion.radial[k];
    }
    const next = x - value / slope;
    if (Math.abs(next - x) < ROOT_TOLERANCE) return next;
    if (value * signBefore > 0) before = x;
    else after = x;
    x = (next - before) * (next - after) < 0 ? next : (before + after) / 2;
  }
  return x;
}
