// How much of a window comes from a star that is behind its companion, whose lensing the model leaves out.
import { findRoot } from "../../numerics/root.js";
import type { TimeSpan } from "../../common/time-span.js";
import type { StarStrain } from "./observer.js";
import type { Sampler } from "./samples.js";

/** The lensed fraction of a window in total masses. Lensing that begins and ends within one stretch is too short to count. */
export function lensedFraction(sampler: Sampler, star: StarStrain, window: TimeSpan): number {
  // A window of one sample still has a width, so that the fraction is 0 or 1.
  const end = Math.max(window.end, window.start + 1e-9 * (1 + Math.abs(window.start)));
  const last = sampler.stretchAt(star, end);
  let stretch = sampler.stretchAt(star, window.start);
  let before = star.lensingMargin(sampler.startOf(stretch));
  let lensed = 0;
  for (; stretch <= last; stretch++) {
    const after = star.lensingMargin(sampler.startOf(stretch + 1));
    if (before < 0 || after < 0) {
      let [from, to] = [sampler.arrival(star, stretch), sampler.arrival(star, stretch + 1)];
      if (before >= 0 || after >= 0) {
        const [early, late] = [before, after];
        const edge = sampler.along(stretch, (pointAt) => {
          const point = pointAt(findRoot((x) => star.lensingMargin(pointAt(x)), 0, 1, 1e-6, early, late));
          return point.time + star.delay(point);
        });
        [from, to] = before < 0 ? [from, edge] : [edge, to];
      }
      lensed += Math.max(0, Math.min(to, end) - Math.max(from, window.start));
    }
    before = after;
  }
  return lensed / (end - window.start);
}
