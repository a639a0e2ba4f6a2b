// How long a survey will take, from timing a few of its points. No formula would do: an SNR costs from a fraction of
// a millisecond to seconds, by its model, its orbit and its band.
import { evenSample, timeItems } from "../chunks/timing.js";
import type { Limits } from "../common/limits.js";
import { STEPS, type Order } from "./order.js";
import type { Points } from "./points.js";
import { pointCalculator } from "./rows.js";
import { valuesInRow, type Survey } from "./survey.js";

/** The timing delays the job, so it takes a small share of the quickest SNR for each point, within these bounds. */
const TIMING_SECONDS = { forEachPoint: 2e-5, least: 0.02, most: 1 };
/** At most this many points are timed for each step. */
const MOST_TIMED = 256;

/** The expected seconds on one core. Points are counted and timed apart by the first step that they have to take. */
export function expectedSeconds(survey: Survey, points: Points, { rows, firstSteps }: Order, limits: Limits): number {
  /** Each call of the result does the work that the point at this place adds to that of the one before. */
  function workAt(place: number): () => unknown {
    const [previous, own] = [Math.max(0, place - 1), place].map((at) => valuesInRow(points, rows[at]));
    if (firstSteps[place] === STEPS.evolution) return () => pointCalculator(survey, limits)(0, own);
    const compute = pointCalculator(survey, limits);
    compute(0, previous);
    let turn = 0;
    return () => compute(0, turn++ % 2 === 0 ? own : previous);
  }
  let [total, secondsPerSnr] = [0, 0];
  for (const step of Object.values(STEPS)) {
    const places = rows.map((_, place) => place).filter((place) => firstSteps[place] === step);
    if (places.length === 0) continue;
    const { forEachPoint, least, most } = TIMING_SECONDS;
    const budget = Math.min(most, Math.max(least, places.length * forEachPoint));
    // Each point of a later step needs a whole SNR before it can be timed. For the first step the quotient is infinite.
    const wanted = Math.min(MOST_TIMED, Math.ceil(budget / 2 / secondsPerSnr));
    const sample = evenSample(places.length, wanted).map((index) => workAt(places[index]));
    // A thread's first SNR takes a hundred times as long as later ones, so a short first round is thrown away.
    if (step === STEPS.evolution) timeItems(sample, (work) => work(), least / 2);
    const seconds = timeItems(sample, (work) => work(), budget);
    const mean = seconds.reduce((sum, one) => sum + one) / seconds.length;
    if (step === STEPS.evolution) secondsPerSnr = mean;
    total += places.length * mean;
  }
  return total;
}
