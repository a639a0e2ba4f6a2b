import { integrateNodes, NODES } from "../numerics/collocation.js";

/** A point of the orbit. It holds 1 − e, on which the period depends, so that no digit is lost as e → 1. */
export interface OrbitState {
  readonly time: number;
  readonly p: number;
  readonly gap: number;
  readonly longitude: number;
  readonly anomaly: number;
}

/** A stretch of the orbit, known at the collocation nodes in the true anomaly V. */
export interface Arc {
  readonly from: OrbitState;
  readonly to: OrbitState;
  /** Since `from`; negative on an arc followed backwards. */
  readonly elapsed: number[];
  readonly p: number[];
  readonly gap: number[];
  readonly longitude: number[];
  readonly anomaly: number[];
  /** 1 + e cos V = p/R */
  readonly nearness: number[];
}

/** An arc spans at most `widest` in V, and at most `fraction` of the way to the nearest zero of 1 + e cos V. */
export interface Resolution {
  readonly widest: number;
  readonly fraction: number;
  /** Picard iteration stops when 1 − e changes by less than this. */
  readonly tolerance: number;
}

const NODE_COUNT = NODES.length;
const MAX_ITERATIONS = 40;
const scratch = (): Float64Array => new Float64Array(NODE_COUNT);
const halfCosine = scratch();
const sine = scratch();
const pRate = scratch();
const gapRate = scratch();
const longitudeRate = scratch();
const timeRate = scratch();

/** Copying NODES gives an array that V8 already stores as doubles. */
function filled(value: number): number[] {
  const values = NODES.slice();
  for (let j = 0; j < NODE_COUNT; j++) values[j] = value;
  return values;
}

function distanceToPole({ gap, anomaly }: OrbitState): number {
  const toApocenter = Math.abs(Math.PI - Math.abs(anomaly));
  if (gap > 0) return Math.hypot(toApocenter, 2 * Math.asinh(Math.sqrt(gap / (2 - 2 * gap))));
  return toApocenter - 2 * Math.asin(Math.sqrt(-gap / (2 - 2 * gap)));
}

/** One arc of the 2.5PN osculating equations, from `from` towards the anomaly `target`, by Picard iteration. */
export function nextArc(from: OrbitState, target: number, eta: number, resolution: Resolution): Arc {
  const reach = Math.min(resolution.widest, resolution.fraction * distanceToPole(from));
  const left = target - from.anomaly;
  // Equal shares near the target leave no sliver of an arc.
  const width = Math.abs(left) < 4 * reach ? left / Math.ceil(Math.abs(left) / reach) : Math.sign(left) * reach;
  const p = filled(from.p);
  const gap = filled(from.gap);
  const longitude = filled(from.longitude);
  const anomaly = filled(from.anomaly);
  const elapsed = filled(0);
  const nearness = filled(0);
  for (let j = 0; j < NODE_COUNT; j++) {
    anomaly[j] += width * NODES[j];
    halfCosine[j] = Math.cos(anomaly[j] / 2);
    sine[j] = 2 * halfCosine[j] * Math.sin(anomaly[j] / 2);
  }
  for (let iteration = 0, change = Infinity; ; iteration++) {
    for (let j = 0; j < NODE_COUNT; j++) {
      const c = 2 * halfCosine[j] * halfCosine[j] - 1;
      const e = 1 - gap[j];
      const g = gap[j] + 2 * e * halfCosine[j] * halfCosine[j];
      const scale = p[j] * Math.sqrt(p[j]);
      // Each rate is that in t divided by g²/p^{3/2}, and `turning` is dV/dt in the same unit.
      const strength = (eta * g) / (p[j] * scale);
      const precession =
        ((-8 / 15) * strength * (24 + 6 * e * e + e * c * (56 + 9 * e * e + 35 * e * c)) * sine[j]) / e;
      const perTurn = 1 / (1 - precession);
      const harmonics = 2 * (56 + 9 * e * e) * (2 * c * c - 1) + 35 * e * c * (4 * c * c - 3);
      pRate[j] = (-16 / 5) * strength * p[j] * (4 + e * e + 5 * e * c) * perTurn;
      gapRate[j] = (2 / 15) * strength * ((96 + 109 * e * e) * c + e * (104 + 6 * e * e + harmonics)) * perTurn;
      longitudeRate[j] = precession * perTurn;
      timeRate[j] = (scale * perTurn) / (g * g);
      nearness[j] = g;
    }
    if (eta === 0 || change < resolution.tolerance || iteration === MAX_ITERATIONS) break;
    change = integrateNodes({ values: gap, rates: gapRate }, { values: p, rates: pRate }, width);
  }
  integrateNodes({ values: longitude, rates: longitudeRate }, { values: elapsed, rates: timeRate }, width);
  const last = NODE_COUNT - 1;
  const to = {
    time: from.time + elapsed[last],
    p: p[last],
    gap: gap[last],
    longitude: longitude[last],
    anomaly: width === left ? target : anomaly[last],
  };
  return { from, to, elapsed, p, gap, longitude, anomaly, nearness };
}

/** Gives times to about 1e-12 of a period. */
export const TIMING: Resolution = { widest: 1, fraction: 0.4, tolerance: 1e-13 };

/** For times that only bound a window. */
export const OUTLOOK: Resolution = { widest: Math.PI, fraction: 0.9, tolerance: 1e-5 };

export function followTo(from: OrbitState, target: number, eta: number, resolution = TIMING): OrbitState {
  let state = from;
  while (state.anomaly !== target && Number.isFinite(state.time)) state = nextArc(state, target, eta, resolution).to;
  return state;
}
