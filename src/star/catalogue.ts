import type { Warning } from "../../openapi/schemas/common.js";
import type { Companion } from "../../openapi/schemas/source.js";
import type { StarCatalogue } from "../../openapi/schemas/stars.js";
import { EOS_NAMES, namedBranch } from "./polytropes.js";
import { PRESETS, resolveStar, starWarnings, type NeutronStar } from "./star.js";

export const listStars = (): StarCatalogue => ({
  presets: Object.entries(PRESETS).map(([name, star]) => ({ name, ...star })),
  equations_of_state: EOS_NAMES.map((name) => ({ name, maximum_mass: namedBranch(name).heaviest.mass })),
});

/** A star in any form, spelled out. */
export function describeStar(given: Companion): NeutronStar & { warnings: Warning[] } {
  const star = resolveStar(given, "");
  return { ...star, warnings: starWarnings(star) };
}
