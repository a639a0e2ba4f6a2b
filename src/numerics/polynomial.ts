/** Coefficients from the constant term up. */
export type Polynomial = number[];

/** Adds the values at offset + j × slope to out[j], for j from `from` to before `end`. */
export function addValues(
  polynomial: Polynomial,
  offset: number,
  slope: number,
  out: Float64Array,
  from: number,
  end: number,
): void {
  // Horner's rule waits on each step, so three points at once take little longer than one.
  for (let j = from; j < end; j += 3) {
    const x0 = offset + j * slope;
    const x1 = offset + (j + 1) * slope;
    const x2 = offset + (j + 2) * slope;
    let y0 = 0;
    let y1 = 0;
    let y2 = 0;
    for (let power = polynomial.length - 1; power >= 0; power--) {
      y0 = y0 * x0 + polynomial[power];
      y1 = y1 * x1 + polynomial[power];
      y2 = y2 * x2 + polynomial[power];
    }
    out[j] += y0;
    if (j + 1 < end) out[j + 1] += y1;
    if (j + 2 < end) out[j + 2] += y2;
  }
}

/** The derivative with respect to t, where x = t/unit. */
export function differentiate(polynomial: Polynomial, unit: number): Polynomial {
  const derivative: Polynomial = [];
  for (let j = 1; j < polynomial.length; j++) derivative.push((j * polynomial[j]) / unit);
  return derivative;
}

/** The polynomial through the points, by divided differences (Björck & Pereyra 1970). It overwrites `values`. */
export function interpolate(nodes: number[], values: number[]): Polynomial {
  const last = nodes.length - 1;
  for (let order = 1; order <= last; order++) {
    for (let j = last; j >= order; j--) values[j] = (values[j] - values[j - 1]) / (nodes[j] - nodes[j - order]);
  }
  for (let order = last - 1; order >= 0; order--) {
    for (let j = order; j < last; j++) values[j] -= nodes[order] * values[j + 1];
  }
  return values;
}

/** The polynomial that is 1 at node j and 0 at the other nodes, at x. */
export const lagrange = (nodes: number[], j: number, x: number): number =>
  nodes.reduce((product, node, i) => (i === j ? product : (product * (x - node)) / (nodes[j] - node)), 1);
