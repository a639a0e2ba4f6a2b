// The words over a plot, so that a picture that has left its request still says what it shows.
import type { Source } from "../models/model.js";
import { MODELS } from "../models/table.js";
import { toBody, type ResolvedCompanion } from "../star/star.js";
import type { Passages } from "../waveform/train.js";
import { plainNumber } from "./axes.js";

export const fourDigits = (value: number): string => plainNumber(Number(value.toPrecision(4)));

/** For example "10 M☉ black hole (spin 0.7)", or "1.273 M☉ neutron star (1865 Hz)". */
export function describeBody(resolved: ResolvedCompanion): string {
  const body = toBody(resolved);
  const mass = `${fourDigits(body.mass)} M☉`;
  if (body.kind === "black_hole") return `${mass} black hole${body.spin ? ` (spin ${fourDigits(body.spin)})` : ""}`;
  const coupled = body.coupling === "tidal_deformability" ? "; coupled by Λ" : "";
  return `${mass} neutron star (${fourDigits(body.frequency)} Hz${coupled})`;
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

const hasSpin = ({ companion }: Source): boolean => {
  const body = toBody(companion);
  return body.kind === "black_hole" && body.spin !== 0;
};

/** The name of a source's model in a legend, with what it lacks of the `main` source. */
export function describeModel(source: Source, main: Source): string {
  const lacks = [
    ...(main.radiation_reaction && !source.radiation_reaction ? ["no radiation reaction"] : []),
    ...(hasSpin(main) && !hasSpin(source) ? ["no spin"] : []),
  ];
  return MODELS[source.model].label + (lacks.length > 0 ? ` (${lacks.join(", ")})` : "");
}

/** The two sentences of a signal's title: the binary with its orbit, and the model with the observer. */
export function describeSource({ parameters: source, passages }: Passages): string[] {
  const { star, companion, eccentricity, semi_latus_rectum, reference, inclination, azimuth, distance } = source;
  const signal = [
    `Model: ${MODELS[source.model].label}`,
    ...unusualChoices(source),
    source.components.length > 1 ? source.components.join(" and ") : `${source.components[0]} only`,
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
