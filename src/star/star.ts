import type { Companion } from "../../openapi/schemas/source.js";
import { InputError } from "../input-error.js";
import { MAX_STAR_MASS } from "../limits.js";

/** Solar masses, hertz and seconds. */
export interface NeutronStar {
  readonly mass: number;
  readonly frequency: number;
  readonly damping_time: number;
}

export type Body = NeutronStar | { readonly mass: number };
export type Role = "star" | "companion";

/** The three stars of Arredondo & Loutrel, who take them from Chirenti et al. 2015. */
export const PRESETS = {
  BPAL12: { mass: 1.223, frequency: 2122, damping_time: 0.187 },
  SLy4: { mass: 1.273, frequency: 1865, damping_time: 0.23 },
  LS220: { mass: 1.273, frequency: 1628, damping_time: 0.306 },
} as const satisfies Record<string, NeutronStar>;

const STAR_FIELDS = ["mass", "frequency", "damping_time"] as const;
const STAR_FORMS = "{preset} alone, or {mass, frequency, damping_time}";

export function resolveStar(given: Companion, role: Role): NeutronStar {
  if (given.preset !== undefined) {
    const extra = STAR_FIELDS.find((field) => given[field] !== undefined);
    if (extra === undefined) return PRESETS[given.preset];
    const message = `The preset ${given.preset} already fixes ${extra}. Give ${STAR_FORMS}.`;
    throw new InputError("contradictory_star", `${role}.${extra}`, message);
  }
  const { mass, frequency, damping_time } = given;
  if (mass === undefined || frequency === undefined || damping_time === undefined) {
    const missing = STAR_FIELDS.find((field) => given[field] === undefined);
    const blackHole = role === "companion" ? ", or {mass} alone for a black hole" : "";
    throw new InputError("incomplete_star", `${role}.${missing}`, `Give ${STAR_FORMS}${blackHole}.`);
  }
  if (mass > MAX_STAR_MASS) {
    const message = `A neutron star has at most ${MAX_STAR_MASS} solar masses here. For a black hole give {mass} alone.`;
    throw new InputError("out_of_range", `${role}.mass`, message);
  }
  const critical = 1 / (2 * Math.PI * frequency);
  if (damping_time <= critical) {
    const message = `The mode is overdamped and does not ring. At ${frequency} Hz, damping_time must exceed ${critical.toPrecision(3)} s; 0.1 to 0.5 s is usual.`;
    throw new InputError("overdamped_mode", `${role}.damping_time`, message);
  }
  return { mass, frequency, damping_time };
}

export function resolveCompanion(given: Companion): Body {
  const { mass, preset, frequency, damping_time } = given;
  const massAlone = preset === undefined && frequency === undefined && damping_time === undefined;
  return mass !== undefined && massAlone ? { mass } : resolveStar(given, "companion");
}
