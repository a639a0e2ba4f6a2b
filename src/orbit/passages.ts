import { InputError } from "../common/input-error.js";
import { followTo, ROUGH_TIMING, TIMING, type OrbitState } from "./arc.js";
import {
  lastStableOrbit,
  meanMotion,
  MIN_ECCENTRICITY,
  type EndReason,
  type Orbit,
  type OrbitSpec,
  type Passage,
} from "./elements.js";
import { fittedPassage } from "./fit.js";

export const atPericenter = ({ time, p, e, longitude }: Passage): OrbitState => ({
  time,
  p,
  oneMinusE: 1 - e,
  longitude,
  anomaly: 0,
});

const isStable = ({ p, e }: { p: number; e: number }): boolean => p >= lastStableOrbit(e);

function fromApocenter(p: number, e: number, eta: number): Passage {
  const state = followTo({ time: 0, p, oneMinusE: 1 - e, longitude: 0, anomaly: -Math.PI }, 0, eta);
  return { time: 0, p: state.p, e: 1 - state.oneMinusE, longitude: 0 };
}

function firstPassage({ p, e, eta, reference }: OrbitSpec): Passage {
  const given = reference === "pericenter" || eta === 0;
  const first = given || !isStable({ p, e }) ? { time: 0, p, e, longitude: 0 } : fromApocenter(p, e, eta);
  if (!isStable(first)) {
    let works = Math.ceil(lastStableOrbit(e) * 1000) / 1000;
    if (!isStable({ p: works, e })) works += 0.001;
    while (!given && !isStable(fromApocenter(works, e, eta))) works += 0.05;
    const message = `The first pericenter is inside the last stable orbit, p = 2(3 + e). A semi_latus_rectum of ${works.toFixed(3)} or more would work.`;
    throw new InputError("unstable_orbit", "semi_latus_rectum", message);
  }
  if (first.e >= MIN_ECCENTRICITY) return first;
  const message = `The eccentricity falls to ${first.e.toPrecision(3)} by the first pericenter, where it must be ${MIN_ECCENTRICITY} or more. Give a higher one, or use the reference pericenter.`;
  throw new InputError("low_eccentricity", "eccentricity", message);
}

function nextPassage(last: Passage, count: number, { eta, timing, maxPassages }: OrbitSpec): Passage {
  if (eta === 0) return { ...last, time: (count * 2 * Math.PI) / meanMotion(last.p, last.e) };
  if (timing === "fit") return fittedPassage(last, eta);
  const { time, p, oneMinusE, longitude } = followTo(
    atPericenter(last),
    2 * Math.PI,
    eta,
    count < maxPassages ? TIMING : ROUGH_TIMING,
  );
  return { time, p, e: 1 - oneMinusE, longitude };
}

/** The pericenter passages, for as long as the orbit is stable and eccentric. */
export function followOrbit(spec: OrbitSpec): Orbit {
  const passages = [firstPassage(spec)];
  const following = (): Passage => nextPassage(passages[passages.length - 1], passages.length, spec);
  const ended = (endReason: EndReason, next?: Passage): Orbit => ({
    spec,
    passages,
    endReason,
    nextPericenter() {
      next ??= following();
      return { time: next.time, plunges: !isStable(next) };
    },
  });
  while (passages.length < spec.maxPassages) {
    const next = following();
    if (!isStable(next)) return ended("last_stable_orbit", next);
    if (next.e < MIN_ECCENTRICITY) return ended("low_eccentricity", next);
    passages.push(next);
  }
  return ended("max_passages");
}
