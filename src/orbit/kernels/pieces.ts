// Polynomials on the arcs of an orbit: their fit through values at the nodes, and their samples.
import { add, lanes0, lanes1, mul, sub } from "../../numerics/kernels/complex";
import { addressOf, both, get, getTwo, set, setTwo } from "../../numerics/kernels/doubles";
import { NODES, PIECE_LENGTH, PIECE_TERM_COUNT, PIECE_TERMS, PIECE_X } from "./layout";

/** The nodes and the terms of two pieces, one in each lane. They hold nothing from one call to the next. */
const X = memory.data(16 * NODES, 16);
const TERMS = memory.data(16 * NODES, 16);

function interleave(first: usize, second: usize, field: i32, lanes: usize): void {
  for (let j = 0; j < NODES; j += 2) {
    setTwo(lanes, 2 * j, lanes0(getTwo(first, field + j), getTwo(second, field + j)));
    setTwo(lanes, 2 * j + 2, lanes1(getTwo(first, field + j), getTwo(second, field + j)));
  }
}

/** Turns the values in TERMS into coefficients, by divided differences (Björck & Pereyra 1970). */
function interpolate(): void {
  const last = 2 * (NODES - 1);
  for (let order = 0; order < last; order += 2) {
    const x = getTwo(X, order);
    const value = getTwo(TERMS, order);
    for (let j = order + 2; j <= last; j += 2) {
      setTwo(TERMS, j, f64x2.div(sub(getTwo(TERMS, j), value), sub(getTwo(X, j), x)));
    }
  }
  for (let order = last - 2; order >= 0; order -= 2) {
    const x = getTwo(X, order);
    for (let j = order; j < last; j += 2) setTwo(TERMS, j, sub(getTwo(TERMS, j), mul(x, getTwo(TERMS, j + 2))));
  }
}

/** Replaces each piece's values at its nodes by the polynomial through them. */
export function fitPieces(pieces: usize, count: i32): void {
  for (let index = 0; index < count; index += 2) {
    const first = addressOf(pieces, index * PIECE_LENGTH);
    const second = addressOf(pieces, min(index + 1, count - 1) * PIECE_LENGTH);
    interleave(first, second, PIECE_X, X);
    interleave(first, second, PIECE_TERMS, TERMS);
    interpolate();
    for (let j = 0; j < NODES; j += 2) {
      setTwo(first, PIECE_TERMS + j, lanes0(getTwo(TERMS, 2 * j), getTwo(TERMS, 2 * j + 2)));
      setTwo(second, PIECE_TERMS + j, lanes1(getTwo(TERMS, 2 * j), getTwo(TERMS, 2 * j + 2)));
    }
    set(first, PIECE_TERM_COUNT, NODES);
    set(second, PIECE_TERM_COUNT, NODES);
  }
}

/** Horner's rule waits on each step, so this many samples at once take little longer than one. */
const BATCH = 12;

/** Adds the piece at x = offset + j × slope to out[j − from], for j from `from` to before `end`. */
export function addPiece(piece: usize, offset: f64, slope: f64, from: i32, end: i32, out: usize): void {
  const top = PIECE_TERMS + i32(get(piece, PIECE_TERM_COUNT)) - 1;
  const step = both(2 * slope);
  for (let j = from; j < end; j += BATCH, out += 8 * BATCH) {
    const x0 = add(both(offset), mul(both(slope), f64x2(f64(j), f64(j + 1))));
    const x1 = add(x0, step);
    const x2 = add(x1, step);
    const x3 = add(x2, step);
    const x4 = add(x3, step);
    const x5 = add(x4, step);
    let y0 = both(get(piece, top));
    let y1 = y0;
    let y2 = y0;
    let y3 = y0;
    let y4 = y0;
    let y5 = y0;
    for (let power = top - 1; power >= PIECE_TERMS; power--) {
      const term = v128.load64_splat(addressOf(piece, power));
      y0 = add(mul(y0, x0), term);
      y1 = add(mul(y1, x1), term);
      y2 = add(mul(y2, x2), term);
      y3 = add(mul(y3, x3), term);
      y4 = add(mul(y4, x4), term);
      y5 = add(mul(y5, x5), term);
    }
    // The last batch is short, and what follows it in `out` belongs to another piece.
    const isWhole = j + BATCH <= end;
    const sums = isWhole ? out : TERMS;
    if (!isWhole) for (let k = 0; k < BATCH; k += 2) setTwo(TERMS, k, getTwo(out, k));
    setTwo(sums, 0, add(getTwo(sums, 0), y0));
    setTwo(sums, 2, add(getTwo(sums, 2), y1));
    setTwo(sums, 4, add(getTwo(sums, 4), y2));
    setTwo(sums, 6, add(getTwo(sums, 6), y3));
    setTwo(sums, 8, add(getTwo(sums, 8), y4));
    setTwo(sums, 10, add(getTwo(sums, 10), y5));
    if (!isWhole) for (let k = 0; k < end - j; k++) set(out, k, get(TERMS, k));
  }
}
