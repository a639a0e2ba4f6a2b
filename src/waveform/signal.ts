// A source, evolved and then seen by its observer. Its model tells the shape of each part of the strain, and this file
// puts the parts together, so that nothing above it needs to know which model or component it has.
import { DEFAULTS } from "../common/defaults.js";
import type { Limits } from "../common/limits.js";
import { hull, type TimeSpan } from "../common/time-span.js";
import type { Binary } from "../models/binary.js";
import { FADED, type Evolution, type Part, type Source, type Strain } from "../models/model.js";
import { MODELS } from "../models/table.js";
import { inRequestTerms } from "./source.js";

export interface Signal {
  readonly source: Source;
  readonly evolution: Evolution;
  readonly parts: readonly Part[];
  /** The strain is zero outside this span. */
  readonly span: TimeSpan;
  /** The highest frequency at which it rings, in hertz; 0 if nothing rings. */
  readonly highestRinging: number;
  /** A default window: from just before the first pericenter until the ringing has faded, or until a part stops. */
  readonly defaultWindow: TimeSpan;
  /** Whether that window ends because a part stops, as at a plunge, before the ringing has faded. */
  readonly stopsEarly: boolean;
  /** What an SNR or a match takes if it is given no window: all until the last part stops. */
  readonly whole: TimeSpan;
}

/** A default window starts at least this many seconds before the first pericenter. */
const MIN_LEAD_SECONDS = 0.01;
/** For a slow passage the window starts this many times r^{3/2} before. Half an orbit is longer at every allowed eccentricity. */
const LEAD_PASSAGE_TIMES = 3;

/** The default window of a train whose first pericenter is at the distance `pericenter` and whose last is at `last`. */
export function defaultWindowOf({ stars, secondsPerMass }: Binary, pericenter: number, last: number): TimeSpan {
  return {
    start: -Math.max(MIN_LEAD_SECONDS, LEAD_PASSAGE_TIMES * pericenter ** 1.5 * secondsPerMass),
    end: last + (FADED.window / Math.min(...stars.map(({ gamma }) => gamma))) * secondsPerMass,
  };
}

/** The last time at or before `time` that is a whole number of samples from the first pericenter. */
export const onSample = (time: number, rate: number): number => Math.floor(time * rate) / rate;

export function evolve(source: Source, limits: Limits): Evolution {
  try {
    return MODELS[source.model].evolve(source, limits);
  } catch (error) {
    throw inRequestTerms(error, source);
  }
}

/** The evolution may be that of a source which differs from this one in distance, inclination and azimuth. */
export function observe(source: Source, evolution: Evolution): Signal {
  const { binary, passages, period } = evolution;
  const parts = evolution.parts(source);
  const stops = parts.map(({ stop }) => stop);
  const { start, end: faded } = defaultWindowOf(
    binary,
    passages[0].pericenter_distance,
    passages[passages.length - 1].time,
  );
  const end = Math.min(faded, ...stops);
  return {
    source,
    evolution,
    parts,
    span: hull(parts.map(({ span }) => span)),
    highestRinging: Math.max(...parts.map((part) => part.highestRinging)),
    defaultWindow: { start, end },
    stopsEarly: end < faded,
    // A steady state has no beginning or end, so its default window stands for it.
    whole:
      period === undefined
        ? { start: -Infinity, end: Math.max(...stops) }
        : { start: onSample(start, DEFAULTS.sample_rate), end },
  };
}

/** Whether a part, or any part of a signal, holds a mode. */
export const rings = (part: Pick<Part, "highestRinging">): boolean => part.highestRinging > 0;

/**
 * Gives an array in a buffer of its own. It holds zeros, unless the caller has promised to overwrite all of it.
 * Whoever has memory to reuse passes their own.
 */
export type Allocate = (length: number, willOverwrite: boolean) => Float64Array;

/** Two series that are the two halves of one buffer. */
export function emptyPolarizations(
  length: number,
  allocate: Allocate = (both) => new Float64Array(both),
  willOverwrite = false,
): Strain {
  const both = allocate(2 * length, willOverwrite);
  return { plus: both.subarray(0, length), cross: both.subarray(length) };
}

/** Adds the series to `out`, from the sample `offset` on. */
export function addPolarizations(
  { plus, cross }: Strain,
  { plus: sumPlus, cross: sumCross }: Strain,
  offset = 0,
): void {
  for (let j = 0, at = offset | 0; j < plus.length; j++, at++) {
    sumPlus[at] += plus[j];
    sumCross[at] += cross[j];
  }
}
