// A solved binary, in the units and the form that every model answers in.
import { SOLAR_MASS_SECONDS } from "../../common/units.js";
import { distanceInMasses, samplingInMasses, type Binary } from "../binary.js";
import type { Evolution, Source, TimeSpan, View } from "../model.js";
import { lensedFraction } from "./lensing.js";
import { orbitStrain, sectoralMode, StarStrain, zonalMode, type Observable } from "./observer.js";
import { Sampler } from "./samples.js";
import type { Solution } from "./solve.js";
import { elementsAt } from "./spacetime.js";
import { lensingWarnings, ringingWarnings, spanWarnings } from "./warnings.js";
import { Zones } from "./zones.js";

function describePassages(
  { eta, stars, secondsPerMass }: Binary,
  { track, pericenters }: Solution,
): Evolution["passages"] {
  const [first] = pericenters;
  return pericenters.map((pericenter, count) => {
    const { r, phi, j, energies } = pericenter;
    const { p, e } = elementsAt(r, j, eta);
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

export function evolutionOf(source: Source, binary: Binary, solution: Solution): Evolution {
  const { eta, stars, secondsPerMass } = binary;
  const { track, pericenters, fromAfar, endless } = solution;
  const sampler = new Sampler(new Zones(solution.dynamics), track);
  const firstRadius = source.light_delay === false ? undefined : pericenters[0].r;

  const starStrains = (view: View): StarStrain[] =>
    view.components.includes("mode")
      ? stars.map((star, k) => new StarStrain(star, k, view, distanceInMasses(view.distance, binary), firstRadius))
      : [];
  const observables = (view: View): Observable[] => [
    ...starStrains(view),
    ...(view.components.includes("orbit") ? [orbitStrain(eta, view, distanceInMasses(view.distance, binary))] : []),
  ];
  /** When the start and the end of each part of the signal arrive. Each star has its own delay. */
  function edges(view: View): { starts: number[]; ends: number[] } {
    const parts = observables(view);
    const arrivals = (stretch: number): number[] => parts.map((one) => sampler.arrival(one, stretch) * secondsPerMass);
    return { starts: fromAfar ? [-Infinity] : arrivals(0), ends: endless ? [Infinity] : arrivals(track.last) };
  }
  /** Where every part of the signal is present. */
  function wholeSpan(view: View): TimeSpan {
    const { starts, ends } = edges(view);
    return { start: Math.max(...starts), end: Math.min(...ends) };
  }

  return {
    binary,
    passages: describePassages(binary, solution),
    endReason: solution.endReason,
    endTime: () => wholeSpan(source).end,
    lastArrival: () => Math.max(...edges(source).ends),
    extent(view) {
      const { starts, ends } = edges(view);
      return { start: Math.min(...starts), end: Math.max(...ends) };
    },
    jumps: (view) => Object.values(edges(view)).flat().filter(Number.isFinite),
    writeStrain(view, sampling, { plus, cross }) {
      const times = samplingInMasses(sampling, binary);
      for (const observable of observables(view)) sampler.add({ ...times, observable, first: plus, second: cross });
    },
    modes: (sampling, count) =>
      stars.map((_, star) => {
        const times = samplingInMasses(sampling, binary);
        const [re2, im2, zero, unused] = Array.from({ length: 4 }, () => new Float64Array(count));
        sampler.add({ ...times, observable: sectoralMode(star), first: re2, second: im2 });
        sampler.add({ ...times, observable: zonalMode(star), first: zero, second: unused });
        return { re2, im2, zero };
      }),
    sourceWarnings: () => (source.components.includes("mode") ? ringingWarnings(binary, solution) : []),
    windowWarnings(view, window) {
      const inMasses = { start: window.start / secondsPerMass, end: window.end / secondsPerMass };
      return [
        ...spanWarnings(solution, wholeSpan(view), window),
        ...starStrains(view).flatMap((star, k) =>
          lensingWarnings(stars[k].role, lensedFraction(sampler, star, inMasses)),
        ),
      ];
    },
  };
}
