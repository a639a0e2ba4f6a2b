import { withArrays } from "../../src/numerics/workspace.js";

/** Uniform numbers in (−1, 1), from Park and Miller's generator. */
export function noise(length, seed) {
  let state = 1 + ((seed * 7919) % 2147483646);
  return new Float64Array(length).map(() => (state = (state * 48271) % 2147483647) / 2 ** 30 - 1);
}

/** The largest difference, over the largest expected value. NaN if either series has one. */
export function relativeError(found, expected) {
  let [error, size] = [found.length === expected.length ? 0 : NaN, Number.MIN_VALUE];
  for (let j = 0; j < expected.length; j++) {
    error = Math.max(error, Math.abs(found[j] - expected[j]));
    size = Math.max(size, Math.abs(expected[j]));
  }
  return error / size;
}

/** Leaves NaNs where the next kernel will work, so that a result shows any use of what was there before. */
export const soilWorkspace = () => withArrays([2 ** 17], (_, [array]) => void array.fill(NaN));
