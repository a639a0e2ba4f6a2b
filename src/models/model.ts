// What every model is given, and what it gives back. Times are in seconds from the first pericenter.
import type { Warning } from "../../openapi/schemas/common.js";
import type { SourceRequest } from "../../openapi/schemas/source.js";
import type { Passage } from "../../openapi/schemas/waveforms.js";
import type { Limits } from "../common/limits.js";
import type { HarmonicAmplitudes } from "../mode/harmonic.js";
import type { ModeSeries } from "../mode/mode.js";
import type { Ringdown, Sampling } from "../numerics/ringdown.js";
import type { Body, NeutronStar } from "../star/star.js";
import type { Binary } from "./binary.js";

/** The fields of a source that only some models take. */
export const MODEL_OPTIONS = ["timing", "continuation", "start", "back_reaction", "light_delay"] as const;
export type ModelOption = (typeof MODEL_OPTIONS)[number];

export const END_REASONS = [
  "max_passages",
  "last_stable_orbit",
  "low_eccentricity",
  "plunge",
  "disruption",
  "escape",
] as const;
export type EndReason = (typeof END_REASONS)[number];

/** These have a value only in a model that gives them a default. */
type OwnOptions = Pick<SourceRequest, "back_reaction" | "light_delay">;

/** A source with every default and star spelled out. */
export type Source = Required<Omit<SourceRequest, "star" | "companion" | keyof OwnOptions>> &
  OwnOptions & { star: NeutronStar; companion: Body };

/** Where the observer is, and which parts of the signal count. A source is also its own view. */
export type View = Pick<Source, "distance" | "inclination" | "azimuth" | "components">;

export interface Polarizations<T> {
  readonly plus: T;
  readonly cross: T;
}

/** Either end may be infinite. */
export interface TimeSpan {
  readonly start: number;
  readonly end: number;
}

/** One star's q_m = Q_m/K, in units G = c = M = 1. A periodic mode also has its Fourier coefficients. */
export type StarMotion = ModeSeries & { readonly harmonics?: HarmonicAmplitudes };

/** A source that has been evolved. It serves any number of windows and observers. */
export interface Evolution {
  readonly binary: Binary;
  /** At least one, and the first at time 0. */
  readonly passages: Passage[];
  readonly endReason: EndReason;
  /** When the binary ends, as in a plunge; Infinity if it does not. A default window stops there. */
  endTime(): number;
  /** Where each body's waves take their own time to arrive: when the last of them ends. `endTime` is the first. */
  lastArrival?(): number;
  /** The strain of this view is zero outside this span, because the model does not go there. */
  extent(view: View): TimeSpan;
  /** When the strain of this view, or a derivative of it, jumps inside its extent. */
  jumps?(view: View): number[];
  /** Of a steady state, whose passages repeat for ever. */
  readonly period?: number;
  /** Writes the strain at the observer's times into `out`. That holds zeros, except where `ringdowns` will fill all of it. */
  writeStrain(view: View, sampling: Sampling, out: Polarizations<Float64Array>): void;
  /** For each of the binary's stars, at the star's own times: no light travel is added. */
  modes(sampling: Sampling, count: number): StarMotion[];
  /** Where the strain of the modes is a sum of damped sinusoids: one ringdown a star, not cut at `endTime`. */
  ringdowns?(view: View): Polarizations<Ringdown[]>;
  /** What the user should know of the source in this model. */
  sourceWarnings(): Warning[];
  /** The same, of the samples from `window.start` to `window.end`, both included. */
  windowWarnings(view: View, window: TimeSpan): Warning[];
}

export interface Model {
  /** Its name in a plot. */
  readonly label: string;
  /** One phrase, for the OpenAPI document. */
  readonly summary: string;
  /** Any other option is refused, unless it has its published default. */
  readonly options: readonly ModelOption[];
  /** For the fields that have no published default. */
  readonly defaults?: OwnOptions & Pick<SourceRequest, "radiation_reaction">;
  readonly eccentricity: { readonly min: number; readonly max: number };
  /** Whether its evolutions have `ringdowns`, and so a spectrum in closed form. */
  readonly hasRingdowns?: boolean;
  /** Refuses options that contradict each other. It does no physics. */
  check?(source: Source): void;
  /** Rough microseconds to evolve the source and sample it; Infinity if unknown. It decides which thread does the work. */
  cost(source: Source, samples: number): number;
  evolve(source: Source, limits: Limits): Evolution;
}
