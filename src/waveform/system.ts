import type { Mode } from "../mode/mode.js";
import type { Orbit } from "../orbit/elements.js";
import { followOrbit } from "../orbit/passages.js";
import type { NeutronStar, Role } from "../star/star.js";
import { MEGAPARSEC_SECONDS, SOLAR_MASS_SECONDS } from "../common/units.js";
import type { Source } from "./source.js";

export interface RingingStar extends Mode {
  readonly role: Role;
  /** K², which sets the amplitude. */
  readonly overlapSquared: number;
}

/** A source in units G = c = M = 1. This is the one place where masses, frequencies and distance are converted. */
export interface System {
  /** The total mass M in seconds. */
  readonly seconds: number;
  readonly distance: number;
  readonly eta: number;
  readonly stars: readonly RingingStar[];
  readonly orbit: Orbit;
}

function ringingStar(role: Role, star: NeutronStar, companionMass: number, seconds: number): RingingStar {
  const omega = 2 * Math.PI * star.frequency * seconds;
  const gamma = seconds / star.damping_time;
  // Either the static tide is exact, or the waves carry just the energy that the mode loses.
  const overlapSquared =
    star.coupling === "tidal_deformability" && star.tidal_deformability !== undefined
      ? (15 * star.tidal_deformability * (1 - companionMass) ** 5 * omega ** 2) / (4 * Math.PI)
      : (75 * gamma) / (4 * Math.PI * omega ** 4);
  return { role, omega, gamma, companionMass, overlapSquared };
}

export function buildSystem(source: Source): System {
  const { star, companion } = source;
  const total = star.mass + companion.mass;
  const seconds = total * SOLAR_MASS_SECONDS;
  const eta = (star.mass * companion.mass) / (total * total);
  const stars = [ringingStar("star", star, companion.mass / total, seconds)];
  if ("frequency" in companion) stars.push(ringingStar("companion", companion, star.mass / total, seconds));
  const orbit = followOrbit({
    p: source.semi_latus_rectum,
    e: source.eccentricity,
    eta: source.radiation_reaction ? eta : 0,
    reference: source.reference,
    timing: source.radiation_reaction ? source.timing : "integrated",
    maxPassages: source.max_passages,
  });
  return { seconds, distance: (source.distance * MEGAPARSEC_SECONDS) / seconds, eta, stars, orbit };
}

/** In seconds, if the train ends in a plunge. */
export function plungeTime({ orbit, seconds }: System): number | undefined {
  const { time, plunges } = orbit.nextPericenter();
  return plunges ? time * seconds : undefined;
}
