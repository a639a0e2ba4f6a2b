// The driven oscillator, Q̈_m + 2γQ̇_m + ω²Q_m = M_B W_m K exp(−im(V + ϖ))/R³, integrated along the paper's orbit
// (Arredondo & Loutrel, Eqs. 5 and 11).
import type { Warning } from "../common/warning.js";
import { modeSeries, slowness } from "../mode/mode.js";
import { addNumericalMode } from "../mode/numerical.js";
import { samplingInMasses } from "./binary.js";
import { newtonianModel, type NewtonianBinary } from "./newtonian/evolution.js";
import { projection } from "./newtonian/projection.js";

/** The solver leaves a spurious ringing of 3e-11 of the tidal spike. Past this slowness that nears 1e-3 of the true one. */
const SLOWEST_RESOLVED = 25;

function unresolvedWarnings({ stars, orbit }: NewtonianBinary): Warning[] {
  return stars.flatMap((star) => {
    // Radiation reaction only makes passages faster, so the slow ones come first.
    const count = orbit.passages.filter((passage) => slowness(star, passage) > SLOWEST_RESOLVED).length;
    if (count === 0) return [];
    const which = count === 1 ? "The first passage leaves" : `Each of the first ${count} passages leaves`;
    const message = `${which} the ${star.role} ringing at under 1e-7 of its tidal spike, so the solver's error may be a large part of that ringing. The spike is accurate. Take the ringing from the model resummed.`;
    return [{ code: "ringing_unresolved", message }];
  });
}

export const numerical = newtonianModel({
  label: "numerical",
  summary: "the integrated oscillator, with its tidal spike",
  options: ["start"],
  rates: () => ({ passage: 100, sample: 0.008 }),
  solve: (binary, source) => ({
    begins: "first_apocenter",
    write(view, sampling, out) {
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
    warnings: () => unresolvedWarnings(binary),
  }),
});
