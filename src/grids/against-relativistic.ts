// A cell against the model `relativistic`. It is skipped where the solver's error would decide its values.
import { SOLAR_MASS_SECONDS } from "../common/units.js";
import type { Evolution, Source } from "../models/model.js";
import { followBinary } from "../models/newtonian/evolution.js";
import { evolveOrCode } from "../models/relativistic/index.js";
import { withArrays } from "../numerics/workspace.js";
import { compareWithResummed, type CellResult, type CellSettings } from "./comparison.js";

/** With a ringing of this fraction of the tidal spike, tighter tolerances move a relativistic cell by up to 1%. */
const FAINTEST_RELATIVISTIC = 1e-6;

/** The louder star's ringing after the first passage, over its tidal spike. A ringing of amplitude q holds the energy K²ω²q²/2. */
function ringingOverSpike({ binary, passages: [first] }: Evolution): number {
  const ratios = binary.stars.map(({ omega, companionMass, overlapSquared }, index) => {
    const energy = ((first.mode_energy?.[index] ?? 0) * SOLAR_MASS_SECONDS) / binary.secondsPerMass;
    const spike = companionMass / (first.pericenter_distance ** 3 * omega ** 2);
    return Math.sqrt((2 * energy) / overlapSquared) / omega / spike;
  });
  return Math.max(...ratios);
}

export function againstRelativistic(settings: CellSettings, source: Source): CellResult {
  const binary = followBinary({ ...source, max_passages: 1 }, true);
  const evolution = evolveOrCode(source);
  if (typeof evolution === "string") return evolution;
  if (evolution.passages.length < 2) return "no_second_passage";
  // The model counts a ringing as resolved even if only the second passage leaves it, which the window does not hold.
  if (!evolution.ringingResolved || ringingOverSpike(evolution) < FAINTEST_RELATIVISTIC) return "unconverged";
  const secondPericenter = evolution.passages[1].time / binary.secondsPerMass;
  return compareWithResummed(settings, source, binary, secondPericenter, (sampling, plus) =>
    withArrays([plus.length], (_, [cross]) => {
      cross.fill(0);
      for (const part of evolution.parts(source)) part.write(sampling, { plus, cross });
    }),
  );
}
