import { add, multiply, polar, scale, type Complex } from "./complex.js";
import { addBlock, BLOCK, storeBlock, tunePhasors } from "./phasors.js";

export interface Kick {
  readonly time: number;
  readonly amplitude: Complex;
}

/** The real signal Σ Re[amplitude × exp((iω − γ)(t − time))], each term being zero before its time. */
export interface Ringdown {
  readonly omega: number;
  readonly gamma: number;
  /** In order of time. */
  readonly kicks: readonly Kick[];
}

/** Sample j is at epoch + j/rate. */
export interface Sampling {
  readonly epoch: number;
  readonly rate: number;
}

const advance = ({ omega, gamma }: Ringdown, amplitude: Complex, time: number): Complex =>
  multiply(amplitude, polar(Math.exp(-gamma * time), omega * time));

/** The same signal up to `end`, and zero from then on. */
export function stoppedAt(ringdown: Ringdown, end: number): Ringdown {
  const left = ringdown.kicks.map(({ time, amplitude }) => advance(ringdown, amplitude, end - time)).reduce(add);
  return { ...ringdown, kicks: [...ringdown.kicks, { time: end, amplitude: scale(left, -1) }] };
}

/** The quotient alone can be one off where a kick falls on a sample, so the sample's own time decides. */
export function firstSampleFrom(time: number, { epoch, rate }: Sampling, count: number): number {
  const nearest = Math.round((time - epoch) * rate);
  // `| 0` makes it an integer to the compiler. As a double it would slow every loop that it bounds fourfold.
  return Math.max(0, Math.min(count, epoch + nearest / rate >= time ? nearest : nearest + 1)) | 0;
}

/** Adds a ringdown to `out`, at a cost of samples plus kicks. `onTop` may be false if `out` holds only zeros. */
export function addRingdown(ringdown: Ringdown, sampling: Sampling, out: Float64Array, onTop = true): void {
  tunePhasors((samples) => advance(ringdown, { re: 1, im: 0 }, samples / sampling.rate));
  const { kicks } = ringdown;
  let total: Complex = { re: 0, im: 0 };
  for (const [index, { time, amplitude }] of kicks.entries()) {
    total = index === 0 ? amplitude : add(advance(ringdown, total, time - kicks[index - 1].time), amplitude);
    const end = firstSampleFrom(kicks[index + 1]?.time ?? Infinity, sampling, out.length);
    for (let from = firstSampleFrom(time, sampling, out.length); from < end; from += BLOCK) {
      const anchor = advance(ringdown, total, sampling.epoch - time + from / sampling.rate);
      (onTop ? addBlock : storeBlock)(out, from, Math.min(BLOCK, end - from), anchor.re, anchor.im);
    }
  }
}

/** Writes the sum of the ringdowns into `out`, which holds zeros. */
export function sampleRingdowns(ringdowns: readonly Ringdown[], sampling: Sampling, out: Float64Array): void {
  for (const [order, ringdown] of ringdowns.entries()) addRingdown(ringdown, sampling, out, order > 0);
}
