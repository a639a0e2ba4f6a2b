// Lagrange's polynomials: L_i is 1 at node i and 0 at the other nodes, so Σ y_i L_i(x) interpolates the values y_i.

export class LagrangeBasis {
  private readonly nodes: Float64Array;
  /** The barycentric weights, 1/∏(x_i − x_j) over j ≠ i (Berrut & Trefethen 2004, Eq. 3.2). */
  readonly weights: Float64Array;

  constructor(nodes: ArrayLike<number>) {
    this.nodes = Float64Array.from(nodes);
    this.weights = this.nodes.map((x, i, all) => 1 / all.reduce((p, other, j) => (j === i ? p : p * (x - other)), 1));
  }

  /** Every L_i(x). Products from the left and then from the right need no division, so x may fall on a node. */
  at(x: number, out: Float64Array = new Float64Array(this.nodes.length)): Float64Array {
    const { nodes, weights } = this;
    for (let i = 0, product = 1; i < nodes.length; i++) {
      out[i] = product * weights[i];
      product *= x - nodes[i];
    }
    for (let i = nodes.length - 1, product = 1; i >= 0; i--) {
      out[i] *= product;
      product *= x - nodes[i];
    }
    return out;
  }

  /** The coefficients of L_i, from the constant term up. */
  coefficients(i: number): number[] {
    const timesFactor = (terms: number[], node: number): number[] =>
      [...terms, 0].map((term, power) => (terms[power - 1] ?? 0) - node * term);
    return this.nodes.filter((_, j) => j !== i).reduce(timesFactor, [this.weights[i]]);
  }
}
