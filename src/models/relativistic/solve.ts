// Solves the model's equations for one binary, or gives the reason why they cannot be solved.
import type { ErrorCode } from "../../common/codes.js";
import type { Dynamics } from "./motion.js";
import { Propagator, type Outcome } from "./propagator.js";
import { elementsAt, endOfOrbit, orbitConstants } from "./spacetime.js";
import { startingOrbit, type Problem, type StepBudget } from "./start.js";
import { withZones } from "./zones.js";

/** Steps of the integrator in one evolution: about a second of work, or 2,500 passages like the paper's. */
export const MAX_STEPS = 400_000;
/** The radiation force was not fitted or checked on faster orbits. */
const MAX_EFFECTIVE_ENERGY = 1.25;
/** With a larger relative error in its adiabatic tide, a star has no state that could be called free of ringing. */
const MAX_START_UNCERTAINTY = 0.3;

/** A solved binary. It is plain data, from which samples are computed. */
export interface Solution extends Pick<
  Propagator,
  "track" | "pericenters" | "fromAfar" | "endless" | "startUncertainty"
> {
  readonly dynamics: Dynamics;
  readonly endReason: Exclude<Outcome, "runaway" | "too_long">;
}

export interface Failure {
  readonly code: ErrorCode;
  readonly reason: string;
  /** The number of passages that were followed in full before the failure. */
  readonly completed?: number;
}

const unstable = (reason: string): Failure => ({ code: "unstable_orbit", reason });
const TOO_LONG: Failure = {
  code: "evolution_too_long",
  reason: `The evolution takes more than the limit of ${MAX_STEPS} steps.`,
};
const RUNAWAY: Failure = {
  code: "tide_too_strong",
  reason: "The tide is so strong that it overwhelms the orbit.",
};

/** What is wrong with p and e, as far as that shows without an evolution. */
function checkElements(dynamics: Dynamics, { p, e }: Problem): Failure | undefined {
  const pericenter = p / (1 + e);
  const closest = endOfOrbit(dynamics).radius;
  if (!(pericenter > closest)) {
    return unstable(
      `The pericenter, p/(1 + e) = ${pericenter.toPrecision(4)}, must be beyond r = ${closest.toPrecision(4)}, where the binary plunges or a star is disrupted.`,
    );
  }
  const { eLessOne, j } = orbitConstants(dynamics, p, e);
  const actual = elementsAt(dynamics, pericenter, j);
  if (!(j > 0 && actual.e > 0)) {
    return unstable("No orbit has its pericenter at p/(1 + e): point masses that come so close plunge.");
  }
  if (actual.e < e - 1e-6) {
    return unstable("No orbit has this p and e: a barrier of the potential lies between its two turning points.");
  }
  const energy = 1 + eLessOne;
  if (energy <= MAX_EFFECTIVE_ENERGY) return undefined;
  const reason = `The orbit is too fast: its effective energy is ${energy.toPrecision(4)}, and the limit is ${MAX_EFFECTIVE_ENERGY}.`;
  return { code: "orbit_too_fast", reason };
}

/** Follows the binary to its end. Steps are taken from `budget`, which several calls may share. */
export function solve(dynamics: Dynamics, problem: Problem, budget = { steps: MAX_STEPS }): Solution | Failure {
  const failure = checkElements(dynamics, problem);
  if (failure) return failure;
  const start = startingOrbit(dynamics, problem, budget);
  if (!start) return TOO_LONG;
  return withZones(dynamics, (zones) => follow(new Propagator(zones, start), problem, budget));
}

function follow(propagator: Propagator, problem: Problem, budget: StepBudget): Solution | Failure {
  if (!(propagator.startUncertainty < MAX_START_UNCERTAINTY)) {
    return {
      code: "not_adiabatic",
      reason: "The orbit is so tight that a star cannot follow the tide even at apocenter.",
    };
  }
  const endReason = propagator.follow(problem, budget);
  const { completed, pericenters, track, fromAfar, endless, startUncertainty } = propagator;
  if (endReason === "too_long") return { ...TOO_LONG, completed };
  if (endReason === "runaway") return { ...RUNAWAY, completed };
  // The tide's series can fail on an orbit that the tide itself has bent sharply.
  const unmeasurable = pericenters.findIndex(({ energies }) => !energies.every(Number.isFinite));
  if (unmeasurable >= 0) return { ...RUNAWAY, completed: unmeasurable };
  if (pericenters.length === 0) return unstable(`The binary ends in a ${endReason} before its first pericenter.`);
  return { dynamics: propagator.zones.dynamics, track, pericenters, fromAfar, endless, startUncertainty, endReason };
}
