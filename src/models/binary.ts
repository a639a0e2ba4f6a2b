// A source in units G = c = M = 1, M being the total mass. Masses, frequencies and distances are converted only here.
// A star's overlap K sets its amplitude: K² = 75γ/(4πω⁴) from the damping time, or 15ΛM*⁵ω²/(4π) from the static tide.
import { MEGAPARSEC_SECONDS, SOLAR_MASS_SECONDS } from "../common/units.js";
import type { Mode } from "../mode/mode.js";
import type { Sampling } from "../numerics/sampling.js";
import { toBody, type NeutronStar, type ResolvedCompanion, type Role } from "../star/star.js";

export interface RingingStar extends Mode {
  readonly role: Role;
  /** The f-mode's frequency in hertz. */
  readonly frequency: number;
  /** K² */
  readonly overlapSquared: number;
}

export interface Binary {
  /** GM/c³: a time in total masses times this is in seconds. */
  readonly secondsPerMass: number;
  /** The symmetric mass ratio η. */
  readonly eta: number;
  /** The χ of a black hole along the orbital axis; 0 for two stars. */
  readonly spin: number;
  /** The star, and then the companion if that is a neutron star too. */
  readonly stars: readonly RingingStar[];
}

function ringingStar(role: Role, star: NeutronStar, companionMass: number, secondsPerMass: number): RingingStar {
  const omega = 2 * Math.PI * star.frequency * secondsPerMass;
  const gamma = secondsPerMass / star.damping_time;
  const overlapSquared =
    star.coupling === "tidal_deformability" && star.tidal_deformability !== undefined
      ? (15 * star.tidal_deformability * (1 - companionMass) ** 5 * omega ** 2) / (4 * Math.PI)
      : (75 * gamma) / (4 * Math.PI * omega ** 4);
  return { role, frequency: star.frequency, omega, gamma, companionMass, overlapSquared };
}

export function toBinary(source: { star: NeutronStar; companion: ResolvedCompanion }): Binary {
  const [star, companion] = [source.star, toBody(source.companion)];
  const total = star.mass + companion.mass;
  const secondsPerMass = total * SOLAR_MASS_SECONDS;
  const stars = [ringingStar("star", star, companion.mass / total, secondsPerMass)];
  if (companion.kind === "neutron_star") {
    stars.push(ringingStar("companion", companion, star.mass / total, secondsPerMass));
  }
  const spin = companion.kind === "black_hole" ? companion.spin : 0;
  return { secondsPerMass, eta: (star.mass * companion.mass) / (total * total), spin, stars };
}

export const distanceInMasses = (megaparsecs: number, { secondsPerMass }: Binary): number =>
  (megaparsecs * MEGAPARSEC_SECONDS) / secondsPerMass;

/** The same samples, with total masses in place of seconds. */
export const samplingInMasses = ({ epoch, rate }: Sampling, { secondsPerMass }: Binary): Sampling => ({
  epoch: epoch / secondsPerMass,
  rate: rate * secondsPerMass,
});
