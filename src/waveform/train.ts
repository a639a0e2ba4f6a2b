// What every answer says about its source: the train of passages, why and when it ends, and the warnings.
import type { Limits } from "../common/limits.js";
import type { TimeSpan } from "../common/time-span.js";
import type { Warning } from "../common/warning.js";
import type { EndReason, Passage, Source } from "../models/model.js";
import { neutronStars, starWarnings } from "../star/star.js";
import { evolve, observe, type Signal } from "./signal.js";
import { asParameters } from "./source.js";

export interface Train {
  readonly passages: Passage[];
  readonly end_reason: EndReason;
  /** What a default window covers, to within a sample. */
  readonly span: TimeSpan;
  readonly warnings: Warning[];
}

export interface Passages extends Train {
  readonly parameters: Source;
}

export function angleWarnings({ inclination, azimuth }: Source): Warning[] {
  if (Math.abs(inclination) <= 2 * Math.PI && Math.abs(azimuth) <= 4 * Math.PI) return [];
  return [{ code: "large_angle", message: "Angles are read as radians, and one of these looks like degrees." }];
}

/** Warns where the model is less to be trusted for this source, or for what the window holds of it. */
export const sourceWarnings = ({ source, evolution }: Signal, window?: TimeSpan): Warning[] => [
  ...neutronStars([source.star, source.companion]).flatMap(starWarnings),
  ...evolution.warnings(source, window),
  ...angleWarnings(source),
];

/** Also warns where the window, from its first sample to its last, reaches beyond the model. */
export const trainWarnings = (signal: Signal, window: TimeSpan): Warning[] =>
  sourceWarnings(signal, window).concat(signal.evolution.spanWarnings(signal.source, window));

export const describeTrain = ({ evolution, defaultWindow }: Signal, warnings: Warning[]): Train => ({
  passages: evolution.passages,
  end_reason: evolution.endReason,
  span: defaultWindow,
  warnings,
});

export function computePassages(source: Source, limits: Limits): Passages {
  const signal = observe(source, evolve(source, limits));
  return { ...describeTrain(signal, sourceWarnings(signal)), parameters: asParameters(source) };
}
