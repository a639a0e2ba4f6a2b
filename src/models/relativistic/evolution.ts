// A solved binary, in the units and the form that every model answers in.
import { overlap, type TimeSpan } from "../../common/time-span.js";
import { SOLAR_MASS_SECONDS } from "../../common/units.js";
import type { Warning } from "../../common/warning.js";
import { distanceInMasses, samplingInMasses, type Binary } from "../binary.js";
import type { Evolution, Part, Passage, Source, View } from "../model.js";
import { followsPlunge, modePart, orbitPart, type Emission } from "../parts.js";
import { lensedFraction } from "./lensing.js";
import { OrbitStrain } from "./multipoles.js";
import { FADE_TIME, modeAmplitude, StarStrain, type Observable } from "./observer.js";
import { orbitPath } from "./path.js";
import { Sampler } from "./samples.js";
import type { Solution } from "./solve.js";
import { elementsAt, endOfOrbit } from "./spacetime.js";
import { lensingWarnings, rangeWarnings, ringingWarnings, silentStars, spanWarnings } from "./warnings.js";

/** The higher multipoles take a burst's spectrum this many times as high as the quadrupole formula does. */
const BURST_REACH = 1.5;

export interface RelativisticEvolution extends Evolution {
  /** Whether each star's ringing stands above the solver's error. If not, `ringing_unresolved` is warned of. */
  readonly ringingResolved: boolean;
}

function describePassages({ stars, secondsPerMass }: Binary, { dynamics, track, pericenters }: Solution): Passage[] {
  const [first] = pericenters;
  return pericenters.map((pericenter, count) => {
    const { r, phi, j, energies } = pericenter;
    const { p, e } = elementsAt(dynamics, r, j);
    return {
      time: track.timeAt(pericenter) * secondsPerMass,
      semi_latus_rectum: p,
      eccentricity: e,
      pericenter_longitude: phi - first.phi - 2 * Math.PI * count,
      pericenter_distance: r,
      mode_energy: stars.map((star, k) => (star.overlapSquared * energies[k] * secondsPerMass) / SOLAR_MASS_SECONDS),
    };
  });
}

export function evolutionOf(source: Source, binary: Binary, solution: Solution): RelativisticEvolution {
  const { stars, secondsPerMass } = binary;
  const { dynamics, track, pericenters, fromAfar, endless, endReason } = solution;
  const passages = describePassages(binary, solution);
  const train = { binary, passages, endReason, endRadius: endOfOrbit(dynamics).radius };
  const sampler = new Sampler(dynamics, track);
  const firstRadius = source.light_delay === false ? undefined : pericenters[0].r;
  const fadedAt = followsPlunge(train) ? track.time(track.last) : Infinity;

  const starStrains = (view: View): StarStrain[] =>
    view.components.includes("mode")
      ? stars.map(
          (star, k) => new StarStrain(star, k, view, distanceInMasses(view.distance, binary), firstRadius, fadedAt),
        )
      : [];

  function emission(observable: Observable): Emission {
    const arrival = (stretch: number): number => sampler.arrival(observable, stretch) * secondsPerMass;
    return {
      span: { start: fromAfar ? -Infinity : arrival(0), end: endless ? Infinity : arrival(track.last) },
      jumps: fadedAt === Infinity ? [] : [sampler.arrivalFrom(observable, fadedAt - FADE_TIME) * secondsPerMass],
      write: (sampling, { plus, cross }) =>
        sampler.add({ ...samplingInMasses(sampling, binary), observable, first: plus, second: cross }),
    };
  }

  /** Each star's waves take their own time to arrive, so each is a part. */
  function parts(view: View): Part[] {
    const dopplerInclination = firstRadius === undefined ? undefined : view.inclination;
    const modes = starStrains(view).map((strain, k) =>
      modePart(train, { ...emission(strain), stars: [stars[k]], dopplerInclination }),
    );
    if (!view.components.includes("orbit")) return modes;
    const orbit = new OrbitStrain(dynamics, view, distanceInMasses(view.distance, binary), fadedAt);
    return [...modes, orbitPart(train, emission(orbit), BURST_REACH)];
  }

  function lensing(view: View, { start, end }: TimeSpan): Warning[] {
    const window = { start: start / secondsPerMass, end: end / secondsPerMass };
    return starStrains(view).flatMap((star, k) =>
      lensingWarnings(stars[k].role, lensedFraction(sampler, star, window)),
    );
  }

  return {
    ...train,
    ringingResolved: silentStars(binary, solution).length === 0,
    parts,
    modes: (sampling, count) =>
      stars.map((_, star) => {
        const times = samplingInMasses(sampling, binary);
        const [re2, im2, zero, unused] = Array.from({ length: 4 }, () => new Float64Array(count));
        sampler.add({ ...times, observable: modeAmplitude(star, 2), first: re2, second: im2 });
        sampler.add({ ...times, observable: modeAmplitude(star, 0), first: zero, second: unused });
        return { re2, im2, zero };
      }),
    path: () => orbitPath(sampler, secondsPerMass),
    warnings: (view, window) => [
      ...rangeWarnings(source.eccentricity, dynamics),
      ...(view.components.includes("mode") ? ringingWarnings(binary, solution) : []),
      ...(window ? lensing(view, window) : []),
    ],
    spanWarnings: (view, window) =>
      spanWarnings(
        solution,
        parts(view)
          .map(({ span }) => span)
          .reduce(overlap),
        window,
      ),
  };
}
