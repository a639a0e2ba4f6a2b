// The closed form of Arredondo & Loutrel (arXiv:2101.10963, Eq. 52). Passage N adds Re[A_N exp((iω′ − γ)(t − t_N))] to each
// polarization, with A_N from the Hansen coefficients at k = (ω′ + iγ)/n. It has no tidal spike at pericenter.
import { incompatibleOptions, InputError } from "../common/input-error.js";
import type { Continuation } from "../hansen/hansen.js";
import { modeSeries, ringingFrequency, type Derivative, type ModeWeights } from "../mode/mode.js";
import { excitation, type Excitation } from "../mode/resummed.js";
import { add, scale, type Complex } from "../numerics/complex.js";
import { sampleRingdowns, type Ringdown } from "../numerics/ringdown.js";
import { meanMotion, type PericenterElements } from "../orbit/elements.js";
import { toBinary, type RingingStar } from "./binary.js";
import { expectedTrain } from "./expected-train.js";
import type { Polarizations, View } from "./model.js";
import { newtonianModel, type ModeSolution, type NewtonianBinary } from "./newtonian/evolution.js";
import { projection } from "./newtonian/projection.js";

/** The largest amplitude, which leaves room for every later factor and sum. Only the `orbit` continuation comes near it. */
const MAX_AMPLITUDE = 1e200;

function checkFlybyDomain(star: RingingStar, { p, e }: PericenterElements, secondsPerMass: number): void {
  const ringing = ringingFrequency(star);
  if (star.gamma > ringing / 10) {
    const shortest = (1.01 * Math.sqrt(101) * secondsPerMass) / star.omega;
    const message = `The re-summation needs a lightly damped mode. Give a damping_time of at least ${shortest.toPrecision(3)} s, or use the model numerical.`;
    throw new InputError("hansen_domain", `${star.role}.damping_time`, message);
  }
  if (ringing < meanMotion(p, e)) {
    const message =
      "The re-summation needs a mode faster than the orbit. Give a wider orbit, or use the model numerical.";
    throw new InputError("hansen_domain", "semi_latus_rectum", message);
  }
}

const isBounded = ({ re, im }: Complex): boolean => Math.abs(re) + Math.abs(im) < MAX_AMPLITUDE;

function boundedExcitation(...[star, passage, continuation, derivative]: Parameters<typeof excitation>): Excitation {
  try {
    const excited = excitation(star, passage, continuation, derivative);
    if (isBounded(excited.re2) && isBounded(excited.im2) && isBounded(excited.zero)) return excited;
  } catch (error) {
    if (!(error instanceof InputError) || continuation === "flyby") throw error;
  }
  const message =
    "The orbit continuation grows as exp(π Im k) and overflows on this orbit. Use the continuation flyby.";
  throw new InputError("hansen_overflow", "continuation", message);
}

const combine = ({ re2, im2, zero }: Excitation, weights: ModeWeights): Complex =>
  add(add(scale(re2, weights.re2), scale(im2, weights.im2)), scale(zero, weights.zero));

/** One star's train. The result makes a ringdown, in seconds, of any real combination of its modes. */
function train(
  star: RingingStar,
  { orbit, secondsPerMass }: NewtonianBinary,
  continuation: Continuation,
  derivative: Derivative,
): (weights: ModeWeights) => Ringdown {
  const excitations = orbit.passages.map((passage) => {
    if (continuation === "flyby") checkFlybyDomain(star, passage, secondsPerMass);
    return boundedExcitation(star, passage, continuation, derivative);
  });
  return (weights) => ({
    omega: ringingFrequency(star) / secondsPerMass,
    gamma: star.gamma / secondsPerMass,
    kicks: orbit.passages.map(({ time }, index) => ({
      time: time * secondsPerMass,
      amplitude: combine(excitations[index], weights),
    })),
  });
}

export function resummedMode(
  binary: NewtonianBinary,
  continuation: Continuation,
): Required<Omit<ModeSolution, "warnings">> {
  let accelerations: ReturnType<typeof train>[] | undefined;
  function ringdowns(view: View): Polarizations<Ringdown[]> {
    accelerations ??= binary.stars.map((star) => train(star, binary, continuation, 2));
    const weights = binary.stars.map((star) => projection(star, binary, view));
    return {
      plus: accelerations.map((ringdownOf, index) => ringdownOf(weights[index].plus)),
      cross: accelerations.map((ringdownOf, index) => ringdownOf(weights[index].cross)),
    };
  }
  return {
    begins: "first_pericenter",
    ringdowns,
    write(view, sampling, out) {
      const { plus, cross } = ringdowns(view);
      sampleRingdowns(plus, sampling, out.plus);
      sampleRingdowns(cross, sampling, out.cross);
    },
    modes: (sampling, count) =>
      binary.stars.map((star) => {
        const ringdownOf = train(star, binary, continuation, 0);
        const { series, outputs } = modeSeries(count);
        for (const { weights, out } of outputs) sampleRingdowns([ringdownOf(weights)], sampling, out);
        return series;
      }),
  };
}

export const resummed = newtonianModel({
  label: "re-summed",
  summary: "the paper's closed form",
  options: ["timing", "continuation"],
  passagesOnly: true,
  check({ timing, components }) {
    if (timing !== "fit" || !components.includes("orbit")) return;
    const message =
      "The fit gives pericenters but no orbit between them, so it serves the resummed mode alone. Use timing integrated.";
    throw incompatibleOptions("timing", message);
  },
  rates: ({ continuation }) => ({ passage: continuation === "orbit" ? 300 : 40, sample: 0.004 }),
  ringdownKicks: (source) =>
    source.components.includes("orbit") ? undefined : expectedTrain(source).passages * toBinary(source).stars.length,
  solve: (binary, { continuation }) => resummedMode(binary, continuation),
});
