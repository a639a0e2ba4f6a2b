// Sums tide(x) + exp(−γτ) [cosine(x) cos ω′τ + sine(x) sin ω′τ] for two series, from polynomials for τ and the envelopes.

/** Coefficients in a polynomial. */
export const TERMS = 12;
/** Where a row of coefficients holds τ, and each envelope of the first series. That of the second comes next. */
export const [TAU, TIDE, COSINE, SINE] = [0, 2, 4, 6];
export const CHANNELS = 8;

/** Adds the samples from `from` to before `to`. Sample j is at x = offset + j × slope, and row n multiplies x^n. */
export function addEnvelopes(
  rows: Float64Array,
  { omega, gamma }: { omega: number; gamma: number },
  { offset, slope }: { offset: number; slope: number },
  { first, second }: { first: Float64Array; second: Float64Array },
  from: number,
  to: number,
): void {
  for (let j = from; j < to; j++) {
    const x = offset + j * slope;
    let tau = 0,
      a = 0,
      b = 0,
      c = 0,
      d = 0,
      e = 0,
      f = 0;
    for (let row = CHANNELS * (TERMS - 1); row >= 0; row -= CHANNELS) {
      tau = tau * x + rows[row];
      a = a * x + rows[row + 2];
      b = b * x + rows[row + 3];
      c = c * x + rows[row + 4];
      d = d * x + rows[row + 5];
      e = e * x + rows[row + 6];
      f = f * x + rows[row + 7];
    }
    const fade = Math.exp(-gamma * tau);
    const cos = fade * Math.cos(omega * tau);
    const sin = fade * Math.sin(omega * tau);
    first[j] += a + c * cos + e * sin;
    second[j] += b + d * cos + f * sin;
  }
}
