// The train of passages: the one place where a source is evolved, and what every answer says about it.
import type { Warning } from "../common/warning.js";
import type { Train } from "../../openapi/schemas/waveforms.js";
import type { Limits } from "../common/limits.js";
import type { Evolution, Source, TimeSpan } from "../models/model.js";
import { MODELS } from "../models/table.js";
import { starWarnings } from "../star/star.js";

export interface Passages extends Train {
  readonly parameters: Source;
}

export const evolve = (source: Source, limits: Limits): Evolution => MODELS[source.model].evolve(source, limits);

export function angleWarnings({ inclination, azimuth }: Source): Warning[] {
  if (Math.abs(inclination) <= 2 * Math.PI && Math.abs(azimuth) <= 4 * Math.PI) return [];
  return [{ code: "large_angle", message: "Angles are read as radians, and one of these looks like degrees." }];
}

/** `window` runs from the first sample to the last, if there are samples. */
export function describeTrain(source: Source, evolution: Evolution, window?: TimeSpan): Train {
  const { star, companion } = source;
  return {
    passages: evolution.passages,
    end_reason: evolution.endReason,
    warnings: [
      ...starWarnings(star),
      ...("frequency" in companion ? starWarnings(companion) : []),
      ...evolution.sourceWarnings(),
      ...angleWarnings(source),
      ...(window ? evolution.windowWarnings(source, window) : []),
    ],
  };
}

export const computePassages = (source: Source, limits: Limits): Passages => ({
  ...describeTrain(source, evolve(source, limits)),
  parameters: source,
});
