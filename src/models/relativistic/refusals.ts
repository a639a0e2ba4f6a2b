// Runs the model, or says why it cannot be run and what would work. A p that is said to work has been tried.
import { InputError } from "../../common/input-error.js";
import { MAX_SEMI_LATUS_RECTUM } from "../../common/limits.js";
import { isPericenter, orbitConstants } from "./elements.js";
import { endRadius, Journey, type Outcome } from "./journey.js";
import type { Dynamics } from "./motion.js";
import { startingOrbit, type Budget, type InitialOrbit } from "./start.js";
import type { Zones } from "./zones.js";

/** Steps of the integrator in one evolution: about two seconds of work, or 2,500 passages like the paper's. */
export const MAX_STEPS = 400_000;
/** The radiation force was not fitted or checked on faster orbits. */
const MAX_EFFECTIVE_ENERGY = 1.25;
/** With a larger relative error in its adiabatic tide, a star has no state that could be called free of ringing. */
const MAX_START_UNCERTAINTY = 0.3;
/** The search for a p that works stops when it has the edge to within this fraction. */
const SEARCH_PRECISION = 0.005;

export interface Plan extends InitialOrbit {
  readonly maxPassages: number;
  /** The longest time, before the first passage or after the last, that a window can ask for. */
  readonly horizon: number;
}

export interface Run {
  readonly journey: Journey;
  readonly endReason: Exclude<Outcome, "runaway" | "too_long">;
}

export interface Failure {
  readonly code: string;
  readonly reason: string;
  /** Passages that were followed in full before it. */
  readonly completed?: number;
}

const unstable = (reason: string): Failure => ({ code: "unstable_orbit", reason });
const TOO_LONG = {
  code: "evolution_too_long",
  reason: `The evolution takes more than the limit of ${MAX_STEPS} steps.`,
};
const RUNAWAY = {
  code: "tide_too_strong",
  reason: "The tide is so strong that it overwhelms the orbit.",
};

/** What is wrong with p and e, as far as that shows without an evolution. */
export function checkElements(dynamics: Pick<Dynamics, "eta" | "stars">, { p, e }: InitialOrbit): Failure | undefined {
  const pericenter = p / (1 + e);
  const closest = endRadius(dynamics);
  if (!(pericenter > closest)) {
    return unstable(
      `The pericenter, p/(1 + e) = ${pericenter.toPrecision(4)}, must be beyond r = ${closest.toPrecision(4)}, where the binary plunges or a star is disrupted.`,
    );
  }
  const { excess, j } = orbitConstants(p, e, dynamics.eta);
  if (!Number.isFinite(j) || !isPericenter(pericenter, j, dynamics.eta)) {
    return unstable("No orbit has its pericenter at p/(1 + e): point masses that come so close plunge.");
  }
  const energy = Math.sqrt(1 + excess);
  if (energy <= MAX_EFFECTIVE_ENERGY) return undefined;
  const reason = `The orbit is too fast: its effective energy is ${energy.toPrecision(4)}, and the limit is ${MAX_EFFECTIVE_ENERGY}.`;
  return { code: "orbit_too_fast", reason };
}

export function attempt(zones: Zones, plan: Plan, budget: Budget = { steps: MAX_STEPS }): Run | Failure {
  const failure = checkElements(zones.dynamics, plan);
  if (failure) return failure;
  const start = startingOrbit(zones.dynamics, plan, plan.horizon, budget);
  if (!start) return TOO_LONG;
  const journey = new Journey(zones, start);
  if (!(journey.startUncertainty < MAX_START_UNCERTAINTY)) {
    return {
      code: "not_adiabatic",
      reason: "The orbit is so tight that a star cannot follow the tide even at apocenter.",
    };
  }
  const endReason = journey.follow(plan.maxPassages, plan.horizon, budget);
  const { completed, pericenters } = journey;
  if (endReason === "too_long") return { ...TOO_LONG, completed };
  if (endReason === "runaway") return { ...RUNAWAY, completed };
  // The tide's series can fail on an orbit that the tide itself has bent sharply.
  const unmeasurable = pericenters.findIndex(({ energies }) => !energies.every(Number.isFinite));
  if (unmeasurable >= 0) return { ...RUNAWAY, completed: unmeasurable };
  if (pericenters.length > 0) return { journey, endReason };
  return unstable(`The binary ends in a ${endReason} before its first pericenter.`);
}

/** A p above the plan's with which the first passage is completed, near the least such. All trials share one budget. */
function workingSemiLatusRectum(zones: Zones, plan: Plan): number | undefined {
  const budget = { steps: MAX_STEPS };
  const works = (p: number): boolean => "journey" in attempt(zones, { ...plan, p, maxPassages: 1 }, budget);
  const rounded = (p: number): number => Math.min(MAX_SEMI_LATUS_RECTUM, Number(p.toPrecision(4)));
  let fails = Math.max(plan.p, endRadius(zones.dynamics) * (1 + plan.e));
  let found = rounded(1.5 * fails);
  while (!works(found)) {
    if (found === MAX_SEMI_LATUS_RECTUM) return undefined;
    [fails, found] = [found, rounded(2 * found)];
  }
  while (found > fails * (1 + SEARCH_PRECISION)) {
    const middle = rounded((fails + found) / 2);
    if (works(middle)) found = middle;
    else fails = middle;
  }
  return found;
}

export function runOrRefuse(zones: Zones, plan: Plan): Run {
  const result = attempt(zones, plan);
  if ("journey" in result) return result;
  const { code, reason, completed } = result;
  if (completed) {
    throw new InputError(code, "max_passages", `${reason} A max_passages of ${completed} or fewer would work.`);
  }
  const p = workingSemiLatusRectum(zones, plan);
  if (p === undefined) {
    const remedy = `No semi_latus_rectum up to ${MAX_SEMI_LATUS_RECTUM} was found to work. Give modes more like a neutron star's: 1 to 3 kHz, with a damping_time of 0.1 to 0.5 s.`;
    throw new InputError(code, "semi_latus_rectum", `${reason} ${remedy}`);
  }
  const whole = plan.maxPassages > 1 && attempt(zones, { ...plan, p });
  const subject = whole && "code" in whole ? `With a max_passages of ${whole.completed ?? 1} or fewer, a` : "A";
  throw new InputError(code, "semi_latus_rectum", `${reason} ${subject} semi_latus_rectum of ${p} would work.`);
}
