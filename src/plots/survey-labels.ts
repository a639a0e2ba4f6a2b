// The words of a survey's plot: the names and units of its axes and columns, and the fields that its points share.
import { DEFAULTS } from "../common/defaults.js";
import { unitOf, type NumberColumn } from "../surveys/table.js";
import { plainNumber } from "./axes.js";

/** What a plot calls the fields whose own names would not do. */
const NAMES: Record<string, string> = {
  spin: "spin χ",
  frequency: "f-mode frequency",
  tidal_deformability: "tidal deformability Λ",
  eccentricity: "eccentricity e",
  semi_latus_rectum: "semi-latus rectum p",
  max_passages: "most passages",
  ra: "right ascension",
  dec: "declination",
  polarization: "polarization angle",
  gps_time: "GPS time",
  start_time: "window's start",
  duration: "window's duration",
  f_low: "lowest frequency",
  f_high: "highest frequency",
  threshold: "threshold SNR",
};

/** The label of each column that can be drawn, given the SNR at which a source counts as heard. */
export const COLUMN_LABELS: Record<NumberColumn, (threshold: string) => string> = {
  network_snr: () => "Network SNR",
  threshold_distance: (threshold) => `Distance to an SNR of ${threshold} (Mpc)`,
  ringing_snr: () => "SNR of the ringing",
  ringing_distance: (threshold) => `Ringing's reach, to an SNR of ${threshold} (Mpc)`,
  passages: () => "Number of passages",
};

/** The fields of an SNR request that a survey's points share, as they were sent. */
export interface SharedFields {
  readonly star?: object;
  readonly companion?: object;
  readonly threshold?: number;
}

/** A title always shows these fields, since an SNR means little without them. */
const ALWAYS_SHOWN = { model: DEFAULTS.model, distance: DEFAULTS.distance, inclination: DEFAULTS.inclination };

const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);
const nameOf = (key: string): string => NAMES[key] ?? key.replaceAll("_", " ");

/** For example "Companion's mass (M☉)" for `companion.mass`. */
export function axisLabel(field: string): string {
  const [, body, key] = /^(?:(star|companion)\.)?(.*)$/s.exec(field) as string[];
  const [name, unit] = [nameOf(key), unitOf(key)];
  return capitalised(`${body ? `${body}'s ` : ""}${name}${unit ? ` (${unit})` : ""}`);
}

/** A field with its value, such as "distance = 10 Mpc" or "detectors H1 + L1". A noise curve is given by its name. */
function phrase([key, value]: [string, unknown]): string {
  const [name, unit] = [nameOf(key), unitOf(key)];
  if (typeof value === "number") return `${name} = ${plainNumber(value)}${unit ? ` ${unit}` : ""}`;
  if (key === "preset" || key === "eos") return String(value);
  const items = [value].flat().map((item) => {
    const curve = item as { name?: string; label?: string };
    return typeof item === "object" ? (curve.name ?? curve.label ?? "table") : item;
  });
  return `${name} ${items.join(" + ")}`;
}

/** The title of a survey: the two bodies, and then the other fields of its `source` that do not vary. */
export function describeSurvey(source: SharedFields, varied: readonly string[]): string[] {
  const { star = {}, companion = {}, ...others } = { ...ALWAYS_SHOWN, ...source };
  const phrases = (fields: object, prefix = ""): string[] =>
    Object.entries(fields)
      .filter(([key, value]) => value !== undefined && key !== "warnings" && !varied.includes(prefix + key))
      .map(phrase);
  const companionFields = [...Object.keys(companion).map((key) => `companion.${key}`), ...varied];
  const isSecondStar = companionFields.some((field) => /^companion\.(?!mass$|spin$)/.test(field));
  const bodies = [
    ["Neutron star", ...phrases(star, "star.")],
    [isSecondStar ? "second star" : "black hole", ...phrases(companion, "companion.")],
  ].map(([kind, ...details]) => (details.length > 0 ? `${kind} (${details.join(", ")})` : kind));
  return [bodies.join(" and "), capitalised(phrases(others).join(", "))];
}
