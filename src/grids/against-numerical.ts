// A cell against the model `numerical`. Where the ringing is faint, it is solved on finer arcs until two agree.
import { slowness } from "../mode/mode.js";
import { addNumericalMode } from "../mode/numerical.js";
import { samplingInMasses, type Binary } from "../models/binary.js";
import type { Source } from "../models/model.js";
import { followBinary } from "../models/newtonian/evolution.js";
import { projection } from "../models/newtonian/projection.js";
import type { PericenterElements } from "../orbit/elements.js";
import { followOrbit, type Orbit } from "../orbit/passages.js";
import { compareWithResummed, WINDOW_START, type CellResult, type CellSettings } from "./comparison.js";

/** Up to this slowness the solver's error is under 4e-6 of the ringing, and no number of a cell moves by 1e-4. */
const SLOWEST_UNCHECKED = 20;
/** For a slower passage, the arcs are made this many times shorter in turn, until two in a row agree. Then round-off prevails. */
const REFINEMENTS = [2, 3];
const AGREEMENT = { relative: 3e-4, absolute: 3e-10 };

/** Whether some star's ringing, by the time that the window opens, is faint enough for the solver's error to show. */
export const needsCheck = ({ stars }: Binary, passage: Pick<PericenterElements, "p" | "e">): boolean =>
  stars.some((star) => slowness(star, passage) + star.gamma * WINDOW_START > SLOWEST_UNCHECKED);

const agree = (coarse: number[], fine: number[]): boolean =>
  fine.every((value, part) => Math.abs(value - coarse[part]) <= AGREEMENT.absolute + AGREEMENT.relative * value);

export function againstNumerical(settings: CellSettings, source: Source): CellResult {
  const binary = followBinary(source);
  const { passages, spec } = binary.orbit;
  if (passages.length < 2) return "no_second_passage";
  const solveOn = (orbit: Orbit): CellResult =>
    compareWithResummed(settings, source, binary, passages[1].time, (sampling, out) => {
      for (const star of binary.stars) {
        const outputs = [{ weights: projection(star, binary, source).plus, out }];
        addNumericalMode(star, orbit, samplingInMasses(sampling, binary), source.start, 2, outputs);
      }
    });
  let coarse = solveOn(binary.orbit);
  if (typeof coarse === "string" || !needsCheck(binary, passages[0])) return coarse;
  for (const refinement of REFINEMENTS) {
    const fine = solveOn(followOrbit({ ...spec, refinement }));
    if (typeof fine === "string" || agree(coarse, fine)) return fine;
    coarse = fine;
  }
  return "unconverged";
}
