// The discrete Fourier transform, for lengths that are powers of two. kernels/fft.ts has the method.
import { withArrays } from "./workspace.js";

export const LONGEST_TRANSFORM = 2 ** 24;

export interface FftKernel {
  /** Replaces `size` complex numbers by their transform. `scratch` is as long as `data`. */
  fft(size: number, data: number, scratch: number): void;
}

/** The smallest power of two that is at least `least`. */
export const powerOfTwoFrom = (least: number): number => 1 << Math.ceil(Math.log2(least));

export function checkTransformSize(size: number): void {
  if (size !== powerOfTwoFrom(size) || size > LONGEST_TRANSFORM) {
    throw new RangeError(`A transform needs a power of two up to ${LONGEST_TRANSFORM} points, and got ${size}.`);
  }
}

/** The transform Σ input_j exp(−2πijk/n), with real and imaginary parts in turn. `output` may be `input`. */
export function transform(input: Float64Array, output: Float64Array = new Float64Array(input.length)): Float64Array {
  checkTransformSize(input.length / 2);
  withArrays([input.length, input.length], (kernels: FftKernel, [data, scratch]) => {
    data.set(input);
    kernels.fft(input.length / 2, data.byteOffset, scratch.byteOffset);
    output.set(data);
  });
  return output;
}
