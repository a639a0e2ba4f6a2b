// The orbit between its passages, in legs: the approach to the first pericenter, one from each pericenter to the next,
// and the departure to the last apocenter. A leg is integrated when first needed, and then serves the passages and every
// star, component and observer. Arcs lengthen with distance, so a quiet stretch costs only its logarithm.
import type { TimeSpan } from "../common/time-span.js";
import { followArcs, arrivalOf, type Arcs, type Integration, type OrbitState, type Resolution } from "./arc.js";
import type { OrbitSpec, PericenterElements } from "./elements.js";
import { ARC_DURATION, ARC_LENGTH, ARC_START } from "./kernels/layout.js";

/** Standard arcs give times to about 1e-13 of a period, and make the tide a polynomial in time to about 1e-10. */
const STANDARD: Resolution = { widest: 0.42, fraction: 0.21, tolerance: 1e-13 };
/** Half as many arcs give times to about 1e-12 of a period, but are too long to be sampled. */
const TIMING: Resolution = { widest: 1, fraction: 0.4, tolerance: 1e-13 };
/** Rough arcs give times to 1e-4 of a period, which is enough to bound a window. */
const ROUGH: Resolution = { widest: Math.PI, fraction: 0.9, tolerance: 1e-5 };
/** Beyond R = 10p the tide of a capture is adiabatic. */
const FAR_P_OVER_R = 0.1;
/** A trajectory keeps 8 MiB of arcs, about 450 orbits like the paper's, and integrates later ones again at need. */
const MAX_KEPT_DOUBLES = 2 ** 20;

export interface Leg {
  /** The arcs are in order of time. Their times count from `origin`, and their angles from `longitude`. */
  readonly records: Float64Array;
  readonly origin: number;
  readonly longitude: number;
  /** The leg ends at exactly the time at which the next one starts. */
  readonly end: number;
}

const atPericenter = ({ p, e }: PericenterElements): OrbitState => ({
  time: 0,
  p,
  oneMinusE: 1 - e,
  longitude: 0,
  anomaly: 0,
});

const firstPassageAt = ({ p, oneMinusE }: OrbitState): PericenterElements => ({
  time: 0,
  p,
  e: 1 - oneMinusE,
  longitude: 0,
});

const passageAfter = (last: PericenterElements, { time, p, oneMinusE, longitude }: OrbitState): PericenterElements => ({
  time: last.time + time,
  p,
  e: 1 - oneMinusE,
  longitude: last.longitude + longitude,
});

const isFarAndUnbound = ({ oneMinusE, anomaly }: OrbitState): boolean =>
  oneMinusE <= 0 && 1 + (1 - oneMinusE) * Math.cos(anomaly) < FAR_P_OVER_R;

/** The way in to the first pericenter. */
interface Approach {
  readonly leg: Leg;
  /** The state at which the leg starts, if that is far out on an unbound orbit and not at an apocenter. */
  readonly capture?: OrbitState;
}

export class Trajectory {
  private approach?: Approach;
  private departure?: Arcs;
  /** Whole orbits are kept under the number of the passage at which they begin. */
  private readonly kept: Arcs[] = [];
  private keptDoubles = 0;

  constructor(private readonly spec: Pick<OrbitSpec, "eta" | "refinement" | "passagesOnly">) {}

  /** An integration whose arcs are fine enough to be sampled. */
  private upTo(target: number, stopsAt?: Integration["stopsAt"]): Integration {
    const { eta, refinement = 1 } = this.spec;
    const [widest, fraction] = [STANDARD.widest / refinement, STANDARD.fraction / refinement];
    return { target, eta, stopsAt, resolution: { widest, fraction, tolerance: STANDARD.tolerance / refinement ** 4 } };
  }

  /** Integrates on to the next pericenter, and keeps no arcs. */
  private pericenterAfter(state: OrbitState, resolution: Resolution): OrbitState {
    return arrivalOf(state, { target: state.anomaly < 0 ? 0 : 2 * Math.PI, eta: this.spec.eta, resolution });
  }

  /** The first passage of an orbit with these elements at apocenter. The way there becomes the approach. */
  fromApocenter(p: number, e: number): PericenterElements {
    const apocenter = { time: 0, p, oneMinusE: 1 - e, longitude: 0, anomaly: -Math.PI };
    if (this.spec.passagesOnly) return firstPassageAt(this.pericenterAfter(apocenter, TIMING));
    const { records, arrival } = followArcs(apocenter, this.upTo(0));
    // Times are summed from the pericenter back, so that those near it keep their digits however long the orbit is.
    for (let at = records.length - ARC_LENGTH, time = 0; at >= 0; at -= ARC_LENGTH) {
      records[at + ARC_START] = time -= records[at + ARC_DURATION];
    }
    this.approach = { leg: { records, origin: 0, longitude: -arrival.longitude, end: 0 } };
    return firstPassageAt(arrival);
  }

  /** The pericenter after passage number `index`. */
  nextPassage(passage: PericenterElements, index: number): PericenterElements {
    const isKept = !this.spec.passagesOnly && index <= this.kept.length;
    const arrival = isKept
      ? this.wholeOrbit(passage, index).arrival
      : this.pericenterAfter(atPericenter(passage), TIMING);
    return passageAfter(passage, arrival);
  }

  /** The pericenter after the last passage, which is not in the train and so needs less precision. */
  roughNextPassage(passage: PericenterElements): PericenterElements {
    return passageAfter(passage, this.pericenterAfter(atPericenter(passage), ROUGH));
  }

  private wholeOrbit(passage: PericenterElements, index: number): Arcs {
    // All orbits are alike without radiation reaction.
    const slot = this.spec.eta === 0 ? 0 : index;
    if (slot < this.kept.length) return this.kept[slot];
    const arcs = followArcs(atPericenter(passage), this.upTo(2 * Math.PI));
    if (slot === this.kept.length && this.keptDoubles + arcs.records.length <= MAX_KEPT_DOUBLES) {
      this.kept.push(arcs);
      this.keptDoubles += arcs.records.length;
    }
    return arcs;
  }

  private approachTo(first: PericenterElements): Approach {
    if (this.approach) return this.approach;
    const { records, arrival } = followArcs(atPericenter(first), this.upTo(-Math.PI, isFarAndUnbound));
    const leg = { records, origin: 0, longitude: 0, end: 0 };
    return (this.approach = { leg, capture: arrival.oneMinusE > 0 ? undefined : arrival });
  }

  /** The time of the apocenter before the first passage. It is −∞ for a capture. */
  firstApocenter(passages: readonly PericenterElements[]): number {
    const { leg, capture } = this.approachTo(passages[0]);
    return capture ? -Infinity : leg.records[ARC_START];
  }

  /** The leg from the last passage to the apocenter after it. */
  lastLeg(passages: readonly PericenterElements[]): Leg {
    const last = passages[passages.length - 1];
    const { records, arrival } = (this.departure ??= followArcs(atPericenter(last), this.upTo(Math.PI)));
    return { records, origin: last.time, longitude: last.longitude, end: last.time + arrival.time };
  }

  /** Yields the legs from the first apocenter to the last. A capture starts far out, and before `earliest`. */
  *legs(passages: readonly PericenterElements[], earliest: number): Generator<Leg> {
    const { leg, capture } = this.approachTo(passages[0]);
    if (capture && capture.time > earliest) {
      const integration = this.upTo(-Math.PI, (state) => isFarAndUnbound(state) && state.time <= earliest);
      yield { ...leg, records: followArcs(capture, integration).records, end: capture.time };
    }
    yield leg;
    for (let index = 0; index < passages.length - 1; index++) {
      const { time, longitude } = passages[index];
      const { records } = this.wholeOrbit(passages[index], index);
      yield { records, origin: time, longitude, end: passages[index + 1].time };
    }
    yield this.lastLeg(passages);
  }
}

/** The times of the apocenter before the first passage, which is −∞ for a capture, and of the one after the last. */
export function orbitSpan(orbit: { passages: readonly PericenterElements[]; trajectory: Trajectory }): TimeSpan {
  const { passages, trajectory } = orbit;
  return { start: trajectory.firstApocenter(passages), end: trajectory.lastLeg(passages).end };
}
