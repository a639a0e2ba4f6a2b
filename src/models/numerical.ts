// The driven oscillator, Q̈_m + 2γQ̇_m + ω²Q_m = M_B W_m K exp(−im(V + ϖ))/R³, integrated along the paper's orbit.
import { modeSeries } from "../mode/mode.js";
import { addNumericalMode } from "../mode/numerical.js";
import { samplingInMasses } from "./binary.js";
import type { Model } from "./model.js";
import { BOUND_ORBITS, followBinary, newtonianEvolution } from "./newtonian/evolution.js";
import { projection } from "./newtonian/projection.js";

/** For two stars and the orbit component. */
const MICROSECONDS = { passage: 800, sample: 0.08 };

export const numerical: Model = {
  label: "numerical",
  summary: "the integrated oscillator, with its tidal spike",
  options: ["start"],
  eccentricity: BOUND_ORBITS,
  cost: ({ max_passages }, samples) => max_passages * MICROSECONDS.passage + samples * MICROSECONDS.sample,
  evolve(source) {
    const binary = followBinary(source);
    return newtonianEvolution(source, binary, {
      begins: "first_apocenter",
      writeStrain(view, sampling, out) {
        for (const star of binary.stars) {
          const { plus, cross } = projection(star, binary, view);
          addNumericalMode(star, binary.orbit, samplingInMasses(sampling, binary), source.start, 2, [
            { weights: plus, out: out.plus },
            { weights: cross, out: out.cross },
          ]);
        }
      },
      modes: (sampling, count) =>
        binary.stars.map((star) => {
          const { series, outputs } = modeSeries(count);
          addNumericalMode(star, binary.orbit, samplingInMasses(sampling, binary), source.start, 0, outputs);
          return series;
        }),
    });
  },
};
