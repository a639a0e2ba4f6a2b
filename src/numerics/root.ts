const MOST_ITERATIONS = 100;

/**
 * Where f changes sign between a and b, to within `tolerance`. It is the secant method, kept within a bracket by the
 * rule of Anderson & Björck (1973). The values at the ends may be given, if they are known.
 */
export function findRoot(
  f: (x: number) => number,
  a: number,
  b: number,
  tolerance: number,
  atA = f(a),
  atB = f(b),
): number {
  for (let iteration = 0; iteration < MOST_ITERATIONS && atB !== atA; iteration++) {
    const x = b - (atB * (b - a)) / (atB - atA);
    if (iteration > 0 && Math.abs(x - b) <= tolerance) return x;
    const atX = f(x);
    if (atX > 0 === atB > 0) {
      const shrink = 1 - atX / atB;
      atA *= shrink > 0 ? shrink : 0.5;
    } else {
      a = b;
      atA = atB;
    }
    b = x;
    atB = atX;
  }
  return b;
}
