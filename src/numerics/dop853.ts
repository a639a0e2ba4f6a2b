// Solves dy/dt = f(y) in steps of the Runge–Kutta method DOP853, and interpolates within a step. It knows no physics.
import { ERROR_3, ERROR_5, INTERPOLANT, STAGES } from "./dop853-coefficients.js";

export interface Equations {
  /** The length of a state. It is even and at least 4, since sums are taken for several components at once. */
  readonly size: number;
  /** Writes f(state) into `out`, from `offset` on. */
  rates(state: Float64Array, out: Float64Array, offset: number): void;
  /** Writes the error that one step from `state` may make in each component. */
  tolerances(state: Float64Array, out: Float64Array): void;
}

const END_STAGE = 12;
const ROWS = [...STAGES, ERROR_5, ERROR_3, ...INTERPOLANT];
const ERROR_ROW = STAGES.length;
const INTERPOLANT_ROW = ERROR_ROW + 2;
/** The rows without their zeros: row i has the terms from FIRST_TERM[i] to before FIRST_TERM[i + 1]. */
const WEIGHT = Float64Array.from(ROWS.flat().filter((weight) => weight !== 0));
const STAGE = Int32Array.from(ROWS.flatMap((row) => [...row.keys()].filter((stage) => row[stage] !== 0)));
const FIRST_TERM = Int32Array.from(
  { length: ROWS.length + 1 },
  (_, i) => ROWS.slice(0, i).flat().filter(Boolean).length,
);

/** The next step is SAFETY × error^(−1/8) times the last, within these bounds. */
const GROWTH = { safety: 0.85, least: 0.2, most: 4 };

export class Dop853 {
  /** The states at the two ends of the step. */
  start: Float64Array;
  end: Float64Array;
  /** The length of the step; negative to go back in time. */
  length = 0;
  /** What the last step's error suggests for the next. */
  nextLength = 0;
  /** The derivative f at each stage. The first is f(start). */
  readonly slopes: Float64Array;
  /** The first 13 stage derivatives, which are saved so that a step can be replayed. */
  readonly stepSlopes: Float64Array;
  private readonly size: number;
  private readonly zeros: Float64Array;
  private readonly work: Float64Array[];
  private readonly terms: Float64Array[];
  private hasInterpolant = false;

  constructor(private readonly equations: Equations) {
    const size = (this.size = equations.size);
    const memory = new Float64Array(26 * size);
    const vectors = Array.from({ length: 10 }, (_, k) => memory.subarray(k * size, (k + 1) * size));
    [this.start, this.end, this.zeros] = vectors;
    this.work = vectors.slice(3, 6);
    this.terms = vectors.slice(6);
    this.slopes = memory.subarray(10 * size);
    this.stepSlopes = this.slopes.subarray(0, (END_STAGE + 1) * size);
  }

  /** Starts afresh from the state that `states` holds from `offset` on. */
  restart(states: Float64Array, offset = 0): void {
    for (let i = 0; i < this.size; i++) this.start[i] = states[offset + i];
    this.equations.rates(this.start, this.slopes, 0);
  }

  /** Repeats a step whose `stepSlopes` were kept, from the state that `states` holds from `offset` on. */
  recall(states: Float64Array, offset: number, length: number, stepSlopes: Float64Array): void {
    for (let i = 0; i < this.size; i++) this.start[i] = states[offset + i];
    this.slopes.set(stepSlopes);
    this.length = length;
    this.hasInterpolant = false;
    this.combine(END_STAGE - 1, this.start, this.end);
  }

  /** Makes the end of this step the start of the next. */
  moveOn(): void {
    const { start, size, slopes } = this;
    this.start = this.end;
    this.end = start;
    for (let i = 0; i < size; i++) slopes[i] = slopes[END_STAGE * size + i];
  }

  /** One step of this length, whatever its error. */
  step(length: number): void {
    const { equations, slopes, size } = this;
    this.length = length;
    this.hasInterpolant = false;
    for (let stage = 1; stage <= END_STAGE; stage++) {
      this.combine(stage - 1, this.start, this.end);
      equations.rates(this.end, slopes, stage * size);
    }
  }

  /** Tries a step of `nextLength`, and says whether its error is within the tolerances. */
  tryStep(): boolean {
    this.step(this.nextLength);
    const error = this.error();
    const growth = GROWTH.safety / Math.sqrt(Math.sqrt(Math.sqrt(error)));
    this.nextLength *= growth > GROWTH.least ? Math.min(growth, GROWTH.most) : GROWTH.least;
    return error <= 1;
  }

  /** One component, at the fraction x of the step. */
  valueAt(x: number, i: number): number {
    if (!this.hasInterpolant) this.buildInterpolant();
    const { start, slopes, terms, length } = this;
    const rest = 1 - x;
    const change = this.end[i] - start[i];
    const startBend = length * slopes[i] - change;
    const endBend = change - length * slopes[END_STAGE * this.size + i] - startBend;
    const high = terms[0][i] + x * (terms[1][i] + rest * (terms[2][i] + x * terms[3][i]));
    return start[i] + x * (change + rest * (startBend + x * (endBend + rest * high)));
  }

  stateAt(x: number, out: Float64Array): void {
    for (let i = 0; i < this.size; i++) out[i] = this.valueAt(x, i);
  }

  /** out = base + length × Σ weight × slope, with the weights of one row. */
  private combine(row: number, base: Float64Array, out: Float64Array): void {
    const { slopes, size, length } = this;
    const first = FIRST_TERM[row];
    const last = FIRST_TERM[row + 1];
    // Four sums at once share the loads of a weight and keep the processor's adders busy.
    for (let i = 0; i < size; i += 4) {
      // The last four may overlap those before.
      const from = Math.min(i, size - 4);
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let term = first; term < last; term++) {
        const at = STAGE[term] * size + from;
        const weight = WEIGHT[term];
        a += weight * slopes[at];
        b += weight * slopes[at + 1];
        c += weight * slopes[at + 2];
        d += weight * slopes[at + 3];
      }
      out[from] = base[from] + length * a;
      out[from + 1] = base[from + 1] + length * b;
      out[from + 2] = base[from + 2] + length * c;
      out[from + 3] = base[from + 3] + length * d;
    }
  }

  /** The step's error in units of the tolerances: e₅²/√(e₅² + e₃²/100), which shrinks as the eighth power of the step. */
  private error(): number {
    const { work } = this;
    this.combine(ERROR_ROW, this.zeros, work[0]);
    this.combine(ERROR_ROW + 1, this.zeros, work[1]);
    this.equations.tolerances(this.start, work[2]);
    let fifth = 0;
    let third = 0;
    for (let i = 0; i < this.size; i++) {
      fifth += (work[0][i] / work[2][i]) ** 2;
      third += (work[1][i] / work[2][i]) ** 2;
    }
    return fifth === 0 ? 0 : fifth / Math.sqrt(fifth + third / 100);
  }

  private buildInterpolant(): void {
    for (let stage = END_STAGE + 1; stage <= STAGES.length; stage++) {
      this.combine(stage - 1, this.start, this.work[0]);
      this.equations.rates(this.work[0], this.slopes, stage * this.size);
    }
    for (let k = 0; k < this.terms.length; k++) this.combine(INTERPOLANT_ROW + k, this.zeros, this.terms[k]);
    this.hasInterpolant = true;
  }
}
