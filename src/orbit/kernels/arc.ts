// One arc of a Newtonian orbit with 2.5PN radiation reaction, in units G = c = M = 1. With g = 1 + e cos V = p/R, the
// osculating equations are Eqs. 54–57 of Arredondo & Loutrel (arXiv:2101.10963), with cos²V in the last term of Eq. 56:
//   dp/dt = −(16/5) (η g³/p³) (4 + e² + 5e cos V)
//   de/dt = −(2/15) (η g³/p⁴) [(96 + 109e²) cos V + e (104 + 6e² + 2 (56 + 9e²) cos 2V + 35e cos 3V)]
//   dϖ/dt = −(8/15) (η g³/(e p⁴)) [24 + 6e² + e (56 + 9e²) cos V + 35e² cos²V] sin V
//   dV/dt = g²/p^{3/2} − dϖ/dt
// They are solved in the true anomaly V, at all nodes at once, by Picard iteration.
import { add, mul, sub } from "../../numerics/kernels/complex";
import { cosOfTurns, sinOfTurns } from "../../numerics/kernels/turns";
import { FRACTIONS, integrate } from "./collocation";
import { both, get, getTwo, set, setTwo } from "../../numerics/kernels/doubles";
import {
  ARC_COS,
  ARC_DURATION,
  ARC_END_LONGITUDE,
  ARC_END_ONE_MINUS_E,
  ARC_END_P,
  ARC_INVERSE_RADIUS,
  ARC_RADIAL_VELOCITY,
  ARC_SIN,
  ARC_TRANSVERSE_VELOCITY,
  ARC_X,
  NODES,
} from "./layout";

const MAX_ITERATIONS = 40;
/** The node at which the integration ends has this index, since the nodes are stored in mirror pairs. */
const LAST_NODE = 1;

// These arrays have a value at each node, and hold nothing from one call to the next. Rates are with respect to V.
/** 1 + cos V is kept in place of cos V, since it keeps its digits at apocenter. */
const ONE_PLUS_COS = memory.data(8 * NODES, 16);
const SIN = memory.data(8 * NODES, 16);
const P = memory.data(8 * NODES, 16);
const P_RATE = memory.data(8 * NODES, 16);
const ONE_MINUS_E = memory.data(8 * NODES, 16);
const ONE_MINUS_E_RATE = memory.data(8 * NODES, 16);
const LONGITUDE = memory.data(8 * NODES, 16);
const LONGITUDE_RATE = memory.data(8 * NODES, 16);
const TIME = memory.data(8 * NODES, 16);
const TIME_RATE = memory.data(8 * NODES, 16);

/** Returns a + b x. */
function linear(a: f64, b: f64, x: v128): v128 {
  return add(both(a), mul(both(b), x));
}

function fillAngles(fromApocenter: f64, width: f64): void {
  for (let j = 0; j < NODES; j += 2) {
    const halfTurns = mul(linear(fromApocenter, width, getTwo(FRACTIONS, j)), both(1 / (4 * Math.PI)));
    const halfSin = sinOfTurns(halfTurns);
    setTwo(ONE_PLUS_COS, j, mul(both(2), mul(halfSin, halfSin)));
    setTwo(SIN, j, mul(both(-2), mul(halfSin, cosOfTurns(halfTurns))));
  }
}

/** Returns g = p/R, with no cancellation as e → 1. */
function pOverR(j: i32): v128 {
  return add(getTwo(ONE_MINUS_E, j), mul(sub(both(1), getTwo(ONE_MINUS_E, j)), getTwo(ONE_PLUS_COS, j)));
}

/** The brackets of the equations are polynomials in e² and k = e cos V here. One division serves all three rates. */
function fillRates(eta: f64): void {
  for (let j = 0; j < NODES; j += 2) {
    const p = getTwo(P, j);
    const e = sub(both(1), getTwo(ONE_MINUS_E, j));
    const e2 = mul(e, e);
    const k = mul(e, sub(getTwo(ONE_PLUS_COS, j), both(1)));
    const etaG = mul(both(eta), pOverR(j));
    const commonTerms = mul(k, add(linear(56, 9, e2), mul(both(35), k)));
    const precession = mul(mul(both(-8.0 / 15), getTwo(SIN, j)), add(linear(24, 6, e2), commonTerms));
    const commonFactor = f64x2.div(etaG, sub(mul(mul(e, mul(p, p)), f64x2.sqrt(p)), mul(etaG, precession)));
    // e times the bracket of de/dt is 4 [k (24 + e² + commonTerms) − e² (2 + 3e²)].
    const circularization = sub(mul(k, add(add(both(24), e2), commonTerms)), mul(e2, linear(2, 3, e2)));
    setTwo(P_RATE, j, mul(mul(mul(both(-16.0 / 5), mul(p, e)), add(linear(4, 5, k), e2)), commonFactor));
    setTwo(ONE_MINUS_E_RATE, j, mul(mul(both(8.0 / 15), circularization), commonFactor));
    setTwo(LONGITUDE_RATE, j, mul(precession, commonFactor));
  }
}

/** Writes the position and the velocity at the nodes, and finds dt/dV. */
function writeMotion(anomaly: f64, width: f64, arc: usize): void {
  for (let j = 0; j < NODES; j += 2) {
    const g = pOverR(j);
    const p = getTwo(P, j);
    const inverseRootP = f64x2.div(both(1), f64x2.sqrt(p));
    const speed = mul(g, inverseRootP);
    const inverseRadius = mul(speed, inverseRootP);
    const angle = add(linear(anomaly, width, getTwo(FRACTIONS, j)), getTwo(LONGITUDE, j));
    const turns = mul(angle, both(1 / (2 * Math.PI)));
    const eSin = mul(sub(both(1), getTwo(ONE_MINUS_E, j)), getTwo(SIN, j));
    setTwo(arc, ARC_INVERSE_RADIUS + j, inverseRadius);
    setTwo(arc, ARC_COS + j, cosOfTurns(turns));
    setTwo(arc, ARC_SIN + j, sinOfTurns(turns));
    setTwo(arc, ARC_RADIAL_VELOCITY + j, mul(eSin, inverseRootP));
    setTwo(arc, ARC_TRANSVERSE_VELOCITY + j, speed);
    setTwo(TIME_RATE, j, f64x2.div(add(both(1), getTwo(LONGITUDE_RATE, j)), mul(speed, inverseRadius)));
  }
}

/** Follows the orbit over `width` in V, until 1 − e changes by less than `tolerance`. The caller sets ARC_START. */
export function integrateArc(
  p: f64,
  oneMinusE: f64,
  longitude: f64,
  anomaly: f64,
  width: f64,
  eta: f64,
  tolerance: f64,
  arc: usize,
): void {
  fillAngles(anomaly - copysign(Math.PI, anomaly), width);
  for (let j = 0; j < NODES; j += 2) {
    setTwo(P, j, both(p));
    setTwo(ONE_MINUS_E, j, both(oneMinusE));
  }
  fillRates(eta);
  for (let iteration = 0, change = Infinity; change >= tolerance && iteration < MAX_ITERATIONS; iteration++) {
    change = integrate(ONE_MINUS_E_RATE, oneMinusE, width, ONE_MINUS_E);
    integrate(P_RATE, p, width, P);
    fillRates(eta);
  }
  integrate(LONGITUDE_RATE, longitude, width, LONGITUDE);
  writeMotion(anomaly, width, arc);
  integrate(TIME_RATE, 0, width, TIME);
  const duration = get(TIME, LAST_NODE);
  const firstX = -copysign(1.0, width);
  for (let j = 0; j < NODES; j += 2) setTwo(arc, ARC_X + j, linear(firstX, 2 / abs(duration), getTwo(TIME, j)));
  set(arc, ARC_DURATION, duration);
  set(arc, ARC_END_P, get(P, LAST_NODE));
  set(arc, ARC_END_ONE_MINUS_E, get(ONE_MINUS_E, LAST_NODE));
  set(arc, ARC_END_LONGITUDE, get(LONGITUDE, LAST_NODE));
}
