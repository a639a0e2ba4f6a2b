import { transform, workSpace } from "./fft.js";

/** For two spectra A and B: |A|², |B|² and the two parts of A conj B. */
export interface CrossSpectrum {
  readonly powerA: Float64Array;
  readonly powerB: Float64Array;
  readonly re: Float64Array;
  readonly im: Float64Array;
}

const [packedSpace, spectrumSpace] = [workSpace(), workSpace()];

export { largest } from "./vectors.js";

/**
 * Bins 0 to size/2 − 1 of two real series, padded to `size`, from one complex transform. Each series is first divided
 * by its unit, so that neither drowns in the other's round-off. The result holds until the next call.
 */
export function crossSpectrum(
  a: Float64Array,
  b: Float64Array,
  size: number,
  [unitA, unitB]: readonly [number, number],
): CrossSpectrum {
  const packed = packedSpace(2 * size).fill(0);
  for (let j = 0; j < a.length; j++) packed[2 * j] = a[j] / unitA;
  for (let j = 0; j < b.length; j++) packed[2 * j + 1] = b[j] / unitB;
  const z = transform(packed, spectrumSpace(2 * size));
  const half = size / 2;
  const [powerA, powerB, re, im] = [0, 1, 2, 3].map((part) => packed.subarray(part * half, (part + 1) * half));
  // A_k = (Z_k + conj Z_−k)/2 and B_k = (Z_k − conj Z_−k)/2i.
  for (let k = 0; k < half; k++) {
    const mirror = 2 * (-k & (size - 1));
    const aRe = (z[2 * k] + z[mirror]) / 2;
    const aIm = (z[2 * k + 1] - z[mirror + 1]) / 2;
    const bRe = (z[2 * k + 1] + z[mirror + 1]) / 2;
    const bIm = (z[mirror] - z[2 * k]) / 2;
    powerA[k] = aRe * aRe + aIm * aIm;
    powerB[k] = bRe * bRe + bIm * bIm;
    re[k] = aRe * bRe + aIm * bIm;
    im[k] = aIm * bRe - aRe * bIm;
  }
  return { powerA, powerB, re, im };
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += a[j] * b[j];
  return sum;
}
