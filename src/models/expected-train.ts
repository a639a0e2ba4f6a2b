// About how long a source's train is, without following its orbit. Only estimates of cost use it.
import { lastStableOrbit, meanMotion, MIN_ECCENTRICITY } from "../orbit/elements.js";
import { fittedPassage } from "../orbit/fit.js";
import { toBinary } from "./binary.js";
import type { Source } from "./model.js";

/** The number of passages, and the seconds from the first to the last and to the plunge, by the paper's recursion. */
export function expectedTrain(source: Source): { passages: number; last: number; plunge: number } {
  const { max_passages, radiation_reaction } = source;
  const { eta, secondsPerMass } = toBinary(source);
  let elements = { time: 0, p: source.semi_latus_rectum, e: source.eccentricity, longitude: 0 };
  for (let passages = 1, last = 0; ; passages++) {
    if (radiation_reaction) elements = fittedPassage(elements, eta);
    const { p, e } = elements;
    if (!(e < 1 && e >= MIN_ECCENTRICITY && p > 0)) return { passages, last, plunge: Infinity };
    const next = last + (2 * Math.PI * secondsPerMass) / meanMotion(p, e);
    if (p < lastStableOrbit(e)) return { passages, last, plunge: next };
    if (passages === max_passages) return { passages, last, plunge: Infinity };
    last = next;
  }
}
