// The orbit as a line that can be drawn.
import type { OrbitPoint } from "../model.js";
import type { Kinematics } from "./observer.js";
import type { Sampler } from "./samples.js";
import type { Track } from "./track.js";

/** Neighbouring points differ by at most this angle, in radians, and this change in the logarithm of r. */
const SPACING = { angle: 0.05, logRadius: 0.1 };

/** The points of one stretch after its start. An interval is halved until its ends are close enough. */
function pointsIn(
  track: Track,
  stretch: number,
  orbitAt: (x: number) => Kinematics,
  secondsPerMass: number,
): OrbitPoint[] {
  const pointAt = (x: number): OrbitPoint => {
    const { r, phi } = orbitAt(x);
    return { time: (track.time(stretch) + x * track.length(stretch)) * secondsPerMass, radius: r, angle: phi };
  };
  const fill = (from: number, to: number): OrbitPoint[] => {
    const [first, last] = [pointAt(from), pointAt(to)];
    const tooFar =
      Math.abs(last.angle - first.angle) > SPACING.angle ||
      Math.abs(Math.log(last.radius / first.radius)) > SPACING.logRadius;
    return tooFar ? [...fill(from, (from + to) / 2), ...fill((from + to) / 2, to)] : [last];
  };
  return fill(0, 1);
}

export function* orbitPath(sampler: Sampler, secondsPerMass: number): Iterable<OrbitPoint> {
  const { r, phi } = sampler.startOf(0);
  yield { time: sampler.track.time(0) * secondsPerMass, radius: r, angle: phi };
  for (let stretch = 0; stretch < sampler.track.last; stretch++) {
    yield* sampler.along(stretch, (orbitAt) => pointsIn(sampler.track, stretch, orbitAt, secondsPerMass));
  }
}
