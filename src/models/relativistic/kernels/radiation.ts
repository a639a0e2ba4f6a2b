// The radiation force: the 2.5PN force of Arredondo & Loutrel (arXiv:2101.10963) times a factor. With v = rφ̇,
//   dp_r/dt gains F (2ṙ² + 2v² + 8u/3) ṙ,    dj/dt loses F (ṙ² + v² + 3u) r v,
//   F = (8/5) ηu³ (1 − 2.35u + 5.7v³ + 235u⁴ − au²(14.1 + 333u² − 68.8au))(1 − 3.5ηu).
// 2.35 and 3.5 give the 1PN loss of a parabolic orbit. 5.7 and 235 are this project's fit to the Teukolsky fluxes of
// 912 orbits with e from 0.3 to 0.8, which it meets to 3.3%. The terms in the Kerr parameter a are its fit to 28 more.
import { get, set } from "../../../numerics/kernels/doubles";
import { J, PHI, PR, R } from "./layout";
import { PointMasses } from "./spacetime";

/** Adds the force to the orbit's rates, which already hold ṙ and φ̇. */
export function addRadiationForce(masses: PointMasses, r: f64, rates: usize): void {
  const u = masses.u;
  const outward = get(rates, R);
  const across = r * get(rates, PHI);
  const speedSquared = outward * outward + across * across;
  const spinning = masses.kerr * u * u * (14.1 + 333 * u * u - 68.8 * masses.kerr * u);
  const factor = 1 - 2.35 * u + 235 * u * u * u * u - spinning + 5.7 * across * across * across;
  const force = 1.6 * masses.eta * u * u * u * (1 - 3.5 * masses.eta * u) * factor;
  set(rates, PR, get(rates, PR) + force * (2 * speedSquared + (8.0 / 3) * u) * outward);
  set(rates, J, get(rates, J) - force * (speedSquared + 3 * u) * r * across);
}
