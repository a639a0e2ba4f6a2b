// The mode of a star that follows the tide with no free ringing. With D = (d/dt − iν)/z, the derivative in the star's
// proper time, the mode obeys D²q + 2γDq + ω²q = u. Its slow solution is the asymptotic series
//   q = Σ c_k D^k u,    c₀ = 1/ω²,    c_k = −(2γ c_{k−1} + c_{k−2})/ω²,
// and Dq and D²q are the same sum over higher derivatives, so that D²q loses no digits however slow the tide is.
import { add, mul } from "../../../numerics/kernels/complex";
import { addressOf, both, get, getTwo, set, setTwo } from "../../../numerics/kernels/doubles";
import { combineNodes } from "./chebyshev-segment";
import { DERIVATIVE, MIDDLE_NODE, NODE_COUNT, NODE_PARTS, PHI, RATES, STATES, TIDE_SUMS } from "./layout";
import { Motion, moveToState, sumOfSquares } from "./motion";

const MOST_DERIVATIVES = 10;
/** The series stops at a term that is this small beside the first term of D²q. */
const NEGLIGIBLE = 1e-7;
const SIZE = NODE_PARTS * NODE_COUNT;

// Room for D^k u and its derivative by x, for 1/z and ν at each node, and for the size of each term, |D^k u|/ω^k.
const TERM = memory.data(8 * SIZE, 16);
const SLOPE = memory.data(8 * SIZE, 16);
const OVER_Z = memory.data(8 * NODE_COUNT, 16);
const NU = memory.data(8 * NODE_COUNT, 16);
const SIZES = memory.data(8 * (MOST_DERIVATIVES + 1), 16);

function writeTide(motion: Motion, index: i32, segment: usize): void {
  const star = motion.star(index);
  for (let k = 0; k < NODE_COUNT; k++) {
    moveToState(motion, addressOf(segment, STATES + k * motion.size));
    set(OVER_Z, k, 1 / star.z);
    set(NU, k, 2 * (get(segment, RATES + k * motion.size + PHI) - star.drag));
    set(TERM, NODE_PARTS * k, star.tide2);
    set(TERM, NODE_PARTS * k + 1, 0);
    set(TERM, NODE_PARTS * k + 2, star.tide0);
  }
}

/** Applies D to the term. */
function differentiate(derivative: usize, perTime: f64): void {
  combineNodes(derivative, NODE_COUNT, TERM, NODE_PARTS, SLOPE);
  for (let k = 0; k < NODE_COUNT; k++) {
    const at = NODE_PARTS * k;
    const re = get(TERM, at);
    set(TERM, at, (get(SLOPE, at) * perTime + get(NU, k) * get(TERM, at + 1)) * get(OVER_Z, k));
    set(TERM, at + 1, (get(SLOPE, at + 1) * perTime - get(NU, k) * re) * get(OVER_Z, k));
    set(TERM, at + 2, get(SLOPE, at + 2) * perTime * get(OVER_Z, k));
  }
}

function addTerm(sum: usize, factor: f64): void {
  for (let i = 0; i < SIZE; i += 2) setTwo(sum, i, add(getTwo(sum, i), mul(both(factor), getTwo(TERM, i))));
}

/**
 * Writes q, Dq and D²q of one star along a segment that `coverSegment` has filled.
 * @returns the last term of q over its first, in the middle of the segment, which is about the error of the sum
 */
export function sumAdiabaticSeries(motion: Motion, index: i32, length: f64, segment: usize): f64 {
  const sums = addressOf(segment, TIDE_SUMS);
  const omega = motion.star(index).omega;
  const gamma = motion.star(index).gamma;
  writeTide(motion, index, segment);
  memory.fill(sums, 0, 3 * 8 * SIZE);
  let c = 1 / (omega * omega);
  let previous: f64 = 0;
  let beforeThat: f64 = 0;
  let power: f64 = 1;
  let k = 0;
  for (; ; k++) {
    const size = Math.sqrt(sumOfSquares(addressOf(TERM, NODE_PARTS * MIDDLE_NODE))) / power;
    set(SIZES, k, size);
    // An asymptotic series is best cut where its terms begin to grow.
    if (k > 2 && size > get(SIZES, k - 2)) return get(SIZES, k - 1) / get(SIZES, 0);
    addTerm(sums, c);
    addTerm(addressOf(sums, SIZE), previous);
    addTerm(addressOf(sums, 2 * SIZE), beforeThat);
    if (k === MOST_DERIVATIVES || (k > 2 && size < NEGLIGIBLE * get(SIZES, 2))) break;
    beforeThat = previous;
    previous = c;
    c = -(2 * gamma * previous + beforeThat) / (omega * omega);
    power *= omega;
    differentiate(addressOf(segment, DERIVATIVE), 1 / length);
  }
  return get(SIZES, k) / get(SIZES, 0);
}
