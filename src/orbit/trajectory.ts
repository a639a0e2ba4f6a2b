import { interpolate, type Polynomial } from "../numerics/polynomial.js";
import { followTo, nextArc, ROUGH_TIMING, type Arc, type OrbitState, type Resolution } from "./arc.js";
import type { Orbit } from "./elements.js";
import { atPericenter } from "./passages.js";

/** Short enough for the tide to be a polynomial in time to about 1e-10. */
const SMOOTH: Resolution = { widest: 0.42, fraction: 0.21, tolerance: 1e-11 };
/** Beyond R = 10p the tide of a capture is adiabatic. */
const FAR_P_OVER_R = 0.1;

const isFar = ({ oneMinusE, anomaly }: OrbitState): boolean => 1 + (1 - oneMinusE) * Math.cos(anomaly) < FAR_P_OVER_R;

/** An arc as an interval of time, on which x = (t − start)/half − 1 runs from −1 to 1. */
export interface Panel {
  readonly start: number;
  readonly end: number;
  readonly half: number;
  readonly arc: Arc;
  /** The polynomial in x through values at the arc's nodes. */
  fit(values: number[]): Polynomial;
}

function toPanel(arc: Arc): Panel {
  const length = arc.elapsed[arc.elapsed.length - 1];
  const nodes = arc.elapsed.slice();
  for (let j = 0; j < nodes.length; j++) nodes[j] = Math.sign(length) * ((2 * nodes[j]) / length - 1);
  const [start, end] = length > 0 ? [arc.from.time, arc.to.time] : [arc.to.time, arc.from.time];
  return { start, end, half: Math.abs(length) / 2, arc, fit: (values) => interpolate(nodes, values) };
}

/** The apocenter before the first passage, which is −∞ for a capture, and the one after the last. */
export function orbitSpan({ passages, spec }: Orbit): { start: number; end: number } {
  const end = followTo(atPericenter(passages[passages.length - 1]), Math.PI, spec.eta, ROUGH_TIMING).time;
  let state = atPericenter(passages[0]);
  while (state.oneMinusE > 0 && state.anomaly !== -Math.PI) state = nextArc(state, -Math.PI, spec.eta, ROUGH_TIMING).to;
  return { start: state.oneMinusE > 0 ? state.time : -Infinity, end };
}

/**
 * The orbit in order of time, from the first apocenter to the last. A capture has no first apocenter, and starts far
 * out and before `earliest`. Panels lengthen with distance, so a quiet stretch costs only its logarithm.
 */
export function* panels({ passages, spec }: Orbit, earliest: number): Generator<Panel> {
  const incoming: Arc[] = [];
  let state = atPericenter(passages[0]);
  while (state.anomaly !== -Math.PI && (state.oneMinusE > 0 || !isFar(state) || state.time > earliest)) {
    incoming.push(nextArc(state, -Math.PI, spec.eta, SMOOTH));
    state = incoming[incoming.length - 1].to;
  }
  for (const arc of incoming.reverse()) yield toPanel(arc);
  for (const [index, passage] of passages.entries()) {
    const target = index < passages.length - 1 ? 2 * Math.PI : Math.PI;
    for (state = atPericenter(passage); state.anomaly !== target;) {
      const arc = nextArc(state, target, spec.eta, SMOOTH);
      state = arc.to;
      // The next passage's own time closes the orbit, so that the panels meet exactly.
      yield state.anomaly === 2 * Math.PI ? { ...toPanel(arc), end: passages[index + 1].time } : toPanel(arc);
    }
  }
}
