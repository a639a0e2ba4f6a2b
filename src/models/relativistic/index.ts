// A relativistic orbit on which the tide acts, seen with the light's travel time from the moving star. It is this
// project's own assembly of known parts, and has not been compared with a numerical-relativity waveform.
//   hamiltonian, radiation, motion     the equations
//   integrator, zones, journey         their solution, which a track records
//   observer, samples                  what arrives, and when
import { MAX_SECONDS } from "../../common/limits.js";
import { SOLAR_MASS_SECONDS } from "../../common/units.js";
import { MIN_ECCENTRICITY } from "../../orbit/elements.js";
import { distanceInMasses, samplingInMasses, toBinary, type Binary } from "../binary.js";
import type { Evolution, Model, Source, TimeSpan, View } from "../model.js";
import { elementsAt } from "./elements.js";
import { lensedFraction } from "./lensing.js";
import { orbitStrain, sectoralMode, StarStrain, zonalMode, type Reading } from "./observer.js";
import { runOrRefuse, type Run } from "./refusals.js";
import { Sampler } from "./samples.js";
import { lensingWarnings, ringingWarnings, spanWarnings } from "./warnings.js";
import { Zones } from "./zones.js";

/** A window starts within MAX_SECONDS of t = 0 and lasts at most as long. The rest is for the light's travel time. */
const HORIZON_SECONDS = 8 * MAX_SECONDS;

function describePassages({ eta, stars, secondsPerMass }: Binary, { journey }: Run): Evolution["passages"] {
  const [first] = journey.pericenters;
  return journey.pericenters.map((pericenter, count) => {
    const { r, phi, j, energies } = pericenter;
    const { p, e } = elementsAt(r, j, eta);
    return {
      time: journey.timeOf(pericenter) * secondsPerMass,
      semi_latus_rectum: p,
      eccentricity: e,
      pericenter_longitude: phi - first.phi - 2 * Math.PI * count,
      pericenter_distance: r,
      mode_energy: stars.map((star, k) => (star.overlapSquared * energies[k] * secondsPerMass) / SOLAR_MASS_SECONDS),
    };
  });
}

function evolve(source: Source): Evolution {
  const binary = toBinary(source);
  const { eta, stars, secondsPerMass } = binary;
  const radiationReaction = source.radiation_reaction;
  const zones = new Zones({ eta, stars, radiationReaction, backReaction: source.back_reaction !== false });
  const run = runOrRefuse(zones, {
    p: source.semi_latus_rectum,
    e: source.eccentricity,
    reference: source.reference,
    maxPassages: source.max_passages,
    horizon: HORIZON_SECONDS / secondsPerMass,
  });
  const { track, pericenters, fromAfar, endless } = run.journey;
  const sampler = new Sampler(zones, track);
  const firstRadius = source.light_delay === false ? undefined : pericenters[0].r;

  const starStrains = (view: View): StarStrain[] =>
    view.components.includes("mode")
      ? stars.map((star, k) => new StarStrain(star, k, view, distanceInMasses(view.distance, binary), firstRadius))
      : [];
  const readings = (view: View): Reading[] => [
    ...starStrains(view),
    ...(view.components.includes("orbit") ? [orbitStrain(eta, view, distanceInMasses(view.distance, binary))] : []),
  ];
  /** When the start and the end arrive. Each star has its own delay, so `earliest` and `latest` choose among them. */
  function span(view: View, earliest: typeof Math.min, latest: typeof Math.max): TimeSpan {
    const all = readings(view);
    const arrivals = (stretch: number): number[] => all.map((one) => sampler.arrival(one, stretch) * secondsPerMass);
    return {
      start: fromAfar ? -Infinity : earliest(...arrivals(0)),
      end: endless ? Infinity : latest(...arrivals(track.last)),
    };
  }
  /** Where every part of the signal is present. */
  const wholeSpan = (view: View): TimeSpan => span(view, Math.max, Math.min);

  return {
    binary,
    passages: describePassages(binary, run),
    endReason: run.endReason,
    endTime: () => wholeSpan(source).end,
    extent: (view) => span(view, Math.min, Math.max),
    writeStrain(view, sampling, { plus, cross }) {
      const times = samplingInMasses(sampling, binary);
      for (const reading of readings(view)) sampler.add({ ...times, reading, first: plus, second: cross });
    },
    modes: (sampling, count) =>
      stars.map((_, star) => {
        const times = samplingInMasses(sampling, binary);
        const [re2, im2, zero, unused] = Array.from({ length: 4 }, () => new Float64Array(count));
        sampler.add({ ...times, reading: sectoralMode(star), first: re2, second: im2 });
        sampler.add({ ...times, reading: zonalMode(star), first: zero, second: unused });
        return { re2, im2, zero };
      }),
    sourceWarnings: () => (source.components.includes("mode") ? ringingWarnings(binary, run) : []),
    windowWarnings(view, window) {
      const inMasses = { start: window.start / secondsPerMass, end: window.end / secondsPerMass };
      return [
        ...spanWarnings(binary, run, view, wholeSpan(view), window),
        ...starStrains(view).flatMap((star, k) =>
          lensingWarnings(stars[k].role, lensedFraction(sampler, star, inMasses)),
        ),
      ];
    },
  };
}

export const relativistic: Model = {
  label: "relativistic",
  summary: "a relativistic orbit, bound or not, with the tide's pull on it and the light's travel time",
  options: ["back_reaction", "light_delay"],
  defaults: { back_reaction: true, light_delay: true },
  eccentricity: { min: MIN_ECCENTRICITY, max: 10 },
  // A passage usually takes a fraction of a millisecond, but stars of very unlike frequencies can take the whole limit.
  cost: () => Infinity,
  evolve,
};
