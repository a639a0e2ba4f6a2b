import type { ErrorCode } from "./codes.js";
import { InputError } from "./input-error.js";

/** Refuses an orbit as too tight, with a semi-latus rectum that works. A request may give the size in either of two ways. */
export class OrbitSizeError extends InputError {
  /** @param wording makes the message from a size such as "semi_latus_rectum of 7.8" */
  constructor(
    code: ErrorCode,
    private readonly working: number,
    private readonly wording: (size: string) => string,
  ) {
    super(code, "semi_latus_rectum", wording(`semi_latus_rectum of ${working}`));
  }

  /** The same refusal for a request that gave pericenter_distance. It rounds outwards, to the side that works. */
  ofPericenter(eccentricity: number): InputError {
    const distance = (Math.floor((1e4 * this.working) / (1 + eccentricity)) + 1) / 1e4;
    return new InputError(this.code, "pericenter_distance", this.wording(`pericenter_distance of ${distance}`));
  }
}
