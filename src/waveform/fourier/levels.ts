// Splits a signal into pieces, each of which one sample rate resolves. There is a level for each rate. Its weight W(t)
// is 1 wherever the next slower level is too slow, and falls smoothly to 0 away from there. The level's piece is
// (W − W_faster) h, so the pieces add up to h. A long quiet stretch then costs only its logarithm.
import { overlap, widened, type TimeSpan } from "../../common/time-span.js";
import type { Integrand } from "./integrand.js";
import { ramp, RAMP_CYCLES } from "./kaiser.js";

export interface Level {
  readonly rate: number;
  /** Where the weight is 1, in order. No two ramps overlap. */
  readonly regions: readonly TimeSpan[];
  /** Seconds in which the weight falls to 0 on each side of a region. */
  readonly rampSeconds: number;
}

/** The sample rates in hertz, but for those above the main one, which follow from the signal. */
export interface Rates {
  /** The rates below the main one, rising. The first is not sampled: what it could resolve is left out. */
  readonly slowRates: readonly number[];
  /** The rate of the result, at least four times `highest`. */
  readonly mainRate: number;
  /** The highest frequency that is wanted. */
  readonly highest: number;
}

/** The share of a rate by which a ramp widens the spectrum. */
const RAMP_SHARE = 1 / 8;
/** A time t from a burst, the signal has nothing above this many cycles in t. */
const QUIET_CYCLES = 4.5;
/** The samples in a cycle of the integrand, next to a jump. */
const JUMP_SAMPLING = 16;
/** The largest ratio of two rates above the main one. */
const FAST_STEP = 16;

/** The lowest main rate at which a ringing has no alias among the wanted frequencies. */
export const leastMainRate = (highest: number, highestRinging: number): number =>
  Math.max(4 * highest, (highest + highestRinging) / (1 - RAMP_SHARE));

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
function fastRates({ activities }: Integrand, { mainRate, highest }: Rates): number[] {
  const fastest = activities.reduce((most, { frequency }) => Math.max(most, frequency), 0);
  const ratio = Math.max(2, (JUMP_SAMPLING * (highest + fastest)) / mainRate);
  const length = Math.ceil(Math.log(ratio) / Math.log(FAST_STEP));
  return Array.from({ length }, (_, index) => mainRate * ratio ** ((index + 1) / length));
}

/**
 * The levels, from the fastest down.
 * @param shortestGap regions are joined across a gap of fewer samples, which costs less than to start sampling anew
 */
export function planLevels(signal: Integrand, wanted: Rates, shortestGap: number): Level[] {
  const { span, jumps, activities } = signal;
  const { slowRates, mainRate, highest } = wanted;
  const rates = [...slowRates, mainRate, ...fastRates(signal, wanted)];
  const levels: Level[] = [];
  let needed = jumps.map((time) => ({ start: time, end: time }));
  for (let index = rates.length - 1; index > 0; index--) {
    const [rate, slower] = [rates[index], rates[index - 1]];
    // From the main rate up, an alias does no harm unless it falls on a wanted frequency.
    const resolved = (slower >= mainRate ? slower - highest : slower / 2) - RAMP_SHARE * slower;
    const rampSeconds = RAMP_CYCLES / (RAMP_SHARE * slower);
    for (const activity of activities) {
      if (activity.frequency > resolved) needed.push(widened(activity, QUIET_CYCLES / resolved));
    }
    const gap = 2 * rampSeconds + shortestGap / rate;
    const inSpan = needed.filter(
      ({ start, end }) => end + rampSeconds >= span.start && start - rampSeconds <= span.end,
    );
    const regions = joined(inSpan, gap).map(({ start, end }) => ({
      start: start - span.start <= gap / 2 ? Math.min(start, span.start) : start,
      end: span.end - end <= gap / 2 ? Math.max(end, span.end) : end,
    }));
    levels.push({ rate, regions, rampSeconds });
    if (rate <= mainRate && regions.some(({ start, end }) => start <= span.start && end >= span.end)) break;
    needed = regions.map((region) => widened(region, rampSeconds));
  }
  return levels;
}

/** Where a level is sampled. */
export const supportsOf = ({ regions, rampSeconds }: Level, span: TimeSpan): TimeSpan[] =>
  regions.map((region) => overlap(widened(region, rampSeconds), span));

export const weightAt = (time: number, { start, end }: TimeSpan, rampSeconds: number): number =>
  ramp(1 + Math.min(time - start, end - time) / rampSeconds);
