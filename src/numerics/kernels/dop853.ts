// The arithmetic of ../dop853.ts. `stepper` is an array laid out as in dop853-layout.ts.
import { add, mul, sub } from "./complex";
import { ERRORS, INTERPOLANT, STAGES } from "./dop853-coefficients";
import { END, SLOPES, START, STRIDE, TERMS } from "./dop853-layout";
import { addressOf, both, get, getTwo, setTwo } from "./doubles";

/** The equations dy/dt = f(y). A kernel extends this class, and fills it in with the `index` of its two functions. */
@unmanaged
export class Equations {
  /** The length of a state. It is even. */
  size: i32;
  /** (equations, state, out) writes f(state). */
  rates: u32;
  /** (equations, state, out) writes the error that one step from `state` may make in each component. */
  tolerances: u32;
}

const END_STAGE = 12;
const LAST_STAGE = 15;
const ZEROS = memory.data(8 * STRIDE, 16);

/** out = base + length × Σ weight × slope, over the first `count` stages. Two vectors share the load of each weight. */
function combine(stepper: usize, size: i32, weights: usize, count: i32, length: f64, base: usize, out: usize): void {
  // No row has a weight for the second stage from the third row on, nor for the third from the fifth on.
  const second = count > 4 ? 3 : count > 2 ? 2 : 1;
  for (let i = 0; i < size; i += 4) {
    const slopes = addressOf(stepper, SLOPES + i);
    let low = mul(v128.load64_splat(weights), v128.load(slopes));
    let high = mul(v128.load64_splat(weights), v128.load(slopes, 16));
    for (let stage = second; stage < count; stage++) {
      const weight = v128.load64_splat(addressOf(weights, stage));
      const slope = addressOf(slopes, stage * STRIDE);
      low = add(low, mul(weight, v128.load(slope)));
      high = add(high, mul(weight, v128.load(slope, 16)));
    }
    setTwo(out, i, add(getTwo(base, i), mul(both(length), low)));
    setTwo(out, i + 2, add(getTwo(base, i + 2), mul(both(length), high)));
  }
}

/** Writes the state of each of these stages into `state`, and then its slope. */
function takeStages(equations: Equations, stepper: usize, length: f64, first: i32, last: i32, state: usize): void {
  for (let stage = first; stage <= last; stage++) {
    const weights = addressOf(STAGES, (stage * (stage - 1)) >> 1);
    combine(stepper, equations.size, weights, stage, length, addressOf(stepper, START), state);
    call_indirect(equations.rates, equations, state, addressOf(stepper, SLOPES + stage * STRIDE));
  }
}

export function writeRates(equations: Equations, state: usize, out: usize): void {
  call_indirect(equations.rates, equations, state, out);
}

export function takeStep(equations: Equations, stepper: usize, length: f64): void {
  takeStages(equations, stepper, length, 1, END_STAGE, addressOf(stepper, END));
}

/** The step's error in units of the tolerances: e₅²/√(e₅² + e₃²/100), which shrinks as the eighth power of the step. */
export function stepError(equations: Equations, stepper: usize, length: f64): f64 {
  const errors5 = addressOf(stepper, TERMS);
  const errors3 = addressOf(errors5, STRIDE);
  const tolerances = addressOf(errors3, STRIDE);
  combine(stepper, equations.size, ERRORS, END_STAGE, length, ZEROS, errors5);
  combine(stepper, equations.size, addressOf(ERRORS, END_STAGE), END_STAGE, length, ZEROS, errors3);
  call_indirect(equations.tolerances, equations, addressOf(stepper, START), tolerances);
  let fifth: f64 = 0;
  let third: f64 = 0;
  for (let i = 0; i < equations.size; i++) {
    const weight = 1 / (get(tolerances, i) * get(tolerances, i));
    fifth += weight * get(errors5, i) * get(errors5, i);
    third += weight * get(errors3, i) * get(errors3, i);
  }
  return fifth === 0 ? 0 : fifth / Math.sqrt(fifth + third / 100);
}

export function continueFromEnd(equations: Equations, stepper: usize): void {
  for (let i = 0; i < equations.size; i += 2) {
    setTwo(stepper, START + i, getTwo(stepper, END + i));
    setTwo(stepper, SLOPES + i, getTwo(stepper, SLOPES + END_STAGE * STRIDE + i));
  }
}

/** Writes the terms of y(x) = start + x(c₁ + (1 − x)(c₂ + x(c₃ + (1 − x)(c₄ + … + x c₇)))). */
export function buildInterpolant(equations: Equations, stepper: usize, length: f64): void {
  const terms = addressOf(stepper, TERMS);
  takeStages(equations, stepper, length, END_STAGE + 1, LAST_STAGE, terms);
  for (let i = 0; i < equations.size; i += 2) {
    const change = sub(getTwo(stepper, END + i), getTwo(stepper, START + i));
    const startBend = sub(mul(both(length), getTwo(stepper, SLOPES + i)), change);
    const endSlope = mul(both(length), getTwo(stepper, SLOPES + END_STAGE * STRIDE + i));
    setTwo(terms, i, change);
    setTwo(terms, STRIDE + i, startBend);
    setTwo(terms, 2 * STRIDE + i, sub(sub(change, endSlope), startBend));
  }
  for (let row = 0; row < 4; row++) {
    const weights = addressOf(INTERPOLANT, row * (LAST_STAGE + 1));
    combine(stepper, equations.size, weights, LAST_STAGE + 1, length, ZEROS, addressOf(terms, (3 + row) * STRIDE));
  }
}

/** Writes the state at the fraction x of the step. */
export function interpolateStep(equations: Equations, stepper: usize, x: f64, out: usize): void {
  for (let i = 0; i < equations.size; i += 2) {
    let sum = both(0);
    for (let term = 6; term >= 0; term--) {
      sum = mul(both(term & 1 ? 1 - x : x), add(sum, getTwo(stepper, TERMS + term * STRIDE + i)));
    }
    setTwo(out, i, add(sum, getTwo(stepper, START + i)));
  }
}
