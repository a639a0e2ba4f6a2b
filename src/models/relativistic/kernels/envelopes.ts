// The inner loop of ../envelopes.ts. A vector holds two neighbouring samples.
import { add, lanes0, lanes1, mul } from "../../../numerics/kernels/complex";
import { cosOfTurns, sinOfTurns } from "../../../numerics/kernels/turns";

/** Row n has seven coefficients of xⁿ: the phase in turns, and then the tide, the cosine and the sine of both series. */
const ROW_BYTES: usize = 7 * 8;

/** One step of Horner's rule. */
function horner(sum: v128, x: v128, coefficient: usize): v128 {
  return add(mul(sum, x), v128.load64_splat(coefficient));
}

/** Writes `count` samples, each of the first series and then of the second. Sample k is at x = offset + k × slope. */
export function sampleEnvelopes(rows: usize, terms: usize, offset: f64, slope: f64, count: usize, out: usize): void {
  let index = f64x2(0, 1);
  for (const end = out + count * 16; out < end; out += 32) {
    const x = add(f64x2.splat(offset), mul(index, f64x2.splat(slope)));
    let turns = f64x2.splat(0);
    let tide1 = turns;
    let tide2 = turns;
    let cosine1 = turns;
    let cosine2 = turns;
    let sine1 = turns;
    let sine2 = turns;
    for (let row = rows + terms * ROW_BYTES; row > rows;) {
      row -= ROW_BYTES;
      turns = horner(turns, x, row);
      tide1 = horner(tide1, x, row + 8);
      tide2 = horner(tide2, x, row + 16);
      cosine1 = horner(cosine1, x, row + 24);
      cosine2 = horner(cosine2, x, row + 32);
      sine1 = horner(sine1, x, row + 40);
      sine2 = horner(sine2, x, row + 48);
    }
    const cos = cosOfTurns(turns);
    const sin = sinOfTurns(turns);
    const first = add(tide1, add(mul(cosine1, cos), mul(sine1, sin)));
    const second = add(tide2, add(mul(cosine2, cos), mul(sine2, sin)));
    v128.store(out, lanes0(first, second));
    v128.store(out, lanes1(first, second), 16);
    index = add(index, f64x2.splat(2));
  }
}
