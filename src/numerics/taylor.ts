// Differences that cancel for small x, taken there from their Taylor series.
const SERIES_BELOW = 0.5;

/** Sums x³/3! + z x³/5! + z² x³/7! + …, to double precision for |z| < 0.25. */
const oddTail = (x: number, z: number): number =>
  x *
  x *
  x *
  (1 / 6 +
    z * (1 / 120 + z * (1 / 5040 + z * (1 / 362880 + z * (1 / 39916800 + z * (1 / 6227020800 + z / 1307674368000))))));

/** Returns x − sin x without cancellation, given sin x. */
export const sineDeficit = (x: number, sin: number): number =>
  Math.abs(x) < SERIES_BELOW ? oddTail(x, -x * x) : x - sin;

/** Returns sinh x − x without cancellation, given sinh x. */
export const sinhExcess = (x: number, sinh: number): number =>
  Math.abs(x) < SERIES_BELOW ? oddTail(x, x * x) : sinh - x;
