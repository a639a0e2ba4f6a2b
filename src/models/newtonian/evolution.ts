// What the paper's three models share: a Newtonian orbit with 2.5PN radiation reaction, on which the tide does not act.
// So the orbit is followed first, and each model adds only its own solution for the mode.
import { MAX_ECCENTRICITY } from "../../common/limits.js";
import { addOrbitBurst } from "../../orbit/burst.js";
import { meanMotion, MIN_ECCENTRICITY, type Orbit } from "../../orbit/elements.js";
import { followOrbit } from "../../orbit/passages.js";
import { orbitSpan } from "../../orbit/trajectory.js";
import { distanceInMasses, samplingInMasses, toBinary, type Binary } from "../binary.js";
import type { Evolution, Source, TimeSpan, View } from "../model.js";
import { leftOutWarnings, orbitSpanWarnings, orbitWarnings } from "./warnings.js";

export const BOUND_ORBITS = { min: MIN_ECCENTRICITY, max: MAX_ECCENTRICITY };

export interface NewtonianBinary extends Binary {
  readonly orbit: Orbit;
}

/** A model's solution for the modes. Its `writeStrain` leaves out the orbit component. */
export interface ModeSolution extends Pick<Evolution, "writeStrain" | "modes" | "ringdowns"> {
  /** When the mode is set going. A steady state has had endless passages, and leaves none out. */
  readonly begins: "first_pericenter" | "first_apocenter" | "steady_state";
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

export function newtonianEvolution(source: Source, binary: NewtonianBinary, mode: ModeSolution): Evolution {
  const { orbit, secondsPerMass } = binary;
  const inSeconds = ({ start, end }: TimeSpan): TimeSpan => ({
    start: start * secondsPerMass,
    end: end * secondsPerMass,
  });
  let span: TimeSpan | undefined;
  /** The first and the last. A capture has no first one. */
  const apocenters = (): TimeSpan => (span ??= inSeconds(orbitSpan(orbit)));
  const beginsAtApocenter = ({ components }: View): boolean =>
    components.includes("orbit") || mode.begins === "first_apocenter";

  return {
    binary,
    passages: orbit.passages.map(({ time, p, e, longitude }) => ({
      time: time * secondsPerMass,
      semi_latus_rectum: p,
      eccentricity: e,
      pericenter_longitude: longitude,
      pericenter_distance: p / (1 + e),
    })),
    endReason: orbit.endReason,
    modes: mode.modes,
    ringdowns: mode.ringdowns,
    period:
      mode.begins === "steady_state"
        ? (2 * Math.PI * secondsPerMass) / meanMotion(orbit.spec.p, orbit.spec.e)
        : undefined,
    endTime() {
      const { time, plunges } = orbit.nextPericenter();
      return plunges ? time * secondsPerMass : Infinity;
    },
    extent(view) {
      if (!view.components.includes("mode")) return apocenters();
      if (mode.begins === "steady_state") return { start: -Infinity, end: Infinity };
      return { start: beginsAtApocenter(view) ? apocenters().start : 0, end: Infinity };
    },
    jumps(view) {
      const kicked = view.components.includes("mode") && mode.begins === "first_pericenter";
      const kicks = kicked ? orbit.passages.map(({ time }) => time * secondsPerMass) : [];
      return beginsAtApocenter(view) ? [apocenters().start, ...kicks, apocenters().end] : kicks;
    },
    writeStrain(view, sampling, out) {
      if (view.components.includes("mode")) mode.writeStrain(view, sampling, out);
      if (!view.components.includes("orbit")) return;
      const amplitude = (2 * binary.eta) / distanceInMasses(view.distance, binary);
      addOrbitBurst(orbit, samplingInMasses(sampling, binary), view, amplitude, out.plus, out.cross);
    },
    sourceWarnings: () => orbitWarnings(source, binary),
    windowWarnings: (view, window) => [
      ...(mode.begins === "steady_state" ? [] : leftOutWarnings(binary, window)),
      ...(beginsAtApocenter(view) ? orbitSpanWarnings(apocenters(), view, window) : []),
    ],
  };
}
