// Gauss–Legendre quadrature.

interface GaussNode {
  readonly x: number;
  readonly weight: number;
}

/** The nodes of Gauss–Legendre quadrature on [−1, 1], by Newton's method, with their weights. */
export const gaussRule = (order: number): GaussNode[] =>
  Array.from({ length: order }, (_, index) => {
    let x = Math.cos((Math.PI * (index + 0.75)) / (order + 0.5));
    let slope = 0;
    for (let iteration = 0; iteration < 6; iteration++) {
      let [previous, value] = [1, x];
      for (let n = 2; n <= order; n++) [previous, value] = [value, ((2 * n - 1) * x * value - (n - 1) * previous) / n];
      slope = (order * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    return { x, weight: 2 / ((1 - x * x) * slope * slope) };
  });

const PANEL_RULE = gaussRule(16);

/** Visits the 16 nodes of Gauss–Legendre quadrature on an interval. */
export function gaussPanel(from: number, to: number, visit: (x: number, weight: number) => void): void {
  const half = (to - from) / 2;
  for (const { x, weight } of PANEL_RULE) visit(from + half * (1 + x), half * weight);
}
