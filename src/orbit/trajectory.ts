import type { TimeGrid } from "../mode/mode.js";
import { nextApsis } from "./apsis.js";
import { meanMotion, type Orbit, type Passage } from "./elements.js";
import { apsisState } from "./motion.js";

/** The part of the orbit nearer in time to one passage than to any other. Times count from that passage. */
export interface Arc {
  readonly passage: Passage;
  /** Negative: halfway back to the passage before, or the first apocenter; −∞ for a capture. */
  readonly start: number;
  /** Halfway to the next passage, or the last apocenter. */
  readonly end: number;
  /** The whole grid, with its times counted from the passage. */
  readonly grid: TimeGrid;
  /** The arc holds samples `first` up to but not including `stop`. */
  readonly first: number;
  readonly stop: number;
}

/** The apocenter before the first passage (−∞ for a capture) and the one after the last. */
export function orbitSpan({ passages, spec }: Orbit): { start: number; end: number } {
  const last = passages[passages.length - 1];
  return { start: timeToApocenter(passages[0], spec.eta, -1), end: last.time + timeToApocenter(last, spec.eta, 1) };
}

/** Cuts the span into one arc a passage, and stops at the arc that holds the grid's last sample. */
export function* arcs({ passages, spec }: Orbit, grid: TimeGrid): Generator<Arc> {
  let start = timeToApocenter(passages[0], spec.eta, -1);
  let first = samplesBefore(grid, start);
  for (let index = 0; index < passages.length && first < grid.count; index++) {
    const passage = passages[index];
    const isLast = index === passages.length - 1;
    const end = isLast ? timeToApocenter(passage, spec.eta, 1) : (passages[index + 1].time - passage.time) / 2;
    const local = { start: grid.start - passage.time, step: grid.step, count: grid.count };
    const stop = Math.max(first, samplesBefore(local, end));
    yield { passage, start, end, grid: local, first, stop };
    start = -end;
    first = stop;
  }
}

/** How many samples come strictly before `time`. */
export function samplesBefore({ start, step, count }: TimeGrid, time: number): number {
  return Math.min(count, Math.max(0, Math.ceil((time - start) / step)));
}

/** The times between which an arc must be followed to reach its samples from the pericenter. */
export function sampledRange({ start, end, grid, first, stop }: Arc): { earliest: number; latest: number } {
  if (first === stop) return { earliest: 0, latest: 0 };
  return {
    earliest: Math.min(0, Math.max(start, grid.start + first * grid.step)),
    latest: Math.max(0, Math.min(end, grid.start + (stop - 1) * grid.step)),
  };
}

function timeToApocenter({ p, e }: Passage, eta: number, direction: 1 | -1): number {
  if (eta === 0) return (direction * Math.PI) / meanMotion(p, e);
  const { outcome, state } = nextApsis(apsisState(p, e, "pericenter"), "apocenter", eta, direction);
  return outcome === "escape" ? direction * Infinity : state.time;
}
