// The record of an evolution: a list of stretches, each with its length in time and the state at its start. A stretch is
// one step of the near zone or one Chebyshev segment of the far zone. All else is computed again when a sample falls in it.
import type { Dop853 } from "../../numerics/dop853.js";
import { PHI } from "./state.js";

const FIRST_CAPACITY = 256;
/** A stretch's start time and length come before its state. */
const HEADER = 2;
/** The slopes of this many steps are kept too, which saves a short signal a fifth of its time, for at most 2 MB. */
const KEPT = { steps: 1024, perBlock: 32 };

/** A time on a track: `elapsed` after the start of a stretch. */
export interface TrackPosition {
  readonly stretch: number;
  readonly elapsed: number;
}

export class Track {
  /** For each stretch: the free ringing with which its far zone began, or undefined in the near zone. */
  readonly ringing: (Float64Array | undefined)[] = [];
  memory: Float64Array;
  private readonly width: number;
  private readonly slopes: (Float64Array | undefined)[] = [];
  private block = new Float64Array(0);
  private kept = 0;

  constructor(stateSize: number) {
    this.width = HEADER + stateSize;
    this.memory = new Float64Array(FIRST_CAPACITY * this.width);
  }

  /** The index of the last entry, which has no length and marks the end. */
  get last(): number {
    return this.ringing.length - 1;
  }

  time(stretch: number): number {
    return this.memory[stretch * this.width];
  }

  timeAt({ stretch, elapsed }: TrackPosition): number {
    return this.time(stretch) + elapsed;
  }

  length(stretch: number): number {
    return this.memory[stretch * this.width + 1];
  }

  /** Where `memory` holds the state. */
  offset(stretch: number): number {
    return stretch * this.width + HEADER;
  }

  begin(state: Float64Array, ringing: Float64Array | undefined): void {
    if (this.ringing.push(ringing) * this.width > this.memory.length) {
      const full = this.memory;
      this.memory = new Float64Array(2 * full.length);
      this.memory.set(full);
    }
    const offset = this.offset(this.last);
    for (let i = 0; i < state.length; i++) this.memory[offset + i] = state[i];
  }

  lengthen(time: number): void {
    this.memory[this.last * this.width + 1] += time;
  }

  /** Keeps the slopes of the step that is the present stretch, while there is room. */
  keep({ stepSlopes }: Dop853): void {
    if (this.kept === KEPT.steps) return;
    const size = stepSlopes.length;
    const place = this.kept++ % KEPT.perBlock;
    if (place === 0) this.block = new Float64Array(KEPT.perBlock * size);
    this.block.set(stepSlopes, place * size);
    this.slopes[this.last] = this.block.subarray(place * size, (place + 1) * size);
  }

  /** Puts a whole stretch into the integrator as one step. */
  replay(stretch: number, steps: Dop853): void {
    const slopes = this.slopes[stretch];
    if (slopes) return steps.recall(this.memory, this.offset(stretch), this.length(stretch), slopes);
    steps.restart(this.memory, this.offset(stretch));
    steps.step(this.length(stretch));
  }

  /** Ends the track at a state that lies `early` before the end of the present stretch. */
  finish(state: Float64Array, early: number): void {
    this.lengthen(-early);
    this.slopes.length = Math.min(this.slopes.length, this.last);
    this.begin(state, undefined);
  }

  /**
   * Counts t and φ from a time that lies `elapsed` into one stretch. Lengths are summed outwards from there, since a
   * clock that ran from a distant start would have lost its last digits.
   */
  setOrigin(origin: number, elapsed: number, phi: number): void {
    const { memory, width } = this;
    memory[origin * width] = -elapsed;
    for (let k = origin - 1; k >= 0; k--) memory[k * width] = this.time(k + 1) - this.length(k);
    for (let k = origin; k < this.last; k++) memory[(k + 1) * width] = this.time(k) + this.length(k);
    for (let k = 0; k <= this.last; k++) memory[this.offset(k) + PHI] -= phi;
  }
}
