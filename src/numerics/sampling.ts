// The time axis of every sampled series.

/** Sample j is at the time epoch + j/rate. */
export interface Sampling {
  readonly epoch: number;
  readonly rate: number;
}

export const timeOfSample = ({ epoch, rate }: Sampling, index: number): number => epoch + index / rate;

/** The first sample at or after `time`, from 0 to `count`. Round-off cannot skip one, as its own time is compared. */
export function firstSampleFrom(time: number, { epoch, rate }: Sampling, count: number): number {
  const nearest = Math.round((time - epoch) * rate);
  // `| 0` makes the index an integer to the compiler. As a double it would slow every loop that it bounds fourfold.
  return Math.max(0, Math.min(count, epoch + nearest / rate >= time ? nearest : nearest + 1)) | 0;
}
