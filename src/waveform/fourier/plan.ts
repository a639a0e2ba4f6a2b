// Splits a signal into pieces, each of which one sample rate resolves. A list of rates makes a ladder. Each rung has
// a weight W(t) that is 1 wherever the rung below is too slow, and that falls smoothly to 0 away from there. The
// rung's piece is (W − W_above) h, so the pieces add up to h. A long quiet stretch then costs only its logarithm.
import type { TimeSpan } from "../../models/model.js";
import { overlap, type Signal } from "../signal.js";
import { ramp, RAMP_CYCLES } from "./kaiser.js";

export interface Rung {
  readonly rate: number;
  /** Where the weight is 1, in order. No two ramps overlap. */
  readonly regions: readonly TimeSpan[];
  /** Seconds in which it falls to 0 on each side of a region. */
  readonly rampSeconds: number;
}

export interface Ladder {
  /** Rising, up to the main rate. The first is not sampled: what it could resolve is left out. */
  readonly slowRates: readonly number[];
  /** At least four times `highest`. */
  readonly mainRate: number;
  /** The highest frequency that is wanted. */
  readonly highest: number;
  /** Regions are joined across a gap of this many samples, which costs less than to start sampling anew. */
  readonly bridge: number;
}

/** The share of a rate by which a ramp widens the spectrum. */
const RAMP_SHARE = 1 / 8;
/** A time t from a burst, the signal has nothing above this many cycles in t. */
const QUIET_CYCLES = 4.5;
/** Samples in a cycle of the integrand, next to a jump. */
const JUMP_SAMPLING = 16;
/** The largest ratio of two rates above the main one. */
const FAST_STEP = 16;

/** The lowest main rate at which a ringing has no alias among the wanted frequencies. */
export const leastMainRate = (highest: number, ringing: number): number =>
  Math.max(4 * highest, (highest + ringing) / (1 - RAMP_SHARE));

export const widened = ({ start, end }: TimeSpan, seconds: number): TimeSpan => ({
  start: start - seconds,
  end: end + seconds,
});

function joined(spans: TimeSpan[], gap: number): TimeSpan[] {
  const result: TimeSpan[] = [];
  for (const { start, end } of spans.sort((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start - last.end <= gap)
      result[result.length - 1] = { start: last.start, end: Math.max(end, last.end) };
    else result.push({ start, end });
  }
  return result;
}

/** The rates above the main one. The last is for the jumps, and resolves every burst too. */
function fastRates({ activities }: Signal, { mainRate, highest }: Ladder): number[] {
  const fastest = activities.reduce((most, { frequency }) => Math.max(most, frequency), 0);
  const ratio = Math.max(2, (JUMP_SAMPLING * (highest + fastest)) / mainRate);
  const length = Math.ceil(Math.log(ratio) / Math.log(FAST_STEP));
  return Array.from({ length }, (_, index) => mainRate * ratio ** ((index + 1) / length));
}

/** From the fastest rung down. */
export function planRungs(signal: Signal, ladder: Ladder): Rung[] {
  const { span, jumps, activities } = signal;
  const { slowRates, mainRate, highest, bridge } = ladder;
  const rates = [...slowRates, mainRate, ...fastRates(signal, ladder)];
  const rungs: Rung[] = [];
  let needed = jumps.map((time) => ({ start: time, end: time }));
  for (let index = rates.length - 1; index > 0; index--) {
    const [rate, slower] = [rates[index], rates[index - 1]];
    // From the main rate up, an alias does no harm unless it falls on a wanted frequency.
    const resolved = (slower >= mainRate ? slower - highest : slower / 2) - RAMP_SHARE * slower;
    const rampSeconds = RAMP_CYCLES / (RAMP_SHARE * slower);
    for (const activity of activities) {
      if (activity.frequency > resolved) needed.push(widened(activity, QUIET_CYCLES / resolved));
    }
    const gap = 2 * rampSeconds + bridge / rate;
    const inSpan = needed.filter(
      ({ start, end }) => end + rampSeconds >= span.start && start - rampSeconds <= span.end,
    );
    const regions = joined(inSpan, gap).map(({ start, end }) => ({
      start: start - span.start <= gap / 2 ? Math.min(start, span.start) : start,
      end: span.end - end <= gap / 2 ? Math.max(end, span.end) : end,
    }));
    rungs.push({ rate, regions, rampSeconds });
    if (rate <= mainRate && regions.some(({ start, end }) => start <= span.start && end >= span.end)) break;
    needed = regions.map((region) => widened(region, rampSeconds));
  }
  return rungs;
}

/** Where a rung is sampled. */
export const supportsOf = ({ regions, rampSeconds }: Rung, span: TimeSpan): TimeSpan[] =>
  regions.map((region) => overlap(widened(region, rampSeconds), span));

export const weightAt = (time: number, { start, end }: TimeSpan, rampSeconds: number): number =>
  ramp(1 + Math.min(time - start, end - time) / rampSeconds);
