// Damped sinusoids that start at kicks, and their samples. kernels/ringdown.ts does the arithmetic.
import { add, multiply, polar, scale, type Complex } from "./complex.js";
import { firstSampleFrom, type Sampling } from "./sampling.js";
import { CHUNK_LENGTH, updateInChunks, withArrays } from "./workspace.js";

/** A kick sets off a damped sinusoid with this complex amplitude. */
export interface Kick {
  readonly time: number;
  readonly amplitude: Complex;
}

/** The real signal Σ Re[amplitude × exp((iω − γ)(t − time))], each term being zero before its time. */
export interface Ringdown {
  readonly omega: number;
  readonly gamma: number;
  /** The kicks are in order of time. */
  readonly kicks: readonly Kick[];
}

/** The amplitude that is left after `time`. */
const advance = ({ omega, gamma }: Ringdown, amplitude: Complex, time: number): Complex =>
  multiply(amplitude, polar(Math.exp(-gamma * time), omega * time));

/** The same signal up to `end`, and zero from then on. */
export function stoppedAt(ringdown: Ringdown, end: number): Ringdown {
  const left = ringdown.kicks.map(({ time, amplitude }) => advance(ringdown, amplitude, end - time)).reduce(add);
  return { ...ringdown, kicks: [...ringdown.kicks, { time: end, amplitude: scale(left, -1) }] };
}

interface RingdownKernels {
  ringdownHeaderLength(): number;
  prepareRingdown(table: number): void;
  addRingdownSamples(table: number, from: number, end: number, out: number): void;
}

const HEADER_LENGTH = withArrays([], (kernels: RingdownKernels) => kernels.ringdownHeaderLength());
const KICK_LENGTH = 4;

/** Writes a ringdown in the layout of the kernel's classes Ringdown and Kick. */
function writeTable({ omega, gamma, kicks }: Ringdown, sampling: Sampling, count: number, table: Float64Array): void {
  table.set([omega, gamma, sampling.epoch, sampling.rate, kicks.length]);
  for (let index = 0, at = HEADER_LENGTH; index < kicks.length; index++) {
    const { time, amplitude } = kicks[index];
    table[at++] = amplitude.re;
    table[at++] = amplitude.im;
    table[at++] = time;
    table[at++] = firstSampleFrom(time, sampling, count);
  }
}

/** Adds the ringdowns to `out`, or with `overwrite` to zeros. The cost is that of the samples plus that of the kicks. */
export function addRingdowns(all: readonly Ringdown[], sampling: Sampling, out: Float64Array, overwrite = false): void {
  const lengths = all.map(({ kicks }) => HEADER_LENGTH + KICK_LENGTH * kicks.length);
  const firstKick = Math.min(...all.map(({ kicks }) => kicks[0]?.time ?? Infinity));
  withArrays([CHUNK_LENGTH, ...lengths], (kernels: RingdownKernels, [chunk, ...tables]) => {
    for (const [index, table] of tables.entries()) {
      writeTable(all[index], sampling, out.length, table);
      kernels.prepareRingdown(table.byteOffset);
    }
    const first = firstSampleFrom(firstKick, sampling, out.length);
    if (overwrite) out.fill(0, 0, first);
    updateInChunks(out, first, out.length, chunk, overwrite, (from, end, address) => {
      for (const table of tables) kernels.addRingdownSamples(table.byteOffset, from, end, address);
    });
  });
}

/** Writes the sum of the ringdowns into `out`, over whatever it holds. */
export const sampleRingdowns = (ringdowns: readonly Ringdown[], sampling: Sampling, out: Float64Array): void =>
  addRingdowns(ringdowns, sampling, out, true);
