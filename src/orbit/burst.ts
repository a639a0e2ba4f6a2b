// The waves of the two point masses, by the quadrupole formula: h_jk = (4η/d) (v_j v_k − n_j n_k/R), where n points
// along the separation. On the observer's Θ and Φ, h₊ = (h_ΘΘ − h_ΦΦ)/2 and h× = h_ΘΦ
// (Arredondo & Loutrel, Eqs. 39–44).
import { timeOfSample, type Sampling } from "../numerics/sampling.js";
import {
  ARC_COS,
  ARC_INVERSE_RADIUS,
  ARC_RADIAL_VELOCITY,
  ARC_SIN,
  ARC_TRANSVERSE_VELOCITY,
  NODES,
} from "./kernels/layout.js";
import type { Orbit } from "./passages.js";
import { addPieces, withPieces, type NodeValues } from "./pieces.js";

/** The weights of the tensor's components in the orbital plane, where x points towards the observer. */
interface TensorWeights {
  readonly xx: number;
  readonly xy: number;
  readonly yy: number;
}

/** One polarization along a leg whose pericenter lies at `angle` from x. */
function strainAtNodes({ xx, xy, yy }: TensorWeights, angle: number): NodeValues {
  const [turnCos, turnSin] = [Math.cos(angle), Math.sin(angle)];
  const project = (x: number, y: number): number => xx * x * x + xy * x * y + yy * y * y;
  return (records, arc, values, first) => {
    for (let j = 0, node = arc; j < NODES; j++, node++) {
      const cos = records[node + ARC_COS] * turnCos - records[node + ARC_SIN] * turnSin;
      const sin = records[node + ARC_SIN] * turnCos + records[node + ARC_COS] * turnSin;
      const radial = records[node + ARC_RADIAL_VELOCITY];
      const transverse = records[node + ARC_TRANSVERSE_VELOCITY];
      const kinetic = project(radial * cos - transverse * sin, radial * sin + transverse * cos);
      values[first + j] = kinetic - records[node + ARC_INVERSE_RADIUS] * project(cos, sin);
    }
  };
}

/** Adds the burst to both polarizations. `amplitude` is 2η/d. */
export function addOrbitBurst(
  { passages, trajectory }: Pick<Orbit, "passages" | "trajectory">,
  sampling: Sampling,
  view: { inclination: number; azimuth: number },
  amplitude: number,
  plus: Float64Array,
  cross: Float64Array,
): void {
  const cosInclination = Math.cos(view.inclination);
  const outputs = [
    { out: plus, weights: { xx: amplitude * cosInclination * cosInclination, xy: 0, yy: -amplitude } },
    { out: cross, weights: { xx: 0, xy: 2 * amplitude * cosInclination, yy: 0 } },
  ];
  const windowEnd = timeOfSample(sampling, plus.length);
  for (const leg of trajectory.legs(passages, sampling.epoch)) {
    if (leg.end < sampling.epoch) continue;
    for (const { out, weights } of outputs) {
      const strain = strainAtNodes(weights, leg.longitude - view.azimuth);
      withPieces(leg, windowEnd, strain, (pieces) => addPieces(pieces, sampling, out));
    }
    if (leg.end > windowEnd) return;
  }
}
