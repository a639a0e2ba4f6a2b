// How long a survey will take, from timing a few of its points. No formula would do: an SNR costs from a fraction of
// a millisecond to seconds, by its model, its orbit and its band.
import { evenSample, timeItems } from "../chunks/timing.js";
import type { Limits } from "../common/limits.js";
import { STEPS, type Order } from "./order.js";
import type { Points } from "./points.js";
import { pointCalculator } from "./rows.js";
import { valuesInRow, type Survey } from "./survey.js";

/** The timing delays the job. It takes a `share` of the work but a few SNRs at least, within bounds in seconds. */
const TIMING = { share: 0.002, fewestSnrs: 8, least: 0.02, most: 1 };
/** A point is timed at its quickest. Whole surveys, which also collect garbage, took this much longer on average. */
const RUN_OVER_TIMED = 1.4;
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
  function meanSeconds(places: Uint32Array, most: number, budget: number): number {
    const sample = evenSample(places.length, most).map((index) => workAt(places[index]));
    const seconds = timeItems(sample, (work) => work(), budget);
    return seconds.reduce((sum, one) => sum + one) / seconds.length;
  }
  const everyPlace = rows.map((_, place) => place);
  const byStep = Object.values(STEPS).map((step) => everyPlace.filter((place) => firstSteps[place] === step));
  // A thread's first SNR takes a hundred times as long as later ones, so this short round only sizes the next.
  let secondsPerSnr = meanSeconds(byStep[STEPS.evolution], MOST_TIMED, TIMING.least / 2);
  let total = 0;
  for (const [step, places] of byStep.entries()) {
    if (places.length === 0) continue;
    const worthOfSnrs = Math.max(TIMING.fewestSnrs, TIMING.share * places.length);
    const budget = Math.min(TIMING.most, Math.max(TIMING.least, worthOfSnrs * secondsPerSnr));
    // Each point of a later step needs a whole SNR before it can be timed.
    const affordable = step === STEPS.evolution ? Infinity : Math.ceil(budget / 2 / secondsPerSnr);
    const mean = meanSeconds(places, Math.min(MOST_TIMED, affordable), budget);
    if (step === STEPS.evolution) secondsPerSnr = mean;
    total += places.length * mean;
  }
  return RUN_OVER_TIMED * total;
}
