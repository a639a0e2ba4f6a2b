// The parts of a signal, from the few facts that differ between models. The rest follows from the passages: the bodies
// turn at Ω = √((1 + e)/r³) at a pericenter, and the spectrum of a burst falls about as exp(−4ω/3Ω).
import { InputError } from "../common/input-error.js";
import { PLUNGE_RADIUS } from "../common/limits.js";
import { overlap, widened, type TimeSpan } from "../common/time-span.js";
import type { RingingStar } from "./binary.js";
import { FADED, type Activity, type Evolution, type Part, type Passage } from "./model.js";

/** Above these multiples of Ω, a burst's spectrum is under about 1% of its peak. */
const HARMONICS = { orbit: 6, tide: 9 };
/** Above this multiple of Ω, the spectrum of any burst, a relativistic one too, is under about 1e-8 of its peak. */
const LAST_HARMONIC = 28;
/**
 * How far a burst reaches on each side of its pericenter, in units of 1/Ω: where it holds nearly all of its energy,
 * where it is fast, and where a tide's strain, which falls as t⁻⁴ or faster, becomes negligible.
 */
const REACH = { loud: 3, fast: 10, tide: 1000 };
/** The tide's strain changes this many times faster than the orbit's. */
const TIDE_SPEED = 3;
/** A less eccentric orbit can spiral all the way from its last passage to the plunge. */
const SPIRALLING_ECCENTRICITY = 0.5;
/** A steady state with a shorter period than this, in seconds, counts as fast throughout. */
const CROWDED_PERIOD = 0.1;
const MOST_STEADY_ORBITS = 20_000;

type Evolved = Pick<Evolution, "binary" | "passages" | "endReason" | "period"> & {
  /** The separation at which a plunge or a disruption ends the signal, in total masses. */
  readonly endRadius?: number;
};

/** What a model says of any part. `stop` is the end of `span` unless given, and `jumps` need not list the span's ends. */
export type Emission = Pick<Part, "span" | "write"> & Partial<Pick<Part, "stop" | "jumps">>;

export interface ModeEmission extends Emission, Pick<Part, "ringdowns"> {
  /** The stars whose modes `write` gives. */
  readonly stars: readonly RingingStar[];
  /** The observer's inclination, if the waves leave from the moving star and so are Doppler shifted. */
  readonly dopplerInclination?: number;
  /** A star that starts at rest is out of step with the tide, and rings from the start of the span. */
  readonly startsAtRest?: boolean;
}

/** Ω in radians a second. */
const turningRate = ({ eccentricity, pericenter_distance }: Passage, secondsPerMass: number): number =>
  Math.sqrt((1 + eccentricity) / pericenter_distance ** 3) / secondsPerMass;

/** Whether the model follows the bodies until they merge or a star is torn apart. Its signal fades out before that. */
export const followsPlunge = ({ endReason }: Evolved): boolean => endReason === "plunge" || endReason === "disruption";

/** The time and Ω of each pericenter. Those of a steady state are listed around the span, which must then be finite. */
function burstsOf({ passages, binary, period }: Evolved, span: TimeSpan): { time: number; rate: number }[] {
  const bursts = passages.map((passage) => ({ time: passage.time, rate: turningRate(passage, binary.secondsPerMass) }));
  if (period === undefined) return bursts;
  const first = Math.floor(span.start / period);
  const length = Math.max(0, Math.ceil(span.end / period) - first + 1);
  if (length > MOST_STEADY_ORBITS) {
    const message = `The window holds ${length} orbits of a steady state, and the limit is ${MOST_STEADY_ORBITS}. Give a duration of at most ${Math.floor((MOST_STEADY_ORBITS - 2) * period)} s, or a star with a shorter damping time.`;
    throw new InputError("too_many_samples", "duration", message);
  }
  return Array.from({ length }, (_, index) => ({ ...bursts[0], time: (first + index) * period }));
}

const isCrowded = ({ period = Infinity }: Evolved): boolean => period < CROWDED_PERIOD;

/** The bursts of a part that ends at `end`, and its plunge. A mode's frequency adds to their frequencies. */
function burstActivities(train: Evolved, span: TimeSpan, end: number, modeFrequency: number): Activity[] {
  const frequency = (rate: number): number => modeFrequency + (LAST_HARMONIC * rate) / (2 * Math.PI);
  const { passages, binary, endRadius = PLUNGE_RADIUS } = train;
  if (isCrowded(train)) return [{ ...span, frequency: frequency(turningRate(passages[0], binary.secondsPerMass)) }];
  const bursts = burstsOf(train, span).map(({ time, rate }) => ({
    start: time,
    end: time,
    frequency: frequency(rate),
  }));
  if (!followsPlunge(train)) return bursts;
  const last = passages[passages.length - 1];
  const start = last.eccentricity < SPIRALLING_ECCENTRICITY ? last.time : end;
  const rate = Math.min(PLUNGE_RADIUS ** -1.5, turningRate({ ...last, pericenter_distance: endRadius }, 1));
  return [...bursts, { start, end, frequency: frequency(rate / binary.secondsPerMass) }];
}

/** Ω/2π of the fastest burst that reaches into the window. A plunge at `end` counts as the last burst over again. */
function fastestBurst(train: Evolved, window: TimeSpan, end: number): number {
  // One period of a steady state stands for all.
  const bursts = burstsOf(train, { ...window, end: Math.min(window.end, window.start + (train.period ?? Infinity)) });
  if (followsPlunge(train) && window.start < end) bursts.push({ ...bursts[bursts.length - 1], time: end });
  let fastest = 0;
  for (const { time, rate } of bursts) {
    const near = widened(window, REACH.fast / rate);
    if (time >= near.start && time <= near.end) fastest = Math.max(fastest, rate);
  }
  return fastest / (2 * Math.PI);
}

/** How fast the orbit's strain changes, per second: 2Ω at a pericenter, then 1/t, and twice the turning at apocenter. */
function orbitRate({ passages, binary, period }: Evolved, time: number): number {
  return passages.reduce((most, passage) => {
    const fastest = 2 * turningRate(passage, binary.secondsPerMass);
    const slowest = fastest * (Math.max(0, 1 - passage.eccentricity) / (1 + passage.eccentricity)) ** 2;
    const since = period === undefined ? time - passage.time : time - period * Math.round(time / period);
    return Math.max(most, Math.min(fastest, slowest + 1 / Math.abs(since)));
  }, 0);
}

/** A part is loud from the first burst to the plunge, or to the end of the last burst or of its ringing. */
function loudStretch(train: Evolved, span: TimeSpan, hasBursts: boolean, ringingSeconds: number): TimeSpan {
  const { passages, binary } = train;
  const lead = hasBursts ? REACH.loud / turningRate(passages[0], binary.secondsPerMass) : 0;
  const end = followsPlunge(train) ? Infinity : passages[passages.length - 1].time + Math.max(ringingSeconds, lead);
  return overlap({ start: 0 - lead, end }, span);
}

/**
 * The waves of the two point masses.
 * @param bandwidthFactor how many times higher in frequency its bursts reach than those of the quadrupole formula
 */
export function orbitPart(
  train: Evolved,
  { span, stop = span.end, jumps = [], write }: Emission,
  bandwidthFactor = 1,
): Part {
  return {
    span,
    ends: ["slow", followsPlunge(train) ? "fades" : "slow"],
    stop,
    jumps: [span.start, span.end, ...jumps],
    highestRinging: 0,
    loud: loudStretch(train, span, true, 0),
    profile(window) {
      const within = overlap(span, window);
      return { span: within, activities: burstActivities(train, within, span.end, 0) };
    },
    bandwidth: (window) => bandwidthFactor * HARMONICS.orbit * fastestBurst(train, window, span.end),
    slowRate: (time) => orbitRate(train, time),
    write,
  };
}

/** The highest frequency and the longest damping time that the observer hears, in hertz and seconds. */
function heardRinging(train: Evolved, { stars, dopplerInclination }: ModeEmission): [number, number] {
  const { passages, binary, endReason } = train;
  const frequency = Math.max(...stars.map((star) => star.frequency));
  const dampingTime = binary.secondsPerMass / Math.min(...stars.map(({ gamma }) => gamma));
  if (dopplerInclination === undefined) return [frequency, dampingTime];
  const speed = Math.max(...passages.map((passage) => turningRate(passage, 1) * passage.pericenter_distance));
  const { eccentricity, semi_latus_rectum } = passages[passages.length - 1];
  // A star that recedes is heard to ring for longer.
  const escapeSpeed = endReason === "escape" ? Math.sqrt(Math.max(0, eccentricity ** 2 - 1) / semi_latus_rectum) : 0;
  return [frequency * (1 + speed * Math.abs(Math.sin(dopplerInclination))), dampingTime * (1 + escapeSpeed)];
}

/** The waves of one star's mode, or of both. Unless they are `ringdowns`, they have a tidal spike at each pericenter. */
export function modePart(train: Evolved, emission: ModeEmission): Part {
  const { span, stop = span.end, jumps = [], ringdowns, startsAtRest, write } = emission;
  const [frequency, dampingTime] = heardRinging(train, emission);
  const hasTide = ringdowns === undefined;

  const profile: Part["profile"] = (window, dampingTimes) => {
    const within = overlap(span, window);
    const spikes = hasTide ? burstActivities(train, within, span.end, frequency) : [];
    if (isCrowded(train)) return { span: within, activities: [...spikes, { ...within, frequency }] };
    const bursts = burstsOf(train, within);
    const kicks = [...(startsAtRest ? [span.start] : []), ...bursts.map(({ time }) => time)];
    const seconds = dampingTimes * dampingTime;
    const ringings = kicks.map((start) => ({ start, end: Math.max(start, within.start) + seconds, frequency }));
    const activities = [...spikes, ...ringings];
    if (train.period !== undefined) return { span: within, activities };
    const tide = REACH.tide / bursts[0].rate;
    const start = Math.min(kicks[0], Math.min(bursts[0].time, within.end) - tide);
    const end = Math.max(kicks[kicks.length - 1], within.start) + Math.max(seconds, hasTide ? tide : 0);
    return { span: overlap(within, { start, end }), activities };
  };

  return {
    span,
    ends: ["cut", followsPlunge(train) ? "fades" : "cut"],
    stop,
    jumps: [span.start, span.end, ...jumps],
    highestRinging: frequency,
    loud: loudStretch(train, span, hasTide, FADED.loud * dampingTime),
    profile,
    bandwidth: (window) => Math.max(frequency, hasTide ? HARMONICS.tide * fastestBurst(train, window, span.end) : 0),
    slowRate: (time) => (hasTide ? orbitRate(train, time) * TIDE_SPEED : 0),
    write,
    ringdowns,
  };
}
