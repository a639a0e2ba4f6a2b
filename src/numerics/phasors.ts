import type { Complex } from "./complex.js";

/** The recurrence serves this many samples from an exact anchor, so its round-off cannot build up. */
export const BLOCK = 2048;

/** The powers of one sample's step z come in groups of eight: z^(8g + j) = far[g] × near[j]. */
const [nearRe, nearIm] = [new Float64Array(8), new Float64Array(8)];
const [farRe, farIm] = [new Float64Array(BLOCK / 8), new Float64Array(BLOCK / 8)];

function fillPowers(step: Complex, powerRe: Float64Array, powerIm: Float64Array): void {
  let re = 1;
  let im = 0;
  for (let j = 0; j < powerRe.length; j++) {
    powerRe[j] = re;
    powerIm[j] = im;
    const next = re * step.re - im * step.im;
    im = re * step.im + im * step.re;
    re = next;
  }
}

/** Sets z for the blocks that follow. `power` gives zⁿ. */
export function tunePhasors(power: (n: number) => Complex): void {
  fillPowers(power(1), nearRe, nearIm);
  fillPowers(power(8), farRe, farIm);
}

/** out[from + j] += Re[(re + i im) z^j], for j from `first`, a multiple of eight. */
export function addBlock(out: Float64Array, from: number, length: number, re: number, im: number, first = 0): void {
  for (let j = first; j < length; j += 8) {
    const x = re * farRe[j >> 3] - im * farIm[j >> 3];
    const y = re * farIm[j >> 3] + im * farRe[j >> 3];
    for (let k = 0; k < 8 && j + k < length; k++) out[from + j + k] += x * nearRe[k] - y * nearIm[k];
  }
}

/** The same on zeros, as plain stores, which touch fresh memory once. The near powers stay in registers. */
export function storeBlock(out: Float64Array, from: number, length: number, re: number, im: number): void {
  const [c1, c2, c3, c4, c5, c6, c7] = [nearRe[1], nearRe[2], nearRe[3], nearRe[4], nearRe[5], nearRe[6], nearRe[7]];
  const [s1, s2, s3, s4, s5, s6, s7] = [nearIm[1], nearIm[2], nearIm[3], nearIm[4], nearIm[5], nearIm[6], nearIm[7]];
  const groups = length >> 3;
  for (let group = 0; group < groups; group++) {
    const at = (from + 8 * group) | 0;
    const x = re * farRe[group] - im * farIm[group];
    const y = re * farIm[group] + im * farRe[group];
    out[at] = x;
    out[at + 1] = x * c1 - y * s1;
    out[at + 2] = x * c2 - y * s2;
    out[at + 3] = x * c3 - y * s3;
    out[at + 4] = x * c4 - y * s4;
    out[at + 5] = x * c5 - y * s5;
    out[at + 6] = x * c6 - y * s6;
    out[at + 7] = x * c7 - y * s7;
  }
  addBlock(out, from, length, re, im, 8 * groups);
}
