// Follows the orbit in arcs of the true anomaly V, in units G = c = M = 1. kernels/arc.ts has the equations.
// The farther an arc is from the nearest complex V where R is infinite, the faster its Chebyshev series converges. So arcs
// shorten towards apocenter.
import { withArrays } from "../numerics/workspace.js";
import {
  ARC_DURATION,
  ARC_END_LONGITUDE,
  ARC_END_ONE_MINUS_E,
  ARC_END_P,
  ARC_LENGTH,
  ARC_START,
} from "./kernels/layout.js";

/** A point of the orbit. It holds 1 − e, on which the period depends, so that no digit is lost as e → 1. */
export interface OrbitState {
  readonly time: number;
  readonly p: number;
  readonly oneMinusE: number;
  /** The longitude of pericenter, ϖ. */
  readonly longitude: number;
  /** The true anomaly V, from −π to 2π. */
  readonly anomaly: number;
}

/** An arc spans at most `widest` in V, and at most `fraction` of the way to the nearest zero of 1 + e cos V. */
export interface Resolution {
  readonly widest: number;
  readonly fraction: number;
  /** Picard iteration stops when 1 − e changes by less than this. */
  readonly tolerance: number;
}

/** Where an integration ends, and how finely it goes there. */
export interface Integration {
  /** The anomaly at which to stop. */
  readonly target: number;
  readonly eta: number;
  readonly resolution: Resolution;
  /** The integration stops early at a state for which this is true. */
  stopsAt?(state: OrbitState): boolean;
}

/** Arcs in the layout of kernels/layout.ts and in order of time, and the state at which their integration ended. */
export interface Arcs {
  readonly records: Float64Array;
  readonly arrival: OrbitState;
}

interface ArcKernels {
  integrateArc(
    p: number,
    oneMinusE: number,
    longitude: number,
    anomaly: number,
    width: number,
    eta: number,
    tolerance: number,
    arc: number,
  ): void;
}

/** An orbit at the highest eccentricity takes about 110 arcs, and 440 at the finest resolution. */
const MAX_ARCS = 1024;

/** The distance in the complex plane from V to the nearest zero of 1 + e cos V. */
function distanceToPole({ oneMinusE, anomaly }: OrbitState): number {
  const toApocenter = Math.abs(Math.PI - Math.abs(anomaly));
  const halfSine = Math.sqrt(Math.abs(oneMinusE) / (2 - 2 * oneMinusE));
  if (oneMinusE <= 0) return toApocenter - 2 * Math.asin(halfSine);
  const offAxis = 2 * Math.asinh(halfSine);
  return Math.sqrt(toApocenter * toApocenter + offAxis * offAxis);
}

function nextAnomaly(state: OrbitState, { target, resolution }: Integration): number {
  const reach = Math.min(resolution.widest, resolution.fraction * distanceToPole(state));
  const left = target - state.anomaly;
  if (Math.abs(left) <= reach) return target;
  // The last few arcs are of equal width, so that none is very short.
  return (
    state.anomaly + (Math.abs(left) < 4 * reach ? left / Math.ceil(Math.abs(left) / reach) : Math.sign(left) * reach)
  );
}

/** `take` must copy what it keeps of the records, which are in the order of integration. A plunge can end at NaN. */
function integrate<T>(
  from: OrbitState,
  integration: Integration,
  take: (records: Float64Array, arrival: OrbitState) => T,
): T {
  const { target, eta, resolution } = integration;
  return withArrays([MAX_ARCS * ARC_LENGTH], (kernels: ArcKernels, [records]) => {
    let state = from;
    let at = 0;
    for (; state.anomaly !== target && Number.isFinite(state.time) && !integration.stopsAt?.(state); at += ARC_LENGTH) {
      if (at === records.length) throw new RangeError(`The orbit needs more than ${MAX_ARCS} arcs.`);
      const { time, p, oneMinusE, longitude, anomaly } = state;
      const next = nextAnomaly(state, integration);
      const address = records.byteOffset + at * records.BYTES_PER_ELEMENT;
      kernels.integrateArc(p, oneMinusE, longitude, anomaly, next - anomaly, eta, resolution.tolerance, address);
      state = {
        time: time + records[at + ARC_DURATION],
        p: records[at + ARC_END_P],
        oneMinusE: records[at + ARC_END_ONE_MINUS_E],
        longitude: records[at + ARC_END_LONGITUDE],
        anomaly: next,
      };
      records[at + ARC_START] = Math.min(time, state.time);
    }
    return take(records.subarray(0, at), state);
  });
}

function reversed(records: Float64Array): Float64Array {
  const copy = new Float64Array(records.length);
  for (let at = 0; at < records.length; at += ARC_LENGTH) {
    copy.set(records.subarray(at, at + ARC_LENGTH), records.length - ARC_LENGTH - at);
  }
  return copy;
}

/** Integrates the orbit, and keeps only its final state. */
export const arrivalOf = (from: OrbitState, integration: Integration): OrbitState =>
  integrate(from, integration, (_, arrival) => arrival);

/** Integrates the orbit, and keeps its arcs. */
export const followArcs = (from: OrbitState, integration: Integration): Arcs =>
  integrate(from, integration, (records, arrival) => ({
    records: integration.target < from.anomaly ? reversed(records) : records.slice(),
    arrival,
  }));
