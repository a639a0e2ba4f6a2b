import { PAPER_EXAMPLE } from "../../../openapi/schemas/source.js";
import * as library from "../../../src/index.js";
import { solveOrRefuse } from "../../../src/models/relativistic/refusals.js";
import { spacetimeOf } from "../../../src/models/relativistic/spacetime.js";
import { relativisticBinary } from "../../../src/models/relativistic/tail.js";
import { noise } from "../../numerics/support.js";

export const PAPER = { ...PAPER_EXAMPLE, model: "relativistic" };
export const TWO_STARS = {
  ...PAPER,
  companion: { mass: 1.4, frequency: 1950, damping_time: 0.2 },
  semi_latus_rectum: 18,
};

export const withSpin = (spin, mass = 10) => ({ ...PAPER, companion: { mass, spin } });

/** The relative difference of a value from what is expected. */
export const off = (value, expected) => Math.abs(value / expected - 1);

/** The dynamics of a request, in units of its total mass. */
export const dynamicsOf = (request) => {
  const binary = relativisticBinary(library.passages(request).parameters);
  return { ...spacetimeOf(binary), stars: binary.stars };
};

export const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** A solution in units of the total mass, which can have what no request can: no mass ratio, or no damping. */
export const follow = (dynamics, problem) =>
  solveOrRefuse(
    { kerr: 0, starMass: 0, radiationReaction: false, backReaction: true, ...dynamics },
    {
      reference: "apocenter",
      horizon: 1e11,
      ...problem,
    },
  );

export function randomness(seed) {
  const numbers = noise(50_000, seed);
  let next = 0;
  const between = (low, high) => low + ((high - low) * (1 + numbers[next++])) / 2;
  return {
    between,
    spread: (low, high) => low * (high / low) ** between(0, 1),
    pick: (...choices) => choices[Math.floor(between(0, choices.length))],
  };
}
