// The path of the orbit, for any model.
import { InputError } from "../common/input-error.js";
import { MAX_ORBIT_POINTS, type Limits } from "../common/limits.js";
import type { Source } from "../models/model.js";
import { evolve, observe } from "./signal.js";
import { asParameters } from "./source.js";
import { describeTrain, sourceWarnings, type Passages } from "./train.js";

/** Where the star is from its companion, in total masses, at these seconds. The first pericenter is on the +x axis. */
export interface Orbit extends Passages {
  readonly time: Float64Array;
  readonly x: Float64Array;
  readonly y: Float64Array;
}

export function computeOrbit(source: Source, limits: Limits): Orbit {
  const evolution = evolve(source, limits);
  const columns: number[][] = [[], [], []];
  for (const { time, radius, angle } of evolution.path()) {
    if (columns[0].push(time) > MAX_ORBIT_POINTS) {
      const fit = evolution.passages.filter((passage) => passage.time < time).length - 1;
      const message = `A path holds at most ${MAX_ORBIT_POINTS} points. A max_passages of ${fit} or fewer would work.`;
      throw new InputError("too_many_samples", "max_passages", message);
    }
    columns[1].push(radius * Math.cos(angle));
    columns[2].push(radius * Math.sin(angle));
  }
  const [time, x, y] = columns.map((column) => Float64Array.from(column));
  const signal = observe(source, evolution);
  return { time, x, y, ...describeTrain(signal, sourceWarnings(signal)), parameters: asParameters(source) };
}
