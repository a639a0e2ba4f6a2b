// The integral of a function that is known at the Chebyshev nodes of [0, 1], from 0 to each node. A vector holds a node
// and its mirror image, which share their sums: the function's even part integrates to an odd one, and its
// odd part to an even one.
import { add, conjugate, lanes0, lanes1, mul, sub } from "../../numerics/kernels/complex";
import { both, getTwo, set, setTwo } from "../../numerics/kernels/doubles";
import { largerLane } from "../../numerics/kernels/vectors";
import { NODES } from "./layout";

const DEGREE = NODES - 1;
/** The nodes on [0, 1], in mirror pairs. */
export const FRACTIONS = memory.data(8 * NODES, 16);
/** Entry (i, j) is what the sum and the difference of pair j add to the integral at the first node of pair i. */
const WEIGHTS = memory.data(4 * NODES * NODES, 16);

/** The Chebyshev polynomial T_n at a node. */
function chebyshev(n: i32, node: i32): f64 {
  return Math.cos((Math.PI * f64((n * (DEGREE - node)) % (2 * DEGREE))) / DEGREE);
}

function chebyshevIntegral(n: i32, node: i32): f64 {
  if (n === 0) return chebyshev(1, node);
  return chebyshev(n + 1, node) / f64(2 * n + 2) - (n > 1 ? chebyshev(n - 1, node) / f64(2 * n - 2) : 0);
}

function halfAtEnds(index: i32): f64 {
  return index === 0 || index === DEGREE ? 0.5 : 1;
}

for (let row = 0; row < NODES / 2; row++) {
  set(FRACTIONS, 2 * row, (1 + chebyshev(1, row)) / 2);
  set(FRACTIONS, 2 * row + 1, (1 - chebyshev(1, row)) / 2);
  for (let entry = 0; entry < NODES; entry++) {
    const column = entry / 2;
    let sum = 0.0;
    for (let n = entry % 2; n <= DEGREE; n += 2)
      sum += halfAtEnds(n) * chebyshev(n, column) * chebyshevIntegral(n, row);
    set(WEIGHTS, row * NODES + entry, (sum * halfAtEnds(column)) / DEGREE);
  }
}

function sumAndDifference(pair: v128): v128 {
  return add(lanes0(pair, pair), conjugate(lanes1(pair, pair)));
}

/** Writes first + width × ∫ rates into `values`, and returns the largest change that this makes to them. */
export function integrate(rates: usize, first: f64, width: f64, values: usize): f64 {
  const a = sumAndDifference(getTwo(rates, 0));
  const b = sumAndDifference(getTwo(rates, 2));
  const c = sumAndDifference(getTwo(rates, 4));
  const d = sumAndDifference(getTwo(rates, 6));
  const e = sumAndDifference(getTwo(rates, 8));
  const f = sumAndDifference(getTwo(rates, 10));
  const g = sumAndDifference(getTwo(rates, 12));
  let atStart = both(0);
  let change = both(0);
  for (let j = 0, row = WEIGHTS; j < NODES; j += 2, row += 8 * NODES) {
    const outer = add(add(mul(a, v128.load(row)), mul(b, v128.load(row, 16))), mul(c, v128.load(row, 32)));
    const middle = add(mul(d, v128.load(row, 48)), mul(e, v128.load(row, 64)));
    const parts = add(outer, add(middle, add(mul(f, v128.load(row, 80)), mul(g, v128.load(row, 96)))));
    const integrals = add(lanes1(parts, parts), conjugate(lanes0(parts, parts)));
    if (j === 0) atStart = lanes0(integrals, integrals);
    const next = add(both(first), mul(both(width), sub(integrals, atStart)));
    change = f64x2.pmax(change, f64x2.abs(sub(next, getTwo(values, j))));
    setTwo(values, j, next);
  }
  return largerLane(change);
}
