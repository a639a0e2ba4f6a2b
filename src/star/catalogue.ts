// What /v1/stars tells: the stars that have names, and any star spelled out.
import type { Warning } from "../common/warning.js";
import { EOS_NAMES, namedBranch } from "./polytropes.js";
import { PRESETS, resolveStar, starWarnings, type BodyRequest, type NeutronStar } from "./star.js";

export interface StarCatalogue {
  readonly presets: ({ name: string } & NeutronStar)[];
  readonly equations_of_state: { name: string; maximum_mass: number }[];
}

export const listStars = (): StarCatalogue => ({
  presets: Object.entries(PRESETS).map(([name, star]) => ({ name, ...star })),
  equations_of_state: EOS_NAMES.map((name) => ({ name, maximum_mass: namedBranch(name).heaviest.mass })),
});

/** A star in any form, spelled out. */
export function describeStar(given: BodyRequest): NeutronStar & { warnings: Warning[] } {
  const star = resolveStar(given, "");
  return { ...star, warnings: starWarnings(star) };
}
