// Nonlinear least squares by the Gauss–Newton method, for a few parameters and a fair first guess.

const STEPS = 12;
/** The step of the central differences, for parameters of order 1 to 100. */
const DIFFERENCE_STEP = 1e-3;

const dot = (a: number[], b: number[]): number => a.reduce((sum, value, j) => sum + value * b[j], 0);

/** The weights of the columns whose sum is nearest to `target`, by modified Gram–Schmidt. */
function nearestCombination([first, ...others]: number[][], target: number[]): number[] {
  if (first === undefined) return [];
  const share = (vector: number[]): number => dot(first, vector) / dot(first, first);
  const remainder = (vector: number[]): number[] => {
    const along = share(vector);
    return vector.map((value, j) => value - along * first[j]);
  };
  const weights = nearestCombination(others.map(remainder), remainder(target));
  return [share(target) - dot(weights, others.map(share)), ...weights];
}

/** The parameters, near `guess`, that make the sum of the squared residuals least. */
export function leastSquares(residuals: (parameters: number[]) => number[], guess: number[]): number[] {
  let parameters = guess;
  for (let step = 0; step < STEPS; step++) {
    const slopes = parameters.map((value, index) => {
      const [above, below] = [DIFFERENCE_STEP, -DIFFERENCE_STEP].map((change) =>
        residuals(parameters.with(index, value + change)),
      );
      return above.map((residual, j) => (residual - below[j]) / (2 * DIFFERENCE_STEP));
    });
    const excess = nearestCombination(slopes, residuals(parameters));
    parameters = parameters.map((value, index) => value - excess[index]);
  }
  return parameters;
}
