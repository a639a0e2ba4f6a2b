// Where the point masses are when the evolution starts: at the apocenter before the first passage, or on their way in.
import type { Dop853 } from "../../numerics/dop853.js";
import { findRoot } from "../../numerics/root.js";
import { checkTimeLimit } from "../../numerics/time-limit.js";
import { PR, R } from "./kernels/layout.js";
import { rateOf, type Dynamics } from "./motion.js";
import { orbitConstants, radialMomentum } from "./spacetime.js";
import { withZones } from "./zones.js";

export interface Problem {
  readonly p: number;
  readonly e: number;
  readonly reference: "pericenter" | "apocenter";
  readonly maxPassages: number;
  /** The longest time, before the first passage or after the last, that a window can ask for. */
  readonly horizon: number;
}

/** Work that is left, in steps of the integrator. */
export interface StepBudget {
  steps: number;
}

export interface InitialState {
  /** r, p_r, φ and j. */
  readonly state: Float64Array;
  /** Whether it is on the way in, earlier than any window, rather than at an apocenter. */
  readonly fromAfar: boolean;
}

/** The first and the longest step, in radians of `orbitalRate`. */
export const STEP_ANGLE = { first: 0.1, most: 0.4 };

/** An r that an orbit with this E² − 1 takes longer than `time` to fall from. It stands for infinity. */
const distantRadius = (excess: number, time: number): number =>
  Math.sqrt(Math.max(0, excess)) * time + Math.cbrt(4.5 * time * time);

/** Follows the point masses back in time from a pericenter. There is no answer if the budget runs out. */
function traceBack(
  steps: Dop853,
  pericenter: Float64Array,
  distant: number,
  budget: StepBudget,
): InitialState | undefined {
  steps.restart(pericenter);
  steps.nextLength = -STEP_ANGLE.first / rateOf(pericenter);
  while (budget.steps-- > 0) {
    if (budget.steps % 64 === 0) checkTimeLimit();
    steps.nextLength = Math.max(steps.nextLength, -STEP_ANGLE.most / rateOf(steps.start));
    if (!steps.tryStep()) continue;
    if (steps.end[R] > distant) return { state: steps.end.slice(), fromAfar: true };
    if (steps.start[PR] < 0 && steps.end[PR] >= 0) {
      const apocenter = steps.stateAt(findRoot((x) => steps.stateAt(x)[PR], 0, 1, 1e-12)).slice();
      apocenter[PR] = 0;
      return { state: apocenter, fromAfar: false };
    }
    steps.moveOn();
  }
  return undefined;
}

/** An orbit from afar starts about `horizon` before its pericenter. */
export function startingOrbit(dynamics: Dynamics, problem: Problem, budget: StepBudget): InitialState | undefined {
  const { p, e, reference, horizon } = problem;
  const constants = orbitConstants(dynamics, p, e);
  const excess = constants.eLessOne * (2 + constants.eLessOne);
  if (reference === "pericenter" && dynamics.radiationReaction) {
    // Before it radiated, the orbit had more energy: at most about this much.
    const distant = distantRadius(excess + 100 * dynamics.eta * ((1 + e) / p) ** 3.5, horizon);
    const pericenter = Float64Array.of(p / (1 + e), 0, 0, constants.j);
    return withZones({ ...dynamics, stars: [] }, ({ farSteps }) => traceBack(farSteps, pericenter, distant, budget));
  }
  const distant = distantRadius(excess, horizon);
  if ((1 - e) * distant > p) return { state: Float64Array.of(p / (1 - e), 0, 0, constants.j), fromAfar: false };
  const inward = -radialMomentum(dynamics, distant, constants);
  return { state: Float64Array.of(distant, inward, 0, constants.j), fromAfar: true };
}
