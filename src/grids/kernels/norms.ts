// The unweighted norms of a cell's two series.
import { add, DOUBLE, mul, sub, VECTOR } from "../../numerics/kernels/complex";
import { sumOfLanes } from "../../numerics/kernels/vectors";

/** Σ (weightA × a_j − weightB × b_j)², for a count that is a multiple of 4. */
export function squaredDistance(a: usize, weightA: f64, b: usize, weightB: f64, count: usize): f64 {
  const scaleA = f64x2.splat(weightA);
  const scaleB = f64x2.splat(weightB);
  let firstSum = f64x2.splat(0);
  let secondSum = firstSum;
  for (const end = a + count * DOUBLE; a < end; a += 2 * VECTOR, b += 2 * VECTOR) {
    const first = sub(mul(scaleA, v128.load(a)), mul(scaleB, v128.load(b)));
    const second = sub(mul(scaleA, v128.load(a, 16)), mul(scaleB, v128.load(b, 16)));
    firstSum = add(firstSum, mul(first, first));
    secondSum = add(secondSum, mul(second, second));
  }
  return sumOfLanes(add(firstSum, secondSum));
}
