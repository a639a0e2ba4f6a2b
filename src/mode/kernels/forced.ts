// A solution of q̈ + 2γq̇ + ω²q = U for a drive U that is a polynomial in x = t/h. It is a polynomial too, since each
// power of x gives (j + 2)(j + 1) q[j + 2] + 2γh (j + 1) q[j + 1] + (ωh)² q[j] = h² U[j].
import { add, lanes0, lanes1, mul } from "../../numerics/kernels/complex";
import { addressOf, both, get, set, setTwo } from "../../numerics/kernels/doubles";
import {
  NODES,
  PIECE_FIRST_POSITION,
  PIECE_HALF,
  PIECE_LAST_POSITION,
  PIECE_LENGTH,
  PIECE_TERM_COUNT,
  PIECE_TERMS,
} from "../../orbit/kernels/layout";

/** Below this ωh the Taylor series converges fast, and the solution of the drive's degree would lose its digits. */
const TAYLOR_BELOW = 4.0;
/** The Taylor series needs this many more terms for each radian of ωh. MAX_TERMS has room for them. */
const TERMS_PER_RADIAN = 4.0;

/** Finds the solution that is at rest at x = 0, from the lowest power up. Returns the number of terms. */
function taylorSolution(terms: usize, phase: f64, friction: f64, halfSquared: f64): i32 {
  const count = NODES + i32(ceil(TERMS_PER_RADIAN * phase)) + 2;
  let here = 0.0;
  let above = 0.0;
  for (let j = 0; j < count; j++) {
    const force = j < NODES ? halfSquared * get(terms, j) : 0;
    const twoAbove = (force - phase * phase * here - friction * f64(j + 1) * above) * (1 / f64((j + 2) * (j + 1)));
    set(terms, j, here);
    here = above;
    above = twoAbove;
  }
  return count;
}

/** Finds the solution of the drive's own degree, from the highest power down. */
function polynomialSolution(terms: usize, phase: f64, friction: f64, halfSquared: f64): i32 {
  const compliance = 1 / (phase * phase);
  let above = 0.0;
  let twoAbove = 0.0;
  for (let j = NODES - 1; j >= 0; j--) {
    const force = halfSquared * get(terms, j) - f64((j + 1) * (j + 2)) * twoAbove;
    twoAbove = above;
    above = (force - friction * f64(j + 1) * above) * compliance;
    set(terms, j, above);
  }
  return NODES;
}

/** Writes q and q̇ at both ends of a piece. The two lanes hold x = −1 and x = 1. */
function writeEnds(piece: usize, count: i32): void {
  const x = f64x2(-1, 1);
  let position = both(0);
  let slope = both(0);
  for (let j = count - 1; j >= 0; j--) {
    slope = add(mul(slope, x), position);
    position = add(mul(position, x), both(get(piece, PIECE_TERMS + j)));
  }
  const velocity = f64x2.div(slope, both(get(piece, PIECE_HALF)));
  setTwo(piece, PIECE_FIRST_POSITION, lanes0(position, velocity));
  setTwo(piece, PIECE_LAST_POSITION, lanes1(position, velocity));
}

/** Replaces the drive on each piece by q, or by q̈ if `derivative` is 2, and writes q and q̇ at the piece's ends. */
export function solvePieces(pieces: usize, count: i32, omega: f64, gamma: f64, derivative: i32): void {
  for (let index = 0; index < count; index++) {
    const piece = addressOf(pieces, index * PIECE_LENGTH);
    const terms = addressOf(piece, PIECE_TERMS);
    const half = get(piece, PIECE_HALF);
    const termCount =
      omega * half < TAYLOR_BELOW
        ? taylorSolution(terms, omega * half, 2 * gamma * half, half * half)
        : polynomialSolution(terms, omega * half, 2 * gamma * half, half * half);
    writeEnds(piece, termCount);
    set(piece, PIECE_TERM_COUNT, f64(termCount - derivative));
    if (derivative === 0) continue;
    const scale = 1 / (half * half);
    for (let j = 0; j < termCount - 2; j++) set(terms, j, get(terms, j + 2) * (f64((j + 2) * (j + 1)) * scale));
  }
}
