import type { Kick, Ringdown } from "./ringdown.js";

/** A list, or the step of a grid from 0 Hz. */
export type FrequencyAxis = ArrayLike<number> | number;

/** On a grid the phasor recurrence runs for this many frequencies from an exact anchor. */
const BLOCK = 256;
/** Σ a exp(−2πif time) and Σ b exp(−2πif time) over the kicks a + ib, for one block: four numbers a frequency. */
const sums = new Float64Array(4 * BLOCK);

/** Whole turns are taken off first, since the sine of a large angle is slow. */
const angleOf = (turns: number): number => -2 * Math.PI * (turns - Math.round(turns));

function addKick({ time, amplitude }: Kick, axis: FrequencyAxis, from: number, length: number): void {
  const { re: a, im: b } = amplitude;
  const onGrid = typeof axis === "number";
  const [first, step] = onGrid ? [angleOf(from * axis * time), angleOf(axis * time)] : [0, 0];
  const [stepCos, stepSin] = [Math.cos(step), Math.sin(step)];
  let [cos, sin] = [Math.cos(first), Math.sin(first)];
  for (let j = 0; j < length; j++) {
    if (!onGrid) {
      const angle = angleOf(axis[from + j] * time);
      cos = Math.cos(angle);
      sin = Math.sin(angle);
    }
    sums[4 * j] += a * cos;
    sums[4 * j + 1] += a * sin;
    sums[4 * j + 2] += b * cos;
    sums[4 * j + 3] += b * sin;
    const next = cos * stepCos - sin * stepSin;
    sin = cos * stepSin + sin * stepCos;
    cos = next;
  }
}

/**
 * Adds ∫ h exp(−2πift) dt to `out`, real and imaginary parts in turn. With s = γ + 2πif,
 * a kick of amplitude a + ib gives exp(−2πif time) (a s − b ω)/(s² + ω²).
 */
export function addRingdownSpectrum({ omega, gamma, kicks }: Ringdown, axis: FrequencyAxis, out: Float64Array): void {
  for (let from = 0; from < out.length / 2; from += BLOCK) {
    const length = Math.min(BLOCK, out.length / 2 - from);
    sums.fill(0);
    for (const kick of kicks) addKick(kick, axis, from, length);
    for (let j = 0; j < length; j++) {
      const w = 2 * Math.PI * (typeof axis === "number" ? (from + j) * axis : axis[from + j]);
      const topRe = sums[4 * j] * gamma - sums[4 * j + 1] * w - sums[4 * j + 2] * omega;
      const topIm = sums[4 * j] * w + sums[4 * j + 1] * gamma - sums[4 * j + 3] * omega;
      const bottomRe = gamma * gamma + (omega - w) * (omega + w);
      const bottomIm = 2 * gamma * w;
      const inverse = 1 / (bottomRe * bottomRe + bottomIm * bottomIm);
      out[2 * (from + j)] += (topRe * bottomRe + topIm * bottomIm) * inverse;
      out[2 * (from + j) + 1] += (topIm * bottomRe - topRe * bottomIm) * inverse;
    }
  }
}
