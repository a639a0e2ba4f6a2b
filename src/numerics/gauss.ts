const ORDER = 16;

/** The nodes of Gauss–Legendre quadrature on [−1, 1], by Newton's method, with their weights. */
const RULE = Array.from({ length: ORDER }, (_, index) => {
  let x = Math.cos((Math.PI * (index + 0.75)) / (ORDER + 0.5));
  let slope = 0;
  for (let iteration = 0; iteration < 6; iteration++) {
    let [previous, value] = [1, x];
    for (let n = 2; n <= ORDER; n++) [previous, value] = [value, ((2 * n - 1) * x * value - (n - 1) * previous) / n];
    slope = (ORDER * (x * value - previous)) / (x * x - 1);
    x -= value / slope;
  }
  return { x, weight: 2 / ((1 - x * x) * slope * slope) };
});

export function gaussPanel(from: number, to: number, visit: (x: number, weight: number) => void): void {
  const half = (to - from) / 2;
  for (const { x, weight } of RULE) visit(from + half * (1 + x), half * weight);
}
