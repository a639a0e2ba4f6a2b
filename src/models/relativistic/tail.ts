// A star's own gravity strengthens the waves that leave it, by the tail factor T. With x = Xω,
//   T² = (1 + x²)(1 + 4x²) 4πx/(1 − exp(−4πx)).
// A mode is driven with the overlap K, and radiates with KT.
import { neutronStars } from "../../star/star.js";
import { toBinary, type Binary, type RingingStar } from "../binary.js";
import type { Source } from "../model.js";

export function tailFactor({ companionMass, omega }: RingingStar): number {
  const x = (1 - companionMass) * omega;
  return Math.sqrt(((1 + x * x) * (1 + 4 * x * x) * 4 * Math.PI * x) / -Math.expm1(-4 * Math.PI * x));
}

/** The source in total masses. A K that comes from the damping time is divided by T, so the waves carry what the mode loses. */
export function relativisticBinary(source: Source): Binary {
  const binary = toBinary(source);
  const bodies = neutronStars([source.star, source.companion]);
  const stars = binary.stars.map((star, index) =>
    bodies[index].coupling === "tidal_deformability"
      ? star
      : { ...star, overlapSquared: star.overlapSquared / tailFactor(star) ** 2 },
  );
  return { ...binary, stars };
}
