// Where an answer of the relativistic model is incomplete or less accurate than usual.
import type { TimeSpan } from "../../common/time-span.js";
import { inSeconds } from "../../common/units.js";
import type { Warning } from "../../common/warning.js";
import type { Binary, RingingStar } from "../binary.js";
import { FADED } from "../model.js";
import type { Pericenter } from "./propagator.js";
import type { Solution } from "./solve.js";
import type { Spacetime } from "./spacetime.js";

/** Below this 2j/(r²ω), a passage leaves a ringing of under a millionth of its tidal spike. */
const WEAK_PASSAGE = 0.15;
/** With a heavy companion, a sharper passage can leave as little. Below this share of the tide, it is off by percents. */
const WEAK_RINGING = 1e-6;
/** The relative error of the adiabatic tide at the start. A larger one is a spurious ringing that may show. */
const START_TOLERANCE = 1e-3;
const LENSED_FRACTION = 0.1;
/** The largest eccentricity at which the losses were checked, and the largest share X of the star beside a spin. */
const VALIDATED = { eccentricity: 1.5, starMassWithSpin: 0.25 };

export function rangeWarnings(eccentricity: number, { kerr, starMass }: Spacetime): Warning[] {
  const reasons: string[] = [];
  if (eccentricity > VALIDATED.eccentricity) {
    reasons.push(
      `Above an eccentricity of ${VALIDATED.eccentricity}, the energy that the orbit radiates can be off by 7 to 48%.`,
    );
  }
  if (kerr !== 0 && starMass > VALIDATED.starMassWithSpin) {
    reasons.push(
      `The effects of spin were checked for a star with up to ${VALIDATED.starMassWithSpin} of the total mass, and this one has ${starMass.toPrecision(3)}.`,
    );
  }
  return reasons.length > 0 ? [{ code: "outside_validated_range", message: reasons.join(" ") }] : [];
}

/** The ringing's q″ is about ω√(2ℰ), and the tide about X′/r³. */
const setsRinging = ({ r, j, energies }: Pericenter, { omega, companionMass }: RingingStar, index: number): boolean =>
  (2 * j) / (r * r) >= WEAK_PASSAGE * omega &&
  omega * Math.sqrt(2 * energies[index]) >= (WEAK_RINGING * companionMass) / r ** 3;

/** The stars that no passage sets ringing above the solver's error. */
export const silentStars = ({ stars }: Binary, { pericenters }: Solution): RingingStar[] =>
  stars.filter((star, index) => !pericenters.some((pericenter) => setsRinging(pericenter, star, index)));

function cutShortWarnings({ stars, secondsPerMass }: Binary, { track, pericenters, endReason }: Solution): Warning[] {
  const end = track.time(track.last);
  const ringingTime = end - track.timeAt(pericenters[pericenters.length - 1]);
  const dampingTimes = ringingTime * Math.min(...stars.map(({ gamma }) => gamma));
  if (endReason !== "max_passages" || dampingTimes >= FADED.window) return [];
  const message = `max_passages ends the signal at ${inSeconds(end * secondsPerMass)}, when the ringing still has ${Math.round(100 * Math.exp(-dampingTimes))}% of its amplitude. Raise max_passages to go on.`;
  return [{ code: "ringing_cut_short", message }];
}

export function ringingWarnings(binary: Binary, solution: Solution): Warning[] {
  const warnings = cutShortWarnings(binary, solution);
  const silent = silentStars(binary, solution).map(({ role }) => `the ${role}`);
  if (silent.length > 0) {
    const message = `Every passage is too slow to set ${silent.join(" or ")} ringing. The ringing is under a millionth of the tide, and is lost in the solver's error. A smaller semi_latus_rectum or a lighter companion makes a sharper passage.`;
    warnings.push({ code: "ringing_unresolved", message });
  }
  if (solution.startUncertainty > START_TOLERANCE) {
    const message = `The tide changes quickly even at the first apocenter, so a star starts with a spurious ringing of about ${solution.startUncertainty.toPrecision(1)} of the tide there.`;
    warnings.push({ code: "not_adiabatic", message });
  }
  return warnings;
}

/** @param span where every part of the signal is present, in seconds of the observer's time */
export function spanWarnings({ endReason }: Solution, span: TimeSpan, window: TimeSpan): Warning[] {
  const warnings: Warning[] = [];
  if (window.start < span.start) {
    const message = `The binary is followed from its first apocenter. The signal is zero before that arrives, at ${inSeconds(span.start)}.`;
    warnings.push({ code: "before_first_apocenter", message });
  }
  const end = inSeconds(span.end);
  if (window.end > span.end) {
    if (endReason === "plunge" || endReason === "disruption") {
      const message = `The window runs past the ${endReason} at ${end}, which the model lacks. The signal fades out before it, and is zero after it.`;
      warnings.push({ code: "past_plunge", message });
    } else {
      const remedy = endReason === "max_passages" ? " Raise max_passages to go on." : "";
      const message = `The binary is followed to the apocenter after its last passage. The signal is zero after that arrives, at ${end}.${remedy}`;
      warnings.push({ code: "after_last_apocenter", message });
    }
  }
  return warnings;
}

export function lensingWarnings(role: string, lensedFraction: number): Warning[] {
  if (!(lensedFraction > LENSED_FRACTION)) return [];
  const message = `For ${Math.round(100 * lensedFraction)}% of the window the ${role} is behind the other body, whose lensing is not modelled. The strain of that part is only a guide.`;
  return [{ code: "lensing", message }];
}
