// Values between the rows of a table, and from the coefficients of a fit.

/** The row j with x[j] ≤ at < x[j + 1] in a rising table. Outside the table it is that of the nearest interval. */
function intervalOf(x: ArrayLike<number>, at: number): number {
  let [low, high] = [0, x.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (x[middle] <= at) low = middle;
    else high = middle;
  }
  return low;
}

/** Interpolates y by the power law through the two rows around `at`. */
export function logLog(x: ArrayLike<number>, y: ArrayLike<number>, at: number): number {
  const j = intervalOf(x, at);
  return y[j] * Math.exp((Math.log(y[j + 1] / y[j]) * Math.log(at / x[j])) / Math.log(x[j + 1] / x[j]));
}

/** Sums the Chebyshev series Σ c_n T_n(x) by Clenshaw's recurrence. */
export function chebyshevSum(coefficients: readonly number[], x: number): number {
  let [above, twoAbove] = [0, 0];
  for (let n = coefficients.length - 1; n > 0; n--) {
    const term = coefficients[n] + 2 * x * above - twoAbove;
    twoAbove = above;
    above = term;
  }
  return coefficients[0] + x * above - twoAbove;
}
