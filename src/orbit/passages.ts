// The pericenter passages of the paper's orbit. A passage counts while p ≥ 2(3 + e) and e ≥ 0.1.
import { InputError } from "../common/input-error.js";
import { OrbitSizeError } from "../common/orbit-size-error.js";
import { lastStableOrbit, meanMotion, MIN_ECCENTRICITY, type OrbitSpec, type PericenterElements } from "./elements.js";
import { fittedPassage } from "./fit.js";
import { Trajectory } from "./trajectory.js";

/** A train of passages, and the orbit between them. */
export interface Orbit {
  readonly spec: OrbitSpec;
  /** There is at least one passage, and the first has time 0 and longitude 0. */
  readonly passages: readonly PericenterElements[];
  readonly trajectory: Trajectory;
  readonly endReason: "max_passages" | "last_stable_orbit" | "low_eccentricity";
  /**
   * The first pericenter that is not in the train, and whether it is inside the last stable orbit, whatever ended the
   * train. It can cost an orbit's integration, so it is found when first asked for.
   */
  nextPericenter(): { readonly time: number; readonly plunges: boolean };
}

const isStable = ({ p, e }: { p: number; e: number }): boolean => p >= lastStableOrbit(e);

/** Elements that are already unstable at apocenter are returned as they are, and the caller refuses them. */
function firstPassage({ p, e, eta, reference }: OrbitSpec, trajectory: Trajectory): PericenterElements {
  const isGiven = reference === "pericenter" || eta === 0 || !isStable({ p, e });
  return isGiven ? { time: 0, p, e, longitude: 0 } : trajectory.fromApocenter(p, e);
}

/** The refusal of an unstable first passage. It searches for a p that would work. */
function unstableOrbit(spec: OrbitSpec): InputError {
  let p = Math.ceil(lastStableOrbit(spec.e) * 1000) / 1000;
  if (!isStable({ p, e: spec.e })) p += 0.001;
  while (!isStable(firstPassage({ ...spec, p }, new Trajectory(spec)))) p += 0.05;
  const explain = (size: string): string =>
    `The first pericenter is inside the last stable orbit, p = 2(3 + e). A ${size} or more would work.`;
  return new OrbitSizeError("unstable_orbit", Number(p.toFixed(3)), explain);
}

function tooRound({ e }: PericenterElements): InputError {
  const message = `The eccentricity falls to ${e.toPrecision(3)} by the first pericenter, where it must be ${MIN_ECCENTRICITY} or more. Give a higher one, or use the reference pericenter.`;
  return new InputError("low_eccentricity", "eccentricity", message);
}

function nextPassage(
  passages: readonly PericenterElements[],
  spec: OrbitSpec,
  trajectory: Trajectory,
): PericenterElements {
  const count = passages.length;
  const last = passages[count - 1];
  if (spec.eta === 0) return { ...last, time: (count * 2 * Math.PI) / meanMotion(last.p, last.e) };
  if (spec.timing === "fit") return fittedPassage(last, spec.eta);
  return count < spec.maxPassages ? trajectory.nextPassage(last, count - 1) : trajectory.roughNextPassage(last);
}

/** Finds the pericenter passages, for as long as the orbit is stable and eccentric. */
export function followOrbit(spec: OrbitSpec): Orbit {
  const trajectory = new Trajectory(spec);
  const passages = [firstPassage(spec, trajectory)];
  if (!isStable(passages[0])) throw unstableOrbit(spec);
  if (passages[0].e < MIN_ECCENTRICITY) throw tooRound(passages[0]);
  const ended = (endReason: Orbit["endReason"], next?: PericenterElements): Orbit => ({
    spec,
    passages,
    trajectory,
    endReason,
    nextPericenter() {
      next ??= nextPassage(passages, spec, trajectory);
      return { time: next.time, plunges: !isStable(next) };
    },
  });
  while (passages.length < spec.maxPassages) {
    const next = nextPassage(passages, spec, trajectory);
    if (!isStable(next)) return ended("last_stable_orbit", next);
    if (next.e < MIN_ECCENTRICITY) return ended("low_eccentricity", next);
    passages.push(next);
  }
  return ended("max_passages");
}
