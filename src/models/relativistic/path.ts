// The orbit as a line that can be drawn.
import type { OrbitPoint } from "../model.js";
import type { Sampler } from "./samples.js";

/** Neighbouring points differ by at most this angle, in radians, and this change in the logarithm of r. */
const SPACING = { angle: 0.05, logRadius: 0.1 };

/** The points after `from` and up to `to`. The interval is halved until its ends are close enough. */
function pointsBetween(pointAt: (x: number) => OrbitPoint, from: number, to: number): OrbitPoint[] {
  const [first, last, middle] = [pointAt(from), pointAt(to), (from + to) / 2];
  const tooFar =
    Math.abs(last.angle - first.angle) > SPACING.angle ||
    Math.abs(Math.log(last.radius / first.radius)) > SPACING.logRadius;
  return tooFar ? [...pointsBetween(pointAt, from, middle), ...pointsBetween(pointAt, middle, to)] : [last];
}

export function* orbitPath(sampler: Sampler, secondsPerMass: number): Iterable<OrbitPoint> {
  for (let stretch = 0; stretch < sampler.track.last; stretch++) {
    yield* sampler.along(stretch, (orbitAt) => {
      const pointAt = (x: number): OrbitPoint => {
        const { time, r, phi } = orbitAt(x);
        return { time: time * secondsPerMass, radius: r, angle: phi };
      };
      return [...(stretch === 0 ? [pointAt(0)] : []), ...pointsBetween(pointAt, 0, 1)];
    });
  }
}
