import { InputError } from "../input-error.js";
import { nextApsis } from "./apsis.js";
import {
  type EndReason,
  lastStableOrbit,
  meanMotion,
  MIN_ECCENTRICITY,
  type Orbit,
  type OrbitSpec,
  type Passage,
} from "./elements.js";
import { apsisState, type State } from "./motion.js";
import { fittedPassage } from "./timing-fit.js";

/** Values suggested in an error are multiples of one over these. */
const SUGGESTIONS_PER_UNIT_P = 10;
const SUGGESTIONS_PER_UNIT_E = 200;

const isStable = ({ p, e }: Passage): boolean => p >= lastStableOrbit(e);

/** The pericenter passages of an orbit, until one no longer counts or `maxPassages` is reached. */
export function followOrbit(spec: OrbitSpec): Orbit {
  const first = firstPassage(spec);
  if (!isStable(first)) throw unstableOrbit(spec);
  if (first.e < MIN_ECCENTRICITY) throw lowEccentricity(spec, first);

  const advance = stepper(spec, first);
  const passages = [first];
  for (;;) {
    const next = advance(passages);
    const endReason = reasonToEnd(next, passages.length >= spec.maxPassages);
    if (endReason) return { spec, passages, endReason, nextPericenterTime: next.time, plunges: !isStable(next) };
    passages.push(next);
  }
}

function reasonToEnd(next: Passage, full: boolean): EndReason | undefined {
  if (full) return "max_passages";
  if (!isStable(next)) return "last_stable_orbit";
  return next.e < MIN_ECCENTRICITY ? "low_eccentricity" : undefined;
}

function firstPassage({ p, e, eta, reference }: OrbitSpec): Passage {
  const given = { time: 0, p, e, longitude: 0 };
  // Radiation reaction only shrinks p, so below the circular limit there is nothing to integrate.
  if (reference === "pericenter" || eta === 0 || p < lastStableOrbit(0) || e < MIN_ECCENTRICITY) return given;
  const { state } = nextApsis(apsisState(p, e, "apocenter"), "pericenter", eta, 1);
  return { ...passageAt(state), time: 0, longitude: 0 };
}

/** Returns the function that gives the passage after those found so far. */
function stepper({ eta, timing }: OrbitSpec, first: Passage): (passages: readonly Passage[]) => Passage {
  if (eta === 0) {
    const period = (2 * Math.PI) / meanMotion(first.p, first.e);
    return (passages) => ({ ...first, time: passages.length * period });
  }
  if (timing === "fit") return (passages) => fittedPassage(passages[passages.length - 1], eta);

  let pericenter = apsisState(first.p, first.e, "pericenter");
  return (passages) => {
    // Each orbit starts its own clock, so that its steps are not rounded to the precision of a late time.
    const apocenter = nextApsis({ ...pericenter, time: 0 }, "apocenter", eta, 1).state;
    const { state } = nextApsis(apocenter, "pericenter", eta, 1);
    pericenter = { ...state, phase: state.phase - 2 * Math.PI };
    return passageAt({ ...pericenter, time: passages[passages.length - 1].time + state.time });
  };
}

/** At a merger, which is no true pericenter, p is far below the last stable orbit and only the time is used. */
function passageAt({ time, radius, energy, momentum, phase }: State): Passage {
  return { time, p: momentum * momentum, e: Math.abs(1 + 2 * energy * radius), longitude: phase };
}

function unstableOrbit(spec: OrbitSpec): InputError {
  let count = Math.floor(Math.max(spec.p, lastStableOrbit(0)) * SUGGESTIONS_PER_UNIT_P);
  while (!isStable(firstPassage({ ...spec, p: count / SUGGESTIONS_PER_UNIT_P }))) count++;
  return new InputError(
    "unstable_orbit",
    "semi_latus_rectum",
    `The first pericenter is inside the last stable orbit, p = 2(3 + e). At this eccentricity, use a ` +
      `semi_latus_rectum of ${count / SUGGESTIONS_PER_UNIT_P} or more.`,
  );
}

function lowEccentricity(spec: OrbitSpec, first: Passage): InputError {
  let count = MIN_ECCENTRICITY * SUGGESTIONS_PER_UNIT_E;
  while (firstPassage({ ...spec, e: count / SUGGESTIONS_PER_UNIT_E }).e < MIN_ECCENTRICITY) count++;
  return new InputError(
    "low_eccentricity",
    "eccentricity",
    `The eccentricity at the first pericenter is ${Number(first.e.toPrecision(6))}, and a passage needs ` +
      `${MIN_ECCENTRICITY}. Use an eccentricity of ${count / SUGGESTIONS_PER_UNIT_E} or more.`,
  );
}
