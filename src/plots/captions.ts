// The words over a plot, so that a picture that has left its request still says what it shows.
import type { Source } from "../models/model.js";
import { MODELS } from "../models/table.js";
import type { Passages } from "../waveform/train.js";
import { plainNumber } from "./axes.js";

export interface DescribedBody {
  readonly mass?: number;
  readonly frequency?: number;
  readonly coupling?: string;
}

export const fourDigits = (value: number): string => plainNumber(Number(value.toPrecision(4)));

export function describeBody({ mass = 0, frequency, coupling }: DescribedBody): string {
  if (frequency === undefined) return `${fourDigits(mass)} M☉ black hole`;
  const coupled = coupling === "tidal_deformability" ? "; coupled by Λ" : "";
  return `${fourDigits(mass)} M☉ neutron star (${fourDigits(frequency)} Hz${coupled})`;
}

/** The choices that change a signal, where they are not the usual ones. */
const unusualChoices = (source: Source): string[] =>
  Object.entries({
    "no radiation reaction": !source.radiation_reaction,
    "fitted timing": source.timing === "fit",
    "orbit continuation": source.continuation === "orbit",
    "started at rest": source.start === "rest",
    "no back-reaction": source.back_reaction === false,
    "no light delay": source.light_delay === false,
  }).flatMap(([phrase, holds]) => (holds ? phrase : []));

/** For the legend, beside the model of `other`. */
export function describeModel(source: Source, other: Source): string {
  const { label } = MODELS[source.model];
  return other.radiation_reaction && !source.radiation_reaction ? `${label} (no radiation reaction)` : label;
}

export function describeSource({ parameters: source, passages }: Passages): string[] {
  const { star, companion, eccentricity, semi_latus_rectum, reference, inclination, azimuth, distance } = source;
  const signal = [
    `Model: ${MODELS[source.model].label}`,
    ...unusualChoices(source),
    source.components.length > 1 ? "mode and orbit" : `${source.components[0]} only`,
    `inclination ${fourDigits(inclination)} rad`,
    ...(azimuth === 0 ? [] : [`azimuth ${fourDigits(azimuth)} rad`]),
    `${fourDigits(distance)} Mpc`,
  ];
  const elements = `e = ${plainNumber(eccentricity)}, p = ${plainNumber(semi_latus_rectum)} M`;
  const binary = [
    describeBody(star),
    describeBody(companion),
    reference === "apocenter" ? `${elements} at apocenter` : elements,
    `${passages.length} ${passages.length > 1 ? "passages" : "passage"}`,
  ];
  return [binary.join(", "), signal.join(", ")];
}
