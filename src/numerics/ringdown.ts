import { add, multiply, polar, scale, type Complex } from "./complex.js";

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

/** The phasor recurrence runs for this many samples from an exact anchor, so its round-off cannot build up. */
const BLOCK = 512;
const phasorRe = new Float64Array(BLOCK);
const phasorIm = new Float64Array(BLOCK);

const advance = ({ omega, gamma }: Ringdown, amplitude: Complex, time: number): Complex =>
  multiply(amplitude, polar(Math.exp(-gamma * time), omega * time));

/** The same signal up to `end`, and zero from then on. */
export function stoppedAt(ringdown: Ringdown, end: number): Ringdown {
  const left = ringdown.kicks.map(({ time, amplitude }) => advance(ringdown, amplitude, end - time)).reduce(add);
  return { ...ringdown, kicks: [...ringdown.kicks, { time: end, amplitude: scale(left, -1) }] };
}

function fillPhasors(ringdown: Ringdown, rate: number): void {
  const step = advance(ringdown, { re: 1, im: 0 }, 1 / rate);
  let re = 1;
  let im = 0;
  for (let j = 0; j < BLOCK; j++) {
    phasorRe[j] = re;
    phasorIm[j] = im;
    const next = re * step.re - im * step.im;
    im = re * step.im + im * step.re;
    re = next;
  }
}

/** The quotient alone can be one off where a kick falls on a sample, so the sample's own time decides. */
export function firstSampleFrom(time: number, { epoch, rate }: Sampling, count: number): number {
  const nearest = Math.round((time - epoch) * rate);
  // `| 0` makes it an integer to the compiler. As a double it would slow every loop that it bounds fourfold.
  return Math.max(0, Math.min(count, epoch + nearest / rate >= time ? nearest : nearest + 1)) | 0;
}

/** out[from + j] += Re[(re + i im) × phasor[j]] */
function addBlock(out: Float64Array, from: number, length: number, re: number, im: number): void {
  for (let j = 0; j < length; j++) out[from + j] += re * phasorRe[j] - im * phasorIm[j];
}

/** The same as a plain store, which touches fresh memory once. Four samples a turn share the loop's checks. */
function storeBlock(out: Float64Array, from: number, length: number, re: number, im: number): void {
  const cos = phasorRe;
  const sin = phasorIm;
  let j = 0;
  for (; j + 3 < length; j += 4) {
    const at = (from + j) | 0;
    out[at] = re * cos[j] - im * sin[j];
    out[at + 1] = re * cos[j + 1] - im * sin[j + 1];
    out[at + 2] = re * cos[j + 2] - im * sin[j + 2];
    out[at + 3] = re * cos[j + 3] - im * sin[j + 3];
  }
  for (; j < length; j++) out[from + j] = re * cos[j] - im * sin[j];
}

/** Adds a ringdown to `out`, at a cost of samples plus kicks. `onTop` may be false if `out` holds only zeros. */
export function addRingdown(ringdown: Ringdown, sampling: Sampling, out: Float64Array, onTop = true): void {
  fillPhasors(ringdown, sampling.rate);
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
