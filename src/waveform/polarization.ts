import type { ModeSeries, Weights } from "../mode/mode.js";
import type { Excitation } from "../mode/resummed.js";
import { add, scale, type Complex } from "../numerics/complex.js";
import { stoppedAt, type Ringdown } from "../numerics/ringdown.js";
import { resummedTrain } from "./ringing.js";
import type { Source } from "./source.js";
import { plungeTime, type RingingStar, type System } from "./system.js";

export interface Polarizations<T> {
  readonly plus: T;
  readonly cross: T;
}

const SECTORAL = 2 * Math.sqrt((2 * Math.PI) / 15);
const ZONAL = 2 * Math.sqrt(Math.PI / 5);

/**
 * d h₊ = 2√(2π/15) (1 + cos²ι) Re[Ï₂ exp(2iψ)] + 2√(π/5) sin²ι Ï₀ and
 * d h× = −4√(2π/15) cos ι Im[Ï₂ exp(2iψ)], with Ï_m = K² q̈_m.
 */
export function projection(
  star: RingingStar,
  system: System,
  { inclination, azimuth }: Source,
): Polarizations<Weights> {
  const strength = star.overlapSquared / system.distance;
  const [cos, sin] = [Math.cos(2 * azimuth), Math.sin(2 * azimuth)];
  const plus = strength * SECTORAL * (1 + Math.cos(inclination) ** 2);
  const cross = -2 * strength * SECTORAL * Math.cos(inclination);
  return {
    plus: { re2: plus * cos, im2: -plus * sin, zero: strength * ZONAL * Math.sin(inclination) ** 2 },
    cross: { re2: cross * sin, im2: cross * cos, zero: 0 },
  };
}

export function addProjected({ re2, im2, zero }: ModeSeries, weights: Weights, out: Float64Array): void {
  for (let j = 0; j < out.length; j++) out[j] += weights.re2 * re2[j] + weights.im2 * im2[j] + weights.zero * zero[j];
}

const weigh = ({ re2, im2, zero }: Excitation, weights: Weights): Complex =>
  add(add(scale(re2, weights.re2), scale(im2, weights.im2)), scale(zero, weights.zero));

/** The re-summed strain: one ringdown for each star and polarization. */
export function resummedStrain(source: Source, system: System): Polarizations<Ringdown[]> {
  const strain: Polarizations<Ringdown[]> = { plus: [], cross: [] };
  for (const star of system.stars) {
    const ringdown = resummedTrain(star, system, source.continuation, 2);
    const { plus, cross } = projection(star, system, source);
    strain.plus.push(ringdown((excited) => weigh(excited, plus)));
    strain.cross.push(ringdown((excited) => weigh(excited, cross)));
  }
  return strain;
}

/** The same, and zero from the plunge on, if there is one. */
export function strainUntilPlunge(source: Source, system: System): Polarizations<Ringdown[]> {
  const { plus, cross } = resummedStrain(source, system);
  const plunge = plungeTime(system);
  const cut = (ringdown: Ringdown): Ringdown => (plunge === undefined ? ringdown : stoppedAt(ringdown, plunge));
  return { plus: plus.map(cut), cross: cross.map(cut) };
}
