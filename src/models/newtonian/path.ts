// The points at which the paper's orbit was integrated.
import {
  ARC_COS,
  ARC_DURATION,
  ARC_INVERSE_RADIUS,
  ARC_LENGTH,
  ARC_SIN,
  ARC_START,
  ARC_X,
  NODES,
} from "../../orbit/kernels/layout.js";
import type { Orbit } from "../../orbit/passages.js";
import type { OrbitPoint } from "../model.js";

export function* orbitPath({ passages, trajectory }: Orbit, secondsPerMass: number): Generator<OrbitPoint> {
  let isFirst = true;
  for (const { records, origin, longitude } of trajectory.legs(passages, 0)) {
    for (let arc = 0; arc < records.length; arc += ARC_LENGTH, isFirst = false) {
      const [start, half] = [origin + records[arc + ARC_START], Math.abs(records[arc + ARC_DURATION]) / 2];
      // An arc's nodes are not stored in order, and its first is the last of the arc before.
      const order = Array.from({ length: NODES }, (_, j) => j).sort(
        (i, j) => records[arc + ARC_X + i] - records[arc + ARC_X + j],
      );
      yield* order.slice(isFirst ? 0 : 1).map((j) => ({
        time: (start + half * (1 + records[arc + ARC_X + j])) * secondsPerMass,
        radius: 1 / records[arc + ARC_INVERSE_RADIUS + j],
        angle: longitude + Math.atan2(records[arc + ARC_SIN + j], records[arc + ARC_COS + j]),
      }));
    }
  }
}
