// What the paper's three models share: a Newtonian orbit with 2.5PN radiation reaction, on which the tide does not act.
// So the orbit is followed first, and each model adds only its own solution for the mode.
import { MAX_ECCENTRICITY, type Limits } from "../../common/limits.js";
import type { TimeSpan } from "../../common/time-span.js";
import type { Warning } from "../../common/warning.js";
import type { Ringdown } from "../../numerics/ringdown.js";
import type { Sampling } from "../../numerics/sampling.js";
import { addOrbitBurst } from "../../orbit/burst.js";
import { meanMotion, MIN_ECCENTRICITY } from "../../orbit/elements.js";
import { followOrbit, type Orbit } from "../../orbit/passages.js";
import { orbitSpan } from "../../orbit/trajectory.js";
import { distanceInMasses, samplingInMasses, toBinary, type Binary } from "../binary.js";
import { expectedTrain } from "../expected-train.js";
import type { Evolution, Model, Part, Polarizations, Source, View, Strain } from "../model.js";
import { modePart, orbitPart } from "../parts.js";
import { orbitPath } from "./path.js";
import { leftOutWarnings, orbitSpanWarnings, orbitWarnings } from "./warnings.js";

export interface NewtonianBinary extends Binary {
  readonly orbit: Orbit;
}

/** Microseconds for each passage and for each sample. */
interface CostRates {
  readonly passage: number;
  readonly sample: number;
}

const ORBIT_RATES: CostRates = { passage: 80, sample: 0.008 };

/** A model's solution for the modes of all stars. */
export interface ModeSolution extends Pick<Evolution, "modes"> {
  /** When the mode is set going. A steady state has had endless passages, and leaves none out. */
  readonly begins: "first_pericenter" | "first_apocenter" | "steady_state";
  write(view: View, sampling: Sampling, out: Strain): void;
  ringdowns?(view: View): Polarizations<Ringdown[]>;
  /** Warns where the solution is less to be trusted than usual. */
  warnings?(): Warning[];
}

/** `passagesOnly` is quicker for a model that seldom needs the orbit between its pericenters. */
export function followBinary(source: Source, passagesOnly = false): NewtonianBinary {
  const { secondsPerMass, eta, spin, stars } = toBinary(source);
  const orbit = followOrbit({
    p: source.semi_latus_rectum,
    e: source.eccentricity,
    eta: source.radiation_reaction ? eta : 0,
    reference: source.reference,
    timing: source.radiation_reaction ? source.timing : "integrated",
    maxPassages: source.max_passages,
    passagesOnly,
  });
  return { secondsPerMass, eta, spin, stars, orbit };
}

function newtonianEvolution(source: Source, binary: NewtonianBinary, mode: ModeSolution): Evolution {
  const { orbit, stars, secondsPerMass } = binary;
  const { begins, ringdowns } = mode;
  const isSteady = begins === "steady_state";
  const passages = orbit.passages.map(({ time, p, e, longitude }) => ({
    time: time * secondsPerMass,
    semi_latus_rectum: p,
    eccentricity: e,
    pericenter_longitude: longitude,
    pericenter_distance: p / (1 + e),
  }));
  const period = isSteady ? (2 * Math.PI * secondsPerMass) / meanMotion(orbit.spec.p, orbit.spec.e) : undefined;
  const train = { binary, passages, endReason: orbit.endReason, period };

  /** The first apocenter and the last. A capture has no first one. */
  function apocenters(): TimeSpan {
    const { start, end } = orbitSpan(orbit);
    return { start: start * secondsPerMass, end: end * secondsPerMass };
  }

  function ofModes(view: View, stop: number): Part {
    const driven = begins === "first_apocenter" ? apocenters() : undefined;
    return modePart(train, {
      stars,
      stop,
      span: { start: isSteady ? -Infinity : (driven?.start ?? 0), end: Infinity },
      jumps: driven ? [driven.end] : isSteady ? [] : passages.map(({ time }) => time),
      startsAtRest: source.start === "rest",
      write: (sampling, out) => mode.write(view, sampling, out),
      ringdowns: ringdowns && (() => ringdowns(view)),
    });
  }

  function ofOrbit(view: View, stop: number): Part {
    const amplitude = (2 * binary.eta) / distanceInMasses(view.distance, binary);
    return orbitPart(train, {
      stop,
      span: apocenters(),
      write: (sampling, { plus, cross }) =>
        addOrbitBurst(orbit, samplingInMasses(sampling, binary), view, amplitude, plus, cross),
    });
  }

  return {
    // These are not spread from `train`, since V8 would then take several microseconds to build the object.
    binary,
    passages,
    endReason: orbit.endReason,
    period,
    parts(view) {
      const next = orbit.nextPericenter();
      const stop = next.plunges ? next.time * secondsPerMass : Infinity;
      return view.components.map((component) => (component === "mode" ? ofModes : ofOrbit)(view, stop));
    },
    modes: mode.modes,
    path: () => orbitPath(orbit, secondsPerMass),
    warnings: ({ components }) =>
      orbitWarnings(source, binary).concat(components.includes("mode") ? (mode.warnings?.() ?? []) : []),
    spanWarnings(view, window) {
      const needsOrbit = begins === "first_apocenter" || view.components.includes("orbit");
      return [
        ...(isSteady ? [] : leftOutWarnings(binary, window)),
        ...(needsOrbit ? orbitSpanWarnings(apocenters(), view, window) : []),
      ];
    },
  };
}

/** What one of the paper's models has of its own. */
interface ModeMethod extends Omit<Model, "eccentricity" | "cost" | "evolve"> {
  /** Whether its mode needs nothing of the orbit but the passages. */
  readonly passagesOnly?: boolean;
  /** The cost of one star's mode. */
  rates(source: Source): CostRates;
  solve(binary: NewtonianBinary, source: Source, limits: Limits): ModeSolution;
}

export const newtonianModel = ({ passagesOnly, rates, solve, ...description }: ModeMethod): Model => ({
  ...description,
  eccentricity: { min: MIN_ECCENTRICITY, max: MAX_ECCENTRICITY },
  cost(source, samples) {
    const { passages } = expectedTrain(source);
    const cost = ({ passage, sample }: CostRates): number => passages * passage + samples * sample;
    const modes = source.components.includes("mode") ? toBinary(source).stars.length * cost(rates(source)) : 0;
    return modes + (source.components.includes("orbit") ? cost(ORBIT_RATES) : 0);
  },
  evolve(source, limits) {
    const binary = followBinary(source, passagesOnly && !source.components.includes("orbit"));
    return newtonianEvolution(source, binary, solve(binary, source, limits));
  },
});
