import type { Warning } from "../../openapi/schemas/common.js";
import type { Orbit } from "../orbit/elements.js";
import { orbitSpan } from "../orbit/trajectory.js";
import { starWarnings, type NeutronStar, type Role } from "../star/star.js";
import { LIGHT_SPEED, SOLAR_MASS_SECONDS } from "../common/units.js";
import type { Source } from "./source.js";
import { plungeTime, type System } from "./system.js";
import { fadeTime, sampleCount, type Window } from "./window.js";

/** Where the paper compared the re-summed mode with a numerical one. */
const VALIDATED = { minE: 0.8, minP: 10, maxP: 15 };

function extrapolatesFit({ passages, spec }: Orbit): boolean {
  const { p, e } = passages[0];
  const calibrated = p >= 10 && p <= 20 && e >= 0.8 && e <= 0.994 && spec.eta >= 1 / 8;
  return passages.length > (calibrated ? 2 : 1);
}

/** A star overflows its Roche lobe within 2.16 R (M/M_*)^{1/3} (Paczyński 1971). */
const ROCHE_DISTANCE = 2.16;

function disruptionWarnings({ mass, radius }: NeutronStar, role: Role, { orbit, seconds }: System): Warning[] {
  if (radius === undefined) return [];
  const limit = ROCHE_DISTANCE * radius * Math.cbrt(seconds / (mass * SOLAR_MASS_SECONDS));
  const index = orbit.passages.findIndex(({ p, e }) => ((p / (1 + e)) * seconds * LIGHT_SPEED) / 1000 < limit);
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

export function continuationWarnings(continuation: Source["continuation"]): Warning[] {
  const message =
    "The orbit continuation adds a term from cutting the orbit at apocenter, which can far exceed the star's response. Prefer flyby.";
  return continuation === "orbit" ? [{ code: "orbit_continuation", message }] : [];
}

export function sourceWarnings(source: Source, system: System): Warning[] {
  const { orbit } = system;
  const warnings: Warning[] = [];
  for (const role of ["star", "companion"] as const) {
    const body = source[role];
    if ("frequency" in body) warnings.push(...starWarnings(body), ...disruptionWarnings(body, role, system));
  }
  warnings.push(...rangeWarnings([source.eccentricity], [source.semi_latus_rectum]));
  if (orbit.spec.timing === "fit" && extrapolatesFit(orbit)) {
    const message =
      "The timing fit was calibrated on one orbit, with p from 10 to 20, e from 0.8 to 0.994 and η from 1/8 to 1/4. By the third passage the mode's phase can be off by radians. Prefer timing integrated.";
    warnings.push({ code: "fit_extrapolated", message });
  }
  warnings.push(...continuationWarnings(source.continuation));
  if (Math.abs(source.inclination) > 2 * Math.PI || Math.abs(source.azimuth) > 4 * Math.PI) {
    warnings.push({ code: "large_angle", message: "Angles are read as radians, and one of these looks like degrees." });
  }
  return warnings;
}

/** For the transform of a whole ring-down. */
export function ringdownWarnings(system: System): Warning[] {
  const plunge = plungeTime(system);
  if (plunge === undefined || plunge >= fadeTime(system)) return [];
  const message = `The spectrum holds the ringing after the plunge at ${plunge.toPrecision(4)} s. Set stop_at_plunge to leave it out.`;
  return [{ code: "past_plunge", message }];
}

export function windowWarnings(source: Source, { orbit, seconds }: System, window: Window): Warning[] {
  const warnings: Warning[] = [];
  const at = (time: number): string => `${(time * seconds).toPrecision(4)} s`;
  const first = window.start_time / seconds;
  const last = first + (sampleCount(window) - 1) / (window.sample_rate * seconds);
  const { time, plunges } = orbit.nextPericenter();
  if (source.model !== "harmonic" && last >= time) {
    const next = at(time);
    const remedy =
      orbit.endReason === "max_passages"
        ? "Raise max_passages to include it."
        : "Its eccentricity is too low for the model.";
    warnings.push(
      plunges
        ? { code: "past_plunge", message: `The window runs past the plunge at ${next}, which the model lacks.` }
        : {
            code: "passage_left_out",
            message: `The window runs past a passage at ${next} that is left out. ${remedy}`,
          },
    );
  }
  const hasOrbit = source.components.includes("orbit");
  const hasNumerical = source.model === "numerical" && source.components.includes("mode");
  if (!hasOrbit && !hasNumerical) return warnings;
  const { start, end } = orbitSpan(orbit);
  if (first < start) {
    const message = `The orbit is followed from the apocenter at ${at(start)}. The numerical mode and the orbit component are zero before it.`;
    warnings.push({ code: "before_first_apocenter", message });
  }
  if (hasOrbit && last > end) {
    const message = `The orbit component is zero after the apocenter at ${at(end)}.`;
    warnings.push({ code: "after_last_apocenter", message });
  }
  return warnings;
}
