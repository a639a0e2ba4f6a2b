import FFT from "fft.js";

/** Plans and work space up to this many doubles are kept: fresh memory costs more than the transform that fills it. */
const LONGEST_KEPT = 2 ** 20;
const plans = new Map<number, FFT>();

export const powerOfTwoFrom = (least: number): number => 1 << Math.ceil(Math.log2(least));

/** Σ input_j exp(−2πijk/n), with real and imaginary parts in turn. n is a power of two. */
export function transform(input: Float64Array, output: Float64Array = new Float64Array(input.length)): Float64Array {
  const plan = plans.get(input.length) ?? new FFT(input.length / 2);
  if (input.length <= LONGEST_KEPT) plans.set(input.length, plan);
  plan.transform(output, input);
  return output;
}

/** Gives an array of any length, whose content is arbitrary and which holds until the next call. */
export function workSpace(): (length: number) => Float64Array {
  let kept = new Float64Array(0);
  return (length) => {
    if (length > LONGEST_KEPT) return new Float64Array(length);
    if (length > kept.length) kept = new Float64Array(powerOfTwoFrom(length));
    return kept.subarray(0, length);
  };
}
