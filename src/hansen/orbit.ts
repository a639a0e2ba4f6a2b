// Hansen coefficients on the `orbit` path, the real axis of the eccentric anomaly u, as in Eqs. 31 and 36 of the paper:
//
//   X^{q,m}(k) = (1/2π) ∫ (1 − e cos u)^{q+1} exp(imV − ikℓ) du from −π to π,
//
// where V is the true anomaly and ℓ = u − e sin u. For large k this is the `flyby` coefficient plus a term from the two
// ends at apocenter, and neither part oscillates.
import { add, multiply, polar, scale, type Complex } from "../numerics/complex.js";
import { gaussPanel } from "../numerics/gauss.js";
import { sineDeficit } from "../numerics/taylor.js";

/** One panel of 16 nodes integrates this many radians or e-folds of the exponential to round-off. */
const PANEL_PHASE = 8;
/** Over this many panels the integrand of the apocenter term falls by 56 e-folds. */
const APOCENTER_PANELS = 7;

/** The defining integral along the real axis. Panels are graded towards pericenter, and their number grows with |k|. */
export function onRealAxis(q: number, m: number, k: Complex, e: number): Complex {
  const widest = Math.min(0.4, PANEL_PHASE / (2 * (Math.hypot(k.re, k.im) + Math.abs(m))));
  let sum: Complex = { re: 0, im: 0 };
  const visit = (u: number, weight: number): void => {
    const [sin, cos] = [Math.sin(u / 2), Math.cos(u / 2)];
    const meanAnomaly = (1 - e) * u + e * sineDeficit(u, 2 * sin * cos);
    const phase = 2 * m * Math.atan2(Math.sqrt(1 + e) * sin, Math.sqrt(1 - e) * cos) - k.re * meanAnomaly;
    // The mean of the exponential at u and at −u.
    const pair = {
      re: Math.cos(phase) * Math.cosh(k.im * meanAnomaly),
      im: Math.sin(phase) * Math.sinh(k.im * meanAnomaly),
    };
    sum = add(sum, scale(pair, (weight / Math.PI) * (1 - e + 2 * e * sin * sin) ** (q + 1)));
  };
  for (let from = 0; from < Math.PI;) {
    const to = Math.min(Math.PI, from + Math.min(widest, (Math.sqrt(1 - e) + from) / 2));
    gaussPanel(from, to, visit);
    from = to;
  }
  return sum;
}

/**
 * For Re k well above q + 1, `orbit` − `flyby` is (sin πk/π) ∫₀^∞ g(π − iy) exp(−k(y + e sinh y)) dy, where
 * g = (1 − e cos u)^{q+1} exp(imV).
 */
export function apocenterTerm(q: number, m: number, k: Complex, e: number): Complex {
  const beta = e / (1 + Math.sqrt((1 - e) * (1 + e)));
  const panel = PANEL_PHASE / (k.re * (1 + e));
  let integral: Complex = { re: 0, im: 0 };
  const visit = (y: number, weight: number): void => {
    const z = Math.exp(y);
    const meanAnomaly = y + e * Math.sinh(y);
    const g = (1 + e * Math.cosh(y)) ** (q + 1) * (-(z + beta) / (1 + beta * z)) ** m;
    integral = add(integral, polar(weight * g * Math.exp(-k.re * meanAnomaly), -k.im * meanAnomaly));
  };
  for (let index = 0; index < APOCENTER_PANELS; index++) gaussPanel(index * panel, (index + 1) * panel, visit);
  // The nearest integer is taken off k, so that sin πk keeps its digits.
  const nearest = Math.round(k.re);
  const [x, y] = [Math.PI * (k.re - nearest), Math.PI * k.im];
  const sine = { re: Math.sin(x) * Math.cosh(y), im: Math.cos(x) * Math.sinh(y) };
  return multiply(scale(sine, (nearest % 2 ? -1 : 1) / Math.PI), integral);
}
