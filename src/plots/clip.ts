import type { Point } from "./envelope.js";

export type Range = readonly [low: number, high: number];

/** A line stops at such a point, and starts again after it. */
const GAP: Point = [NaN, NaN];

/** The fractions of the way from `from` to `to` between which a segment is inside the frame (Liang and Barsky 1984). */
function insideFractions(from: Point, to: Point, frame: readonly Range[]): [enter: number, leave: number] {
  let [enter, leave] = [0, 1];
  for (const [axis, [low, high]] of frame.entries()) {
    const step = to[axis] - from[axis];
    if (step === 0 && (from[axis] < low || from[axis] > high)) return [1, 0];
    if (step === 0) continue;
    const crossings = [(low - from[axis]) / step, (high - from[axis]) / step];
    [enter, leave] = [Math.max(enter, Math.min(...crossings)), Math.min(leave, Math.max(...crossings))];
  }
  return [enter, leave];
}

/**
 * The parts of a line that lie in a frame, with a gap between each and the next. A point that is not finite is a gap
 * too. SVG's own clipping is avoided, since resvg fails on a line that lies far outside its clip.
 */
export function clipLine(points: readonly Point[], ...frame: [x: Range, y: Range]): Point[] {
  const isFinitePoint = (point?: Point): point is Point => point !== undefined && point.every(Number.isFinite);
  const clipped: Point[] = [];
  for (const [index, to] of points.entries()) {
    if (!isFinitePoint(to)) continue;
    const before = points[index - 1];
    const from = isFinitePoint(before) ? before : to;
    const [enter, leave] = insideFractions(from, to, frame);
    if (!(enter <= leave)) continue;
    // Round-off must not carry a point out of the frame.
    const at = (fraction: number): Point =>
      frame.map(([low, high], axis) =>
        Math.max(low, Math.min(high, (1 - fraction) * from[axis] + fraction * to[axis])),
      ) as Point;
    if ((from === to || enter > 0) && clipped.length > 0) clipped.push(GAP);
    if (enter > 0) clipped.push(at(enter));
    clipped.push(at(leave));
  }
  return clipped;
}
