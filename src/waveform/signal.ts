// The strain as a function of continuous time, with what is needed to integrate it: where it jumps, and how fast it is.
// A burst at pericenter turns at Ω = √((1 + e)/r³), and its spectrum falls about as exp(−4ω/3Ω).
import { InputError } from "../common/input-error.js";
import { MAX_SECONDS, PLUNGE_RADIUS } from "../common/limits.js";
import type { Evolution, Polarizations, Source, TimeSpan } from "../models/model.js";
import type { Sampling } from "../numerics/ringdown.js";
import { modeFrequencies } from "./source.js";

/** A stretch with frequencies up to this one, in hertz. A time t away from it, they fall to about 4/t. */
export interface Activity extends TimeSpan {
  readonly frequency: number;
}

export interface Signal {
  /** It is zero or negligible outside this span. An infinite end is a slow tail. */
  readonly span: TimeSpan;
  /** When it, or a derivative of it, jumps. */
  readonly jumps: readonly number[];
  readonly activities: readonly Activity[];
  /** Writes the strain into `out`, which holds zeros. The samples lie within the span. */
  write(sampling: Sampling, out: Polarizations<Float64Array>): void;
}

export interface Burst {
  readonly time: number;
  /** Ω in radians a second. */
  readonly turningRate: number;
}

/** Above this many Ω, the spectrum of a burst is under 1e-8 of its peak. It allows for a relativistic orbit. */
const BURST_BANDWIDTH = 28;
/** The tide's strain falls as t⁻⁴ or faster, and is negligible this many 1/Ω from a pericenter. */
const TIDE_REACH = 1000;
/** Each has its own place in the plan of the samples. */
const MOST_STEADY_ORBITS = 20_000;
/** A less eccentric orbit can spiral all the way from its last passage to the plunge. */
const SPIRALLING_ECCENTRICITY = 0.5;
/** Later than this a double cannot place a jump, so an end that lies beyond it is taken as a tail. */
const HORIZON_SECONDS = 4 * MAX_SECONDS;

export const overlap = (a: TimeSpan, b: TimeSpan): TimeSpan => ({
  start: Math.max(a.start, b.start),
  end: Math.min(a.end, b.end),
});

export const turningRate = (
  { eccentricity, pericenter_distance }: Evolution["passages"][0],
  secondsPerMass: number,
): number => Math.sqrt((1 + eccentricity) / pericenter_distance ** 3) / secondsPerMass;

/** The pericenters. Those of a steady state are listed around the span, which must then be finite. */
export function burstsOf({ passages, binary, period }: Evolution, span: TimeSpan): Burst[] {
  const bursts = passages.map((passage) => ({
    time: passage.time,
    turningRate: turningRate(passage, binary.secondsPerMass),
  }));
  if (period === undefined) return bursts;
  const first = Math.floor(span.start / period);
  const length = Math.max(0, Math.ceil(span.end / period) - first + 1);
  if (length > MOST_STEADY_ORBITS) {
    const message = `The window holds ${length} orbits of a steady state, and the limit is ${MOST_STEADY_ORBITS}. Give a duration of at most ${Math.floor((MOST_STEADY_ORBITS - 2) * period)} s, or a star with a shorter damping time.`;
    throw new InputError("too_many_samples", "duration", message);
  }
  return Array.from({ length }, (_, index) => ({ ...bursts[0], time: (first + index) * period }));
}

/** The fastest mode's frequency in hertz, with about the most that the star's motion can add. 0 if no mode is heard. */
export function highestRinging(source: Source, { passages }: Evolution): number {
  const highest = Math.max(0, ...modeFrequencies(source));
  if (!source.light_delay) return highest;
  const speeds = passages.map((passage) => turningRate(passage, 1) * passage.pericenter_distance);
  return highest * (1 + Math.max(...speeds) * Math.abs(Math.sin(source.inclination)));
}

/** The longest, in seconds. */
function heardDampingTime({ light_delay }: Source, { binary, passages, endReason }: Evolution): number {
  const slowest = Math.min(...binary.stars.map(({ gamma }) => gamma));
  const { eccentricity, semi_latus_rectum } = passages[passages.length - 1];
  // A star that recedes is heard to ring for longer.
  const escapeSpeed = endReason === "escape" ? Math.sqrt(Math.max(0, eccentricity ** 2 - 1) / semi_latus_rectum) : 0;
  return (binary.secondsPerMass / slowest) * (light_delay ? 1 + escapeSpeed : 1);
}

/** Whether the model follows the bodies until they merge or a star is torn apart. */
export const followsPlunge = ({ endReason }: Evolution): boolean =>
  endReason === "plunge" || endReason === "disruption";

function plungeActivities(evolution: Evolution, ringing: number): Activity[] {
  const { passages, binary } = evolution;
  if (!followsPlunge(evolution)) return [];
  const [last, end] = [passages[passages.length - 1], evolution.endTime()];
  const frequency = ringing + BURST_BANDWIDTH / (2 * Math.PI * PLUNGE_RADIUS ** 1.5 * binary.secondsPerMass);
  return [{ start: last.eccentricity < SPIRALLING_ECCENTRICITY ? last.time : end, end, frequency }];
}

/** A steady state has too many bursts to list if they are closer than this many seconds. */
const CROWDED_PERIOD = 0.1;

/**
 * The source's strain, set to zero outside `cut`. A steady state needs a finite cut.
 * @param dampingTimes for how long a ringing is followed after it starts, or after the cut does
 */
export function signalOf(source: Source, evolution: Evolution, cut: TimeSpan, dampingTimes = 16): Signal {
  const extent = evolution.extent(source);
  let span = overlap(extent, cut);
  const crowded = (evolution.period ?? Infinity) < CROWDED_PERIOD;
  const bursts = burstsOf(evolution, crowded ? { start: 0, end: 0 } : span);
  const frequency = highestRinging(source, evolution);
  const activities = plungeActivities(evolution, frequency);
  const hasOrbit = source.components.includes("orbit");
  // The re-summed mode has no spike.
  if (!evolution.ringdowns || hasOrbit) {
    for (const { time, turningRate } of bursts) {
      const when = crowded ? span : { start: time, end: time };
      activities.push({ ...when, frequency: frequency + (BURST_BANDWIDTH * turningRate) / (2 * Math.PI) });
    }
  }
  if (source.components.includes("mode")) {
    const seconds = dampingTimes * heardDampingTime(source, evolution);
    const kicks = bursts.map(({ time }) => time);
    // A star that starts at rest is out of step with the tide, and rings from then on.
    if (source.start === "rest") kicks.unshift(extent.start);
    const heard = crowded ? [span] : kicks.map((start) => ({ start, end: Math.max(start, span.start) + seconds }));
    for (const when of heard) activities.push({ ...when, frequency });
    if (!hasOrbit && evolution.period === undefined) {
      const reach = TIDE_REACH / bursts[0].turningRate;
      const start = Math.min(kicks[0], Math.min(bursts[0].time, span.end) - reach);
      const end =
        Math.max(bursts[bursts.length - 1].time, span.start) + Math.max(seconds, evolution.ringdowns ? 0 : reach);
      span = overlap(span, { start, end });
    }
  }
  const jumps = [span.start, span.end, ...(evolution.jumps?.(source) ?? [])];
  const { start, end } = span;
  return {
    span: { start: start < -HORIZON_SECONDS ? -Infinity : start, end: end > HORIZON_SECONDS ? Infinity : end },
    jumps: [...new Set(jumps)].filter((time) => time >= start && time <= end && Math.abs(time) <= HORIZON_SECONDS),
    activities,
    write: (sampling, out) => evolution.writeStrain(source, sampling, out),
  };
}

/** Of `count` samples, the first that lies in the span, and the one after the last. */
export const samplesIn = ({ start, end }: TimeSpan, { epoch, rate }: Sampling, count: number): [number, number] => [
  Math.max(0, Math.ceil((start - epoch) * rate)),
  Math.min(count, Math.ceil((end - epoch) * rate)),
];

/** Writes the samples that lie in the signal's span, and leaves the others. */
export function writeInSpan(signal: Signal, sampling: Sampling, out: Polarizations<Float64Array>): void {
  const { epoch, rate } = sampling;
  const [from, to] = samplesIn(signal.span, sampling, out.plus.length);
  if (from >= to) return;
  const part = { plus: out.plus.subarray(from, to), cross: out.cross.subarray(from, to) };
  signal.write({ epoch: epoch + from / rate, rate }, part);
}

/** After this many damping times, 1% of a ringing's energy is left. */
const LOUD_DAMPING_TIMES = Math.log(100) / 2;
/** A burst is loud for this many 1/Ω on each side of its pericenter. */
const LOUD_BURST = 3;

/** The stretch that holds nearly all of the signal's energy, if it is stopped at `stop`. */
export function loudSpan(source: Source, evolution: Evolution, stop: number): TimeSpan {
  const { passages, binary, ringdowns } = evolution;
  const hasBurst = !ringdowns || source.components.includes("orbit");
  const lead = hasBurst ? LOUD_BURST / turningRate(passages[0], binary.secondsPerMass) : 0;
  const ringing = source.components.includes("mode") ? LOUD_DAMPING_TIMES * heardDampingTime(source, evolution) : 0;
  const plunges = followsPlunge(evolution) && hasBurst;
  const end = plunges ? stop : Math.min(stop, passages[passages.length - 1].time + Math.max(ringing, lead));
  return overlap({ start: 0 - lead, end }, evolution.extent(source));
}
