import type { Train } from "../../openapi/schemas/waveforms.js";
import type { Source } from "./source.js";
import type { System } from "./system.js";
import { sourceWarnings, windowWarnings } from "./warnings.js";
import type { Window } from "./window.js";

/** What every answer says about the orbit, in the units of the API. */
export function describeTrain(source: Source, system: System, window?: Window): Train {
  return {
    passages: system.orbit.passages.map(({ time, p, e, longitude }) => ({
      time: time * system.seconds,
      semi_latus_rectum: p,
      eccentricity: e,
      pericenter_longitude: longitude,
    })),
    end_reason: system.orbit.endReason,
    warnings: [...sourceWarnings(source, system), ...(window ? windowWarnings(source, system, window) : [])],
  };
}
