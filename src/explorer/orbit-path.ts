// A sketch of the orbit through its pericenters: r = p/(1 + e cos χ), where p, e and the longitude of the pericenter
// change evenly with the anomaly χ from each passage to the next. It is exact for a Kepler orbit.
import type { Passage } from "./answers.js";

export type Point = [x: number, y: number];

const STEPS_PER_ORBIT = 240;
const TURN = 2 * Math.PI;

/** `turns` counts orbits from the first pericenter. Where an unbound orbit does not go, the point is not finite. */
function positionAt(passages: Passage[], turns: number, loneAdvance: number): Point {
  const last = passages.length - 1;
  const index = Math.max(0, Math.min(last - 1, Math.floor(turns)));
  const [from, to] = [passages[index], passages[Math.min(last, index + 1)]];
  // Before the first passage and after the last, p and e stay as they are there, and the pericenter keeps advancing.
  const fraction = Math.max(0, Math.min(1, turns - index));
  const [p, e] = (["semi_latus_rectum", "eccentricity"] as const).map(
    (name) => from[name] + fraction * (to[name] - from[name]),
  );
  const advance = last === 0 ? loneAdvance : to.pericenter_longitude - from.pericenter_longitude;
  const angle = TURN * turns + from.pericenter_longitude + (turns - index) * advance;
  const radius = p / Math.max(0, 1 + e * Math.cos(TURN * turns));
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
}

/** In total masses. A lone passage has no next one to show how its pericenter advances: `loneAdvance` says, in radians. */
export function orbitPath(passages: Passage[], firstTurn: number, lastTurn: number, loneAdvance: number): Point[] {
  return Array.from({ length: Math.round((lastTurn - firstTurn) * STEPS_PER_ORBIT) + 1 }, (_, step) =>
    positionAt(passages, firstTurn + step / STEPS_PER_ORBIT, loneAdvance),
  );
}
