// Where the paper's models are used beyond what was tested, or beyond the orbit that they follow.
import type { Warning } from "../../common/warning.js";
import type { TimeSpan } from "../../common/time-span.js";
import { inSeconds, LIGHT_SPEED, SOLAR_MASS_SECONDS } from "../../common/units.js";
import type { Orbit } from "../../orbit/passages.js";
import { toBody, type Role } from "../../star/star.js";
import type { Binary } from "../binary.js";
import type { Source, View } from "../model.js";

type NewtonianBinary = Binary & { readonly orbit: Orbit };

/** The range in which the paper compared the re-summed mode with a numerical one. */
const VALIDATED = { minE: 0.8, minP: 10, maxP: 15 };
/** A star overflows its Roche lobe within 2.16 R (M/M*)^{1/3} (Paczyński 1971). */
const ROCHE_DISTANCE = 2.16;

function disruptionWarnings(source: Source, role: Role, { orbit, secondsPerMass }: NewtonianBinary): Warning[] {
  const body = toBody(source[role]);
  if (body.kind === "black_hole" || body.radius === undefined) return [];
  const limit = ROCHE_DISTANCE * body.radius * Math.cbrt(secondsPerMass / (body.mass * SOLAR_MASS_SECONDS));
  const index = orbit.passages.findIndex(({ p, e }) => ((p / (1 + e)) * secondsPerMass * LIGHT_SPEED) / 1000 < limit);
  if (index < 0) return [];
  const message = `At passage ${index + 1} the ${role} comes within ${limit.toPrecision(3)} km, where it overflows its Roche lobe and may be disrupted. The model does not hold from there on.`;
  return [{ code: "tidal_disruption", message }];
}

export function rangeWarnings(eccentricities: number[], semiLateraRecta: number[]): Warning[] {
  const { minE, minP, maxP } = VALIDATED;
  if (eccentricities.every((e) => e >= minE) && semiLateraRecta.every((p) => p >= minP && p <= maxP)) return [];
  const message = `The model was validated for eccentricity from ${minE} and semi_latus_rectum from ${minP} to ${maxP}.`;
  return [{ code: "outside_validated_range", message }];
}

function timingFitWarnings({ passages, spec }: Orbit): Warning[] {
  const { p, e } = passages[0];
  const calibrated = p >= 10 && p <= 20 && e >= 0.8 && e <= 0.994 && spec.eta >= 1 / 8;
  if (spec.timing !== "fit" || passages.length <= (calibrated ? 2 : 1)) return [];
  const message =
    "The timing fit was calibrated on one orbit, with p from 10 to 20, e from 0.8 to 0.994 and η from 1/8 to 1/4. By the third passage the mode's phase can be off by radians. Prefer timing integrated.";
  return [{ code: "fit_extrapolated", message }];
}

export function continuationWarnings(continuation: Source["continuation"]): Warning[] {
  const message =
    "The orbit continuation adds a term from cutting the orbit at apocenter, which can far exceed the star's response. Prefer flyby.";
  return continuation === "orbit" ? [{ code: "orbit_continuation", message }] : [];
}

export const orbitWarnings = (source: Source, binary: NewtonianBinary): Warning[] => [
  ...disruptionWarnings(source, "star", binary),
  ...disruptionWarnings(source, "companion", binary),
  ...rangeWarnings([source.eccentricity], [source.semi_latus_rectum]),
  ...timingFitWarnings(binary.orbit),
  ...continuationWarnings(source.continuation),
];

/** Warns of a window that runs past the first pericenter that is not in the train. */
export function leftOutWarnings({ orbit, secondsPerMass }: NewtonianBinary, window: TimeSpan): Warning[] {
  const { time, plunges } = orbit.nextPericenter();
  if (window.end / secondsPerMass < time) return [];
  const next = inSeconds(time * secondsPerMass);
  if (plunges) {
    return [{ code: "past_plunge", message: `The window runs past the plunge at ${next}, which the model lacks.` }];
  }
  const remedy =
    orbit.endReason === "max_passages"
      ? "Raise max_passages to include it."
      : "Its eccentricity is too low for the model.";
  const message = `The window runs past a passage at ${next} that is left out. ${remedy}`;
  return [{ code: "passage_left_out", message }];
}

/** Warns of a window that reaches beyond the first or the last apocenter. */
export function orbitSpanWarnings(apocenters: TimeSpan, { components }: View, window: TimeSpan): Warning[] {
  const warnings: Warning[] = [];
  if (window.start < apocenters.start) {
    const message = `The orbit is followed from the apocenter at ${inSeconds(apocenters.start)}. The numerical mode and the orbit component are zero before it.`;
    warnings.push({ code: "before_first_apocenter", message });
  }
  if (components.includes("orbit") && window.end > apocenters.end) {
    const message = `The orbit component is zero after the apocenter at ${inSeconds(apocenters.end)}.`;
    warnings.push({ code: "after_last_apocenter", message });
  }
  return warnings;
}
