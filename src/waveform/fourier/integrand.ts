// A strain as a function of continuous time, with what is needed to integrate it: where it jumps, and where it is fast.
import { MAX_SECONDS } from "../../common/limits.js";
import { hull, overlap, type TimeSpan } from "../../common/time-span.js";
import type { Activity, Part } from "../../models/model.js";
import { firstSampleFrom, timeOfSample, type Sampling } from "../../numerics/sampling.js";
import { rings } from "../signal.js";

export interface Integrand {
  /** The strain is zero or negligible outside this span. An infinite end is a slow tail. */
  readonly span: TimeSpan;
  /** When the strain, or a derivative of it, jumps. */
  readonly jumps: readonly number[];
  readonly activities: readonly Activity[];
  /** Writes the strain into `out`, which holds zeros. It leaves the samples outside the span. */
  readonly write: Part["write"];
}

/** Later than this a double cannot place a jump, so an end that lies beyond it is taken as a tail. */
const HORIZON_SECONDS = 4 * MAX_SECONDS;

/** Of `count` samples, the first that lies in the span, and the one after the last. */
export const samplesIn = ({ start, end }: TimeSpan, sampling: Sampling, count: number): [number, number] => [
  firstSampleFrom(start, sampling, count),
  firstSampleFrom(end, sampling, count),
];

/**
 * The sum of the parts, set to zero outside the window. A steady state needs a finite window.
 * @param dampingTimes for how long a ringing is followed after it starts, or after the window does
 */
export function integrandOf(parts: readonly Part[], window: TimeSpan, dampingTimes: number): Integrand {
  const profiles = parts.map((part) => part.profile(window, dampingTimes));
  // Beside a slow strain, a faded ringing is followed as a slow tail too.
  const { start, end } = overlap(window, hull((parts.every(rings) ? profiles : parts).map(({ span }) => span)));
  const span = { start: start < -HORIZON_SECONDS ? -Infinity : start, end: end > HORIZON_SECONDS ? Infinity : end };
  const jumps = new Set([start, end, ...parts.flatMap((part) => part.jumps)]);
  return {
    span,
    jumps: [...jumps].filter((time) => time >= start && time <= end && Math.abs(time) <= HORIZON_SECONDS),
    activities: profiles.flatMap(({ activities }) => activities),
    write(sampling, { plus, cross }) {
      const [from, to] = samplesIn(span, sampling, plus.length);
      if (from >= to) return;
      const inSpan = { plus: plus.subarray(from, to), cross: cross.subarray(from, to) };
      for (const part of parts) part.write({ epoch: timeOfSample(sampling, from), rate: sampling.rate }, inSpan);
    },
  };
}
