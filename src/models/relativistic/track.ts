// The record of an evolution: a list of stretches, each with its length in time and the state at its start. A stretch is
// one step of the near zone or one Chebyshev segment of the far zone. All else is computed again when a sample falls in it.
import { PHI } from "./kernels/layout.js";

const FIRST_CAPACITY = 256;
/** A stretch's start time and length come before its state. */
const HEADER = 2;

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

  /** Ends the track at a state that lies `early` before the end of the present stretch. */
  finish(state: Float64Array, early: number): void {
    this.lengthen(-early);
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
