// The steady state after endless passages on a Kepler orbit: q_m = Σ U_k exp(iknt)/(ω² − k²n² + 2iγkn) over integer k
// (Arredondo & Loutrel, Eq. 38).
import { incompatibleOptions } from "../common/input-error.js";
import { harmonicAmplitudes, harmonicMode, type HarmonicAmplitudes } from "../mode/harmonic.js";
import type { ModeSeries, ModeWeights } from "../mode/mode.js";
import { harmonicDecay } from "../orbit/elements.js";
import { samplingInMasses } from "./binary.js";
import { newtonianModel } from "./newtonian/evolution.js";
import { projection } from "./newtonian/projection.js";

/** The sum takes about this many e-foldings of the harmonics, at a microsecond a harmonic. */
const E_FOLDINGS = 40;

function addCombination({ re2, im2, zero }: ModeSeries, weights: ModeWeights, out: Float64Array): void {
  for (let j = 0; j < out.length; j++) out[j] += weights.re2 * re2[j] + weights.im2 * im2[j] + weights.zero * zero[j];
}

export const harmonic = newtonianModel({
  label: "harmonic",
  summary: "the steady state of a Kepler orbit",
  options: [],
  defaults: { radiation_reaction: false },
  check({ radiation_reaction }) {
    if (!radiation_reaction) return;
    const message =
      "The harmonic sum needs a periodic orbit. Set radiation_reaction to false, or use the model resummed or numerical.";
    throw incompatibleOptions("radiation_reaction", message);
  },
  rates: ({ eccentricity, max_passages }) => ({
    // All passages share one sum.
    passage: E_FOLDINGS / harmonicDecay(eccentricity) / max_passages,
    sample: 0.15,
  }),
  solve(binary, _, { MAX_HARMONICS }) {
    const orbit = binary.orbit.spec;
    let accelerations: HarmonicAmplitudes[] | undefined;
    return {
      begins: "steady_state",
      write(view, sampling, out) {
        accelerations ??= binary.stars.map((star) => harmonicAmplitudes(star, orbit, 2, MAX_HARMONICS));
        for (const [index, star] of binary.stars.entries()) {
          const series = harmonicMode(accelerations[index], orbit, samplingInMasses(sampling, binary), out.plus.length);
          const { plus, cross } = projection(star, binary, view);
          addCombination(series, plus, out.plus);
          addCombination(series, cross, out.cross);
        }
      },
      modes: (sampling, count) =>
        binary.stars.map((star) => {
          const harmonics = harmonicAmplitudes(star, orbit, 0, MAX_HARMONICS);
          return { ...harmonicMode(harmonics, orbit, samplingInMasses(sampling, binary), count), harmonics };
        }),
    };
  },
});
