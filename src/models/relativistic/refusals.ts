// Turns a failure to solve into a refusal that says what would work. A p that is said to work has been tried.
import { InputError } from "../../common/input-error.js";
import { MAX_SEMI_LATUS_RECTUM } from "../../common/limits.js";
import { OrbitSizeError } from "../../common/orbit-size-error.js";
import type { Dynamics } from "./motion.js";
import { solve, MAX_STEPS, type Solution } from "./solve.js";
import { endOfOrbit } from "./spacetime.js";
import type { Problem } from "./start.js";

/** The search for a p that works stops when it has the edge to within this fraction. */
const SEARCH_PRECISION = 0.005;

/** A p above the problem's with which the first passage is completed, near the least such. All trials share one budget. */
function workingSemiLatusRectum(dynamics: Dynamics, problem: Problem): number | undefined {
  const budget = { steps: MAX_STEPS };
  const works = (p: number): boolean => "track" in solve(dynamics, { ...problem, p, maxPassages: 1 }, budget);
  const rounded = (p: number): number => Math.min(MAX_SEMI_LATUS_RECTUM, Number(p.toPrecision(4)));
  let fails = Math.max(problem.p, endOfOrbit(dynamics).radius * (1 + problem.e));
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

export function solveOrRefuse(dynamics: Dynamics, problem: Problem): Solution {
  const result = solve(dynamics, problem);
  if ("track" in result) return result;
  const { code, reason, completed } = result;
  if (completed) {
    throw new InputError(code, "max_passages", `${reason} A max_passages of ${completed} or fewer would work.`);
  }
  const p = workingSemiLatusRectum(dynamics, problem);
  if (p === undefined) {
    const remedy = `No semi_latus_rectum up to ${MAX_SEMI_LATUS_RECTUM} was found to work. Give modes more like a neutron star's: 1 to 3 kHz, with a damping_time of 0.1 to 0.5 s.`;
    throw new InputError(code, "semi_latus_rectum", `${reason} ${remedy}`);
  }
  const whole = problem.maxPassages > 1 && solve(dynamics, { ...problem, p });
  const subject = whole && "code" in whole ? `With a max_passages of ${whole.completed ?? 1} or fewer, a` : "A";
  throw new OrbitSizeError(code, p, (size) => `${reason} ${subject} ${size} would work.`);
}
