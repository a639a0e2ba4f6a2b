// Sums and maxima over arrays of doubles. Each keeps several partial results, which are updated in parallel.
import { add, DOUBLE, mul, VECTOR } from "./complex";

export function sumOfLanes(v: v128): f64 {
  return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
}

export function largerLane(v: v128): f64 {
  return max(f64x2.extract_lane(v, 0), f64x2.extract_lane(v, 1));
}

/** Returns Σ a_j b_j, for a count that is a multiple of 8. */
export function dot(a: usize, b: usize, count: usize): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (const end = a + count * DOUBLE; a < end; a += 4 * VECTOR, b += 4 * VECTOR) {
    first = add(first, mul(v128.load(a), v128.load(b)));
    second = add(second, mul(v128.load(a, 16), v128.load(b, 16)));
    third = add(third, mul(v128.load(a, 32), v128.load(b, 32)));
    fourth = add(fourth, mul(v128.load(a, 48), v128.load(b, 48)));
  }
  return sumOfLanes(add(add(first, second), add(third, fourth)));
}

/** The largest |a_j|, for a count that is a multiple of 4. */
export function largestMagnitude(a: usize, count: usize): f64 {
  let first = f64x2.splat(0);
  let second = first;
  for (const end = a + count * DOUBLE; a < end; a += 2 * VECTOR) {
    first = f64x2.pmax(first, f64x2.abs(v128.load(a)));
    second = f64x2.pmax(second, f64x2.abs(v128.load(a, 16)));
  }
  return largerLane(f64x2.pmax(first, second));
}
