// A relativistic orbit on which the tide acts, seen with the light's travel time from the moving star. It is this
// project's own assembly of known parts; docs/relativistic.md says what it has been checked against.
//   spacetime, motion, and the kernels         the equations
//   solve, start, propagator, zones            their solution, which a track records
//   tail, observer, multipoles, samples        what arrives, and when
import { MAX_SECONDS } from "../../common/limits.js";
import { MIN_ECCENTRICITY } from "../../orbit/elements.js";
import { toBinary, type Binary } from "../binary.js";
import { expectedTrain } from "../expected-train.js";
import type { Evolution, Model, Source } from "../model.js";
import { evolutionOf, type RelativisticEvolution } from "./evolution.js";
import type { Dynamics } from "./motion.js";
import { solveOrRefuse } from "./refusals.js";
import { solve } from "./solve.js";
import { spacetimeOf } from "./spacetime.js";
import type { Problem } from "./start.js";
import { relativisticBinary } from "./tail.js";

/** A window starts within MAX_SECONDS of t = 0 and lasts at most as long. The rest is for the light's travel time. */
const HORIZON_SECONDS = 8 * MAX_SECONDS;
/** Steps on the way in and in a passage. Of random neutron stars, nine in ten take fewer, and none twice as many. */
const STEPS = { start: 150, passage: 160 };
/** The cost of a step and of a sample, for one star. A sample takes 0.03 µs far from the companion, and 1 µs near it. */
const MICROSECONDS = { step: 1.7, sample: 0.1 };

const dynamicsOf = (source: Source, binary: Binary): Dynamics => ({
  ...spacetimeOf(binary),
  stars: binary.stars,
  radiationReaction: source.radiation_reaction,
  backReaction: source.back_reaction !== false,
});

const problemOf = (source: Source, { secondsPerMass }: Binary): Problem => ({
  p: source.semi_latus_rectum,
  e: source.eccentricity,
  reference: source.reference,
  maxPassages: source.max_passages,
  horizon: HORIZON_SECONDS / secondsPerMass,
});

/** The slower star sets how long the near zone lasts, and the faster one how short its steps are. */
export function expectedSteps(passages: number, { stars }: Binary): number {
  const frequencies = stars.map(({ omega }) => omega);
  return STEPS.start + (passages * STEPS.passage * Math.max(...frequencies)) / Math.min(...frequencies);
}

function cost(source: Source, samples: number): number {
  const binary = toBinary(source);
  const steps = expectedSteps(expectedTrain(source).passages, binary);
  return binary.stars.length * (steps * MICROSECONDS.step + samples * MICROSECONDS.sample);
}

function evolve(source: Source): Evolution {
  const binary = relativisticBinary(source);
  return evolutionOf(source, binary, solveOrRefuse(dynamicsOf(source, binary), problemOf(source, binary)));
}

/** The evolution, or only the code of its refusal. That spares the search for a p that works. */
export function evolveOrCode(source: Source): RelativisticEvolution | string {
  const binary = relativisticBinary(source);
  const solution = solve(dynamicsOf(source, binary), problemOf(source, binary));
  return "code" in solution ? solution.code : evolutionOf(source, binary, solution);
}

export const relativistic: Model = {
  label: "relativistic",
  summary:
    "a relativistic orbit, bound or not, with the tide's pull on it, a black hole's spin and the light's travel time",
  options: ["back_reaction", "light_delay"],
  defaults: { back_reaction: true, light_delay: true },
  eccentricity: { min: MIN_ECCENTRICITY, max: 10 },
  takesSpin: true,
  cost,
  evolve,
};
