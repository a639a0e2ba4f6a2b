// The Fourier transform of ringdowns in closed form. kernels/ringdown-spectrum.ts has the formula.
import type { Ringdown } from "./ringdown.js";
import { withArrays } from "./workspace.js";

/** A list of frequencies, or the grid start + j × step. */
export type FrequencyAxis = ArrayLike<number> | { readonly start: number; readonly step: number };

type Two<T> = readonly [T, T];

interface SpectrumKernels {
  fillGrid(start: number, step: number, from: number, count: number, out: number): void;
  setGridStep(kicks: number, kickCount: number, step: number): void;
  writeSpectra(
    kicks: number,
    kickCount: number,
    omega: number,
    gamma: number,
    frequencies: number,
    count: number,
    isGrid: boolean,
    first: number,
    second: number,
    adds: boolean,
  ): void;
}

/** The frequencies in one call of the kernel, whose results then stay in the first-level cache until copied out. */
const CHUNK = 512;
/** The kernel's class Kick holds this many doubles. */
const KICK_LENGTH = 18;

/** Writes the kicks of both polarizations in the layout of the kernel's class Kick. */
function writeKicks({ omega, gamma, kicks }: Ringdown, second: Ringdown, table: Float64Array): void {
  table.fill(0);
  for (let index = 0; index < kicks.length; index++) {
    const [a, b] = [kicks[index].amplitude, second.kicks[index].amplitude];
    const fields = [kicks[index].time, a.re, a.re * gamma - a.im * omega, b.re, b.re * gamma - b.im * omega];
    for (let j = 0; j < 2 * fields.length; j++) table[index * KICK_LENGTH + j] = fields[j >> 1];
  }
}

/**
 * Writes ∫ h exp(−2πift) dt of two sums of ringdowns, real and imaginary parts in turn. The two sums must differ only
 * in their amplitudes, as two polarizations do: they share their sines and cosines.
 */
export function writeRingdownSpectra(
  [first, second]: Two<readonly Ringdown[]>,
  axis: FrequencyAxis,
  out: Two<Float64Array>,
): void {
  const isGrid = "step" in axis;
  const lengths = [isGrid ? CHUNK : axis.length, 2 * CHUNK, 2 * CHUNK];
  for (const { kicks } of first) lengths.push(KICK_LENGTH * kicks.length);
  withArrays(lengths, (kernels: SpectrumKernels, [frequencies, firstChunk, secondChunk, ...tables]) => {
    if (!isGrid) frequencies.set(axis);
    for (const [index, table] of tables.entries()) {
      writeKicks(first[index], second[index], table);
      if (isGrid) kernels.setGridStep(table.byteOffset, first[index].kicks.length, axis.step);
    }
    if (first.length === 0) for (const chunk of [firstChunk, secondChunk]) chunk.fill(0);
    for (let from = 0; from < out[0].length / 2; from += CHUNK) {
      const count = Math.min(CHUNK, out[0].length / 2 - from);
      const address = frequencies.byteOffset + (isGrid ? 0 : from * frequencies.BYTES_PER_ELEMENT);
      if (isGrid) kernels.fillGrid(axis.start, axis.step, from, count, address);
      for (let index = 0; index < first.length; index++) {
        const { omega, gamma, kicks } = first[index];
        const [table, a, b] = [tables[index].byteOffset, firstChunk.byteOffset, secondChunk.byteOffset];
        kernels.writeSpectra(table, kicks.length, omega, gamma, address, count, isGrid, a, b, index > 0);
      }
      out[0].set(count < CHUNK ? firstChunk.subarray(0, 2 * count) : firstChunk, 2 * from);
      out[1].set(count < CHUNK ? secondChunk.subarray(0, 2 * count) : secondChunk, 2 * from);
    }
  });
}
