import { integrateNodes, NODES } from "../numerics/collocation.js";

/** A point of the orbit. It holds 1 − e, on which the period depends, so that no digit is lost as e → 1. */
export interface OrbitState {
  readonly time: number;
  readonly p: number;
  readonly oneMinusE: number;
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
  readonly oneMinusE: number[];
  readonly longitude: number[];
  readonly anomaly: number[];
  /** 1 + e cos V = p/R */
  readonly pOverR: number[];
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
/** 1 + cos V, which keeps its digits at apocenter. */
const onePlusCosine = scratch();
const sine = scratch();
const pRate = scratch();
const oneMinusERate = scratch();
const longitudeRate = scratch();
const timeRate = scratch();

/** Copying NODES gives an array that V8 already stores as doubles. */
function filled(value: number): number[] {
  const values = NODES.slice();
  for (let j = 0; j < NODE_COUNT; j++) values[j] = value;
  return values;
}

function distanceToPole({ oneMinusE, anomaly }: OrbitState): number {
  const toApocenter = Math.abs(Math.PI - Math.abs(anomaly));
  if (oneMinusE > 0)
    return Math.sqrt(toApocenter ** 2 + 4 * Math.asinh(Math.sqrt(oneMinusE / (2 - 2 * oneMinusE))) ** 2);
  return toApocenter - 2 * Math.asin(Math.sqrt(-oneMinusE / (2 - 2 * oneMinusE)));
}

function setAngle(node: number, halfCos: number, halfSin: number): void {
  onePlusCosine[node] = 2 * halfCos * halfCos;
  sine[node] = 2 * halfCos * halfSin;
}

/** The nodes lie in pairs about the middle of an arc, and a pair shares the sine and cosine of its offset. */
function fillAngles(start: number, width: number): void {
  const middleCos = Math.cos(start / 2 + width / 4);
  const middleSin = Math.sin(start / 2 + width / 4);
  for (let j = 0; 2 * j < NODE_COUNT; j++) {
    const offset = (width * (NODES[j] - 0.5)) / 2;
    const cos = Math.cos(offset);
    const sin = Math.sin(offset);
    setAngle(j, middleCos * cos - middleSin * sin, middleSin * cos + middleCos * sin);
    setAngle(NODE_COUNT - 1 - j, middleCos * cos + middleSin * sin, middleSin * cos - middleCos * sin);
  }
}

/** The rates of p, 1 − e and ϖ with respect to V. */
function fillRates(p: number[], oneMinusE: number[], eta: number): void {
  for (let j = 0; j < NODE_COUNT; j++) {
    const c = onePlusCosine[j] - 1;
    const e = 1 - oneMinusE[j];
    const g = oneMinusE[j] + e * onePlusCosine[j];
    // With s = ηg/p^{5/2}, each rate is s times a polynomial over 1 − s × precession/e. One division serves all three.
    const precession = (-8 / 15) * (24 + 6 * e * e + e * c * (56 + 9 * e * e + 35 * e * c)) * sine[j];
    const share = (eta * g) / (e * p[j] * p[j] * Math.sqrt(p[j]) - eta * g * precession);
    const harmonics = 2 * (56 + 9 * e * e) * (2 * c * c - 1) + 35 * e * c * (4 * c * c - 3);
    pRate[j] = (-16 / 5) * p[j] * (4 + e * e + 5 * e * c) * e * share;
    oneMinusERate[j] = (2 / 15) * ((96 + 109 * e * e) * c + e * (104 + 6 * e * e + harmonics)) * e * share;
    longitudeRate[j] = precession * share;
  }
}

/** One arc of the 2.5PN osculating equations, from `from` towards the anomaly `target`, by Picard iteration. */
export function nextArc(from: OrbitState, target: number, eta: number, resolution: Resolution): Arc {
  const reach = Math.min(resolution.widest, resolution.fraction * distanceToPole(from));
  const left = target - from.anomaly;
  // Equal shares near the target leave no sliver of an arc.
  const width = Math.abs(left) < 4 * reach ? left / Math.ceil(Math.abs(left) / reach) : Math.sign(left) * reach;
  const p = filled(from.p);
  const oneMinusE = filled(from.oneMinusE);
  const longitude = filled(from.longitude);
  const anomaly = filled(from.anomaly);
  const elapsed = filled(0);
  const pOverR = filled(0);
  for (let j = 0; j < NODE_COUNT; j++) anomaly[j] += width * NODES[j];
  fillAngles(from.anomaly, width);
  for (let iteration = 0, change = Infinity; ; iteration++) {
    fillRates(p, oneMinusE, eta);
    if (eta === 0 || change < resolution.tolerance || iteration === MAX_ITERATIONS) break;
    change = integrateNodes({ values: oneMinusE, rates: oneMinusERate }, { values: p, rates: pRate }, width);
  }
  for (let j = 0; j < NODE_COUNT; j++) {
    const g = (pOverR[j] = oneMinusE[j] + (1 - oneMinusE[j]) * onePlusCosine[j]);
    timeRate[j] = (p[j] * Math.sqrt(p[j]) * (1 + longitudeRate[j])) / (g * g);
  }
  integrateNodes({ values: longitude, rates: longitudeRate }, { values: elapsed, rates: timeRate }, width);
  const last = NODE_COUNT - 1;
  const to = {
    time: from.time + elapsed[last],
    p: p[last],
    oneMinusE: oneMinusE[last],
    longitude: longitude[last],
    anomaly: width === left ? target : anomaly[last],
  };
  return { from, to, elapsed, p, oneMinusE, longitude, anomaly, pOverR };
}

/** Gives times to about 1e-12 of a period. */
export const TIMING: Resolution = { widest: 1, fraction: 0.4, tolerance: 1e-13 };

/** For times that only bound a window. */
export const ROUGH_TIMING: Resolution = { widest: Math.PI, fraction: 0.9, tolerance: 1e-5 };

export function followTo(from: OrbitState, target: number, eta: number, resolution = TIMING): OrbitState {
  let state = from;
  while (state.anomaly !== target && Number.isFinite(state.time)) state = nextArc(state, target, eta, resolution).to;
  return state;
}
