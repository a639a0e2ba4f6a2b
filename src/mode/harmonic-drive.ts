// The Fourier series in mean anomaly ℓ of the drive M_B W_m exp(−imV)/R³ on a Kepler orbit, from evenly spaced samples.
// With the eccentric anomaly u: ℓ = u − e sin u, R = a (1 − e cos u), and cos V = (cos u − e)/(1 − e cos u)
// (Arredondo & Loutrel, Eqs. 25–28).
import { fitFourierSeries, transformSize, type FourierSeries } from "../numerics/fourier-series.js";
import { W0, W2 } from "./mode.js";

/** Newton's error after a step this small is below round-off. */
const KEPLER_TOLERANCE = 1e-10;

/** The series of the drives with m = 2 and m = 0, up to the harmonic `highest` on each side of zero. */
export function driveHarmonics(
  companionMass: number,
  p: number,
  e: number,
  highest: number,
): { two: FourierSeries; zero: FourierSeries } {
  const size = transformSize(highest);
  const two = new Float64Array(2 * size);
  const zero = new Float64Array(2 * size);
  const axisRatio = Math.sqrt((1 - e) * (1 + e));
  const semiMajorAxis = p / axisRatio ** 2;
  let u = Math.PI;
  for (let j = size / 2; j >= 0; j--) {
    u = eccentricAnomaly((2 * Math.PI * j) / size, e, u);
    const radius = 1 - e * Math.cos(u);
    const cosV = (Math.cos(u) - e) / radius;
    const sinV = (axisRatio * Math.sin(u)) / radius;
    const strength = companionMass / (semiMajorAxis * radius) ** 3;
    // The incoming half of the orbit is the conjugate of the outgoing half.
    const mirror = (size - j) % size;
    two[2 * j] = two[2 * mirror] = strength * W2 * (cosV * cosV - sinV * sinV);
    two[2 * mirror + 1] = 2 * strength * W2 * sinV * cosV;
    two[2 * j + 1] = -two[2 * mirror + 1];
    zero[2 * j] = zero[2 * mirror] = strength * W0;
  }
  return { two: fitFourierSeries(two, highest), zero: fitFourierSeries(zero, highest) };
}

/** Kepler's equation is convex on [0, π], so Newton's method falls steadily to the root from any point above it. */
function eccentricAnomaly(meanAnomaly: number, e: number, above: number): number {
  let u = above;
  let step: number;
  do {
    step = (u - e * Math.sin(u) - meanAnomaly) / (1 - e * Math.cos(u));
    u -= step;
  } while (step > KEPLER_TOLERANCE);
  return u;
}
