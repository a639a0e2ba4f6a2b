// What every model is given, and what it gives back. Times are in seconds from the first pericenter.
import type { Limits } from "../common/limits.js";
import type { TimeSpan } from "../common/time-span.js";
import type { Warning } from "../common/warning.js";
import type { Continuation } from "../hansen/hansen.js";
import type { HarmonicAmplitudes } from "../mode/harmonic.js";
import type { ModeSeries } from "../mode/mode.js";
import type { Ringdown } from "../numerics/ringdown.js";
import type { Sampling } from "../numerics/sampling.js";
import type { NeutronStar, ResolvedCompanion } from "../star/star.js";
import type { Binary } from "./binary.js";

export const MODEL_NAMES = ["resummed", "numerical", "harmonic", "relativistic"] as const;
export type ModelName = (typeof MODEL_NAMES)[number];

/** The fields of a source that only some models take. */
export const MODEL_OPTIONS = ["timing", "continuation", "start", "back_reaction", "light_delay"] as const;
export type ModelOption = (typeof MODEL_OPTIONS)[number];

/** Where the observer is, in megaparsecs and radians, and what radiates. */
export interface View {
  readonly distance: number;
  readonly inclination: number;
  readonly azimuth: number;
  readonly components: ("mode" | "orbit")[];
}

/** A request's source, with every default and star spelled out. docs/api.md explains the fields. */
export interface Source extends View {
  readonly star: NeutronStar;
  readonly companion: ResolvedCompanion;
  readonly eccentricity: number;
  readonly semi_latus_rectum: number;
  /** Present if the request gave this in place of semi_latus_rectum, so that a refusal can name it. */
  readonly pericenter_distance?: number;
  readonly reference: "pericenter" | "apocenter";
  readonly max_passages: number;
  readonly radiation_reaction: boolean;
  readonly model: ModelName;
  readonly timing: "integrated" | "fit";
  readonly continuation: Continuation;
  readonly start: "adiabatic" | "rest";
  /** These two have a value only in a model that gives them a default. */
  readonly back_reaction?: boolean;
  readonly light_delay?: boolean;
}

/** One pericenter. Lengths are in total masses, and the longitude is in radians from the first pericenter. */
export interface Passage {
  readonly time: number;
  readonly semi_latus_rectum: number;
  readonly eccentricity: number;
  readonly pericenter_longitude: number;
  readonly pericenter_distance: number;
  /** The energy of each star's free ringing after the passage, in solar masses, where the model follows it. */
  readonly mode_energy?: number[];
}

export const END_REASONS = [
  "max_passages",
  "last_stable_orbit",
  "low_eccentricity",
  "plunge",
  "disruption",
  "escape",
] as const;
export type EndReason = (typeof END_REASONS)[number];

export interface Polarizations<T> {
  readonly plus: T;
  readonly cross: T;
}

/** h₊ and h× as samples, or their spectra with real and imaginary parts interleaved. */
export type Strain = Polarizations<Float64Array>;

/** After how many damping times a ringing counts as faded. That depends only on how much of it a result can neglect. */
export const FADED = {
  /** 1% of its energy is left, and a window that ends sooner is warned of. */
  loud: Math.log(100) / 2,
  /** 0.7% of its amplitude is left, and a default window ends. */
  window: 5,
  /** 1e-8 of its energy is left, which an SNR or a match neglects. */
  power: 9,
  /** 1e-5 of its amplitude is left, so it does not interfere with the next passage's. */
  interference: 12,
  /** 1e-7 of its amplitude is left, which a spectrum neglects. */
  spectrum: 16,
};

/** A stretch with frequencies up to this one, in hertz. A time t away from it, they fall to about 4/t. */
export interface Activity extends TimeSpan {
  readonly frequency: number;
}

/**
 * How a part starts or ends, where that time is finite. It `fades` to zero smoothly; or a ringing is `cut`; or the model
 * stops while the strain is far from zero, though too `slow` to be heard.
 */
export type End = "fades" | "cut" | "slow";

/** The strain of the modes, of one star's mode, or of the orbit, as one observer sees it. parts.ts builds these. */
export interface Part {
  /** The strain is zero outside this span. */
  readonly span: TimeSpan;
  readonly ends: readonly [End, End];
  /** When the end of the binary, or of what the model follows, is seen; Infinity if never. A ringing may outlast it. */
  readonly stop: number;
  /** When the strain, or a derivative of it, jumps. */
  readonly jumps: readonly number[];
  /** The highest frequency at which it rings, in hertz; 0 if it does not ring. */
  readonly highestRinging: number;
  /** The stretch that holds nearly all of its energy. */
  readonly loud: TimeSpan;
  /** Where in the window the strain counts, and where it is fast. A ringing is followed for `dampingTimes`. */
  profile(window: TimeSpan, dampingTimes: number): { span: TimeSpan; activities: Activity[] };
  /** The frequency in hertz above which the window holds under about 1% of the peak of its spectrum. */
  bandwidth(window: TimeSpan): number;
  /** How fast its slow strain, the orbit's or the tide's, changes at this time, per second; 0 if it has none. */
  slowRate(time: number): number;
  /** Adds the strain at the observer's times to `out`. A part with `ringdowns` comes first, and overwrites `out`. */
  write(sampling: Sampling, out: Strain): void;
  /** The same strain as damped sinusoids, one ringdown a star, if it is nothing else. They are not cut at `stop`. */
  ringdowns?(): Polarizations<Ringdown[]>;
}

/** One star's q_m = Q_m/K, in units G = c = M = 1. A periodic mode also has its Fourier coefficients. */
export type StarMotion = ModeSeries & { readonly harmonics?: HarmonicAmplitudes };

/** Where the star is, from its companion: in total masses, and in radians from the first pericenter. */
export interface OrbitPoint {
  readonly time: number;
  readonly radius: number;
  readonly angle: number;
}

/** A source that has been evolved. It does not depend on the source's distance, inclination or azimuth. */
export interface Evolution {
  readonly binary: Binary;
  /** At least one, and the first at time 0. */
  readonly passages: Passage[];
  readonly endReason: EndReason;
  /** The period of a steady state, whose passages repeat for ever. */
  readonly period?: number;
  /** What this observer sees: the modes first, and then the orbit. */
  parts(view: View): Part[];
  /** The mode of each of the binary's stars, at the star's own times: no light travel is added. */
  modes(sampling: Sampling, count: number): StarMotion[];
  /** The whole orbit in order of time, in steps of at most about 0.05 rad. */
  path(): Iterable<OrbitPoint>;
  /** Warns where the model is less to be trusted: for this source, and for what the observer sees within the window. */
  warnings(view: View, window?: TimeSpan): Warning[];
  /** Warns where the window reaches beyond what the model has followed. */
  spanWarnings(view: View, window: TimeSpan): Warning[];
}

export interface Model {
  /** The model's name in a plot. */
  readonly label: string;
  /** One phrase that describes the model in the OpenAPI document. */
  readonly summary: string;
  /** The options that it takes. Any other is refused, unless it has its published default. */
  readonly options: readonly ModelOption[];
  /** Its defaults for the fields that have no published one. */
  readonly defaults?: Partial<Pick<Source, "radiation_reaction" | "back_reaction" | "light_delay">>;
  readonly eccentricity: { readonly min: number; readonly max: number };
  /** Whether a black hole may spin. */
  readonly takesSpin?: boolean;
  /** Refuses options that contradict each other. It does no physics. */
  check?(source: Source): void;
  /** Rough microseconds to evolve the source and write so many samples. Every estimate of work builds on this. */
  cost(source: Source, samples: number): number;
  /** About how many kicks its `ringdowns` will have; undefined if the strain is not those alone. */
  ringdownKicks?(source: Source): number | undefined;
  evolve(source: Source, limits: Limits): Evolution;
}
