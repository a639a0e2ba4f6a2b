// The strain of a mode, seen from inclination ι and azimuth ψ at the distance d, with Ï_m = K² q̈_m:
//   d h₊ = 2√(2π/15) (1 + cos²ι) Re[Ï₂ exp(2iψ)] + 2√(π/5) sin²ι Ï₀
//   d h× = −4√(2π/15) cos ι Im[Ï₂ exp(2iψ)]
import type { ModeWeights } from "../../mode/mode.js";
import { distanceInMasses, type Binary, type RingingStar } from "../binary.js";
import type { Polarizations, View } from "../model.js";

const SECTORAL = 2 * Math.sqrt((2 * Math.PI) / 15);
const ZONAL = 2 * Math.sqrt(Math.PI / 5);

/** Each polarization as a combination of Re q̈₂, Im q̈₂ and q̈₀. */
export function projection(star: RingingStar, binary: Binary, view: View): Polarizations<ModeWeights> {
  const { distance, inclination, azimuth } = view;
  const strength = star.overlapSquared / distanceInMasses(distance, binary);
  const [cos, sin] = [Math.cos(2 * azimuth), Math.sin(2 * azimuth)];
  const plus = strength * SECTORAL * (1 + Math.cos(inclination) ** 2);
  const cross = -2 * strength * SECTORAL * Math.cos(inclination);
  return {
    plus: { re2: plus * cos, im2: -plus * sin, zero: strength * ZONAL * Math.sin(inclination) ** 2 },
    cross: { re2: cross * sin, im2: cross * cos, zero: 0 },
  };
}
