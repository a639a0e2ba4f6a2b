import type { Continuation } from "../hansen/hansen.js";
import { InputError } from "../common/input-error.js";
import { ringingFrequency, type Derivative } from "../mode/mode.js";
import { excitation, type Excitation } from "../mode/resummed.js";
import type { Complex } from "../numerics/complex.js";
import type { Ringdown } from "../numerics/ringdown.js";
import { meanMotion, type Passage } from "../orbit/elements.js";
import type { RingingStar, System } from "./system.js";

/** Leaves room for every later factor and sum. Only the `orbit` continuation comes near it. */
const MAX_AMPLITUDE = 1e200;

function checkFlybyDomain(star: RingingStar, { p, e }: Passage, seconds: number): void {
  const ringing = ringingFrequency(star);
  if (star.gamma > ringing / 10) {
    const shortest = (1.01 * Math.sqrt(101) * seconds) / star.omega;
    const message = `The re-summation needs a lightly damped mode. Give a damping_time of at least ${shortest.toPrecision(3)} s, or use the model numerical.`;
    throw new InputError("hansen_domain", `${star.role}.damping_time`, message);
  }
  if (ringing < meanMotion(p, e)) {
    const message =
      "The re-summation needs a mode faster than the orbit. Give a wider orbit, or use the model numerical.";
    throw new InputError("hansen_domain", "semi_latus_rectum", message);
  }
}

function boundedExcitation(
  star: RingingStar,
  passage: Passage,
  continuation: Continuation,
  derivative: Derivative,
): Excitation {
  try {
    const excited = excitation(star, passage, continuation, derivative);
    if (Object.values(excited).every(({ re, im }) => Math.abs(re) + Math.abs(im) < MAX_AMPLITUDE)) return excited;
  } catch (error) {
    if (!(error instanceof InputError) || continuation === "flyby") throw error;
  }
  const message =
    "The orbit continuation grows as exp(π Im k) and overflows on this orbit. Use the continuation flyby.";
  throw new InputError("hansen_overflow", "continuation", message);
}

/**
 * One star's re-summed train. The result makes a ringdown, in seconds, of any real linear combination of the modes.
 */
export function resummedTrain(
  star: RingingStar,
  { orbit, seconds }: System,
  continuation: Continuation,
  derivative: Derivative,
): (combine: (excited: Excitation) => Complex) => Ringdown {
  const excitations = orbit.passages.map((passage) => {
    if (continuation === "flyby") checkFlybyDomain(star, passage, seconds);
    return boundedExcitation(star, passage, continuation, derivative);
  });
  return (combine) => ({
    omega: ringingFrequency(star) / seconds,
    gamma: star.gamma / seconds,
    kicks: orbit.passages.map(({ time }, index) => ({ time: time * seconds, amplitude: combine(excitations[index]) })),
  });
}
