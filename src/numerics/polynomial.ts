/** Coefficients from the constant term up. */
export type Polynomial = number[];

export function evaluate(polynomial: Polynomial, x: number): number {
  let value = 0;
  for (let j = polynomial.length - 1; j >= 0; j--) value = value * x + polynomial[j];
  return value;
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
