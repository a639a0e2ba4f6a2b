// From any of a request's forms of a star to its mass and f-mode.
import { DEFAULTS } from "../common/defaults.js";
import { incompatibleOptions, InputError } from "../common/input-error.js";
import { MAX_STAR_MASS } from "../common/limits.js";
import type { Warning } from "../common/warning.js";
import { namedBranch, type EosName } from "./polytropes.js";
import { DAMPING_FIT_RANGE, DEFORMABILITY_RANGE, modeFromDeformability } from "./relations.js";
import type { Structure } from "./tov.js";

/** A star and its f-mode, in solar masses, hertz, seconds and kilometres. */
export interface NeutronStar {
  readonly mass: number;
  readonly frequency: number;
  readonly damping_time: number;
  readonly tidal_deformability?: number;
  readonly radius?: number;
  readonly coupling?: "damping_time" | "tidal_deformability";
}

/** A companion as answers and stored jobs hold it, in the form of a request. `toBody` says what it is. */
export type ResolvedCompanion = NeutronStar | { readonly mass: number; readonly spin?: number };

/** A star or a black hole, whose `spin` is the dimensionless χ along the orbital axis, and negative against it. */
export type Body =
  | ({ readonly kind: "neutron_star" } & NeutronStar)
  | { readonly kind: "black_hole"; readonly mass: number; readonly spin: number };

export const toBody = (body: ResolvedCompanion): Body =>
  "frequency" in body
    ? { kind: "neutron_star", ...body }
    : { kind: "black_hole", mass: body.mass, spin: body.spin ?? 0 };

/** The neutron stars among these bodies, in their order. */
export const neutronStars = (bodies: readonly ResolvedCompanion[]): NeutronStar[] =>
  bodies.map(toBody).filter((body) => body.kind === "neutron_star");

export type Role = "star" | "companion";

/** The three stars of Arredondo & Loutrel, who take them from Chirenti et al. 2015. */
export const PRESETS = {
  BPAL12: { mass: 1.223, frequency: 2122, damping_time: 0.187, tidal_deformability: 359 },
  SLy4: { mass: 1.273, frequency: 1865, damping_time: 0.23, tidal_deformability: 549 },
  LS220: { mass: 1.273, frequency: 1628, damping_time: 0.306, tidal_deformability: 997 },
} as const satisfies Record<string, NeutronStar>;

/** A body as a request gives it: a star in any of its forms, or a black hole. */
export interface BodyRequest extends Partial<NeutronStar> {
  readonly preset?: keyof typeof PRESETS;
  readonly eos?: EosName;
  readonly spin?: number;
}

const DERIVED_FIELDS = ["frequency", "damping_time", "tidal_deformability", "radius"] as const;
const STAR_FORMS = "{preset} alone, {mass, frequency, damping_time}, {mass, tidal_deformability} or {mass, eos}";

function starFromDeformability(
  mass: number,
  deformability: number,
  radius: number | undefined,
  field: string,
): NeutronStar {
  const { min, max } = DEFORMABILITY_RANGE;
  if (!(deformability >= min && deformability <= max)) {
    const message = `The universal relations need a tidal deformability from ${min} to ${max}, and this star's is ${deformability.toPrecision(4)}. A heavier star has a smaller one; or give {mass, frequency, damping_time}.`;
    throw new InputError("deformability_out_of_range", field, message);
  }
  return { mass, ...modeFromDeformability(mass, deformability), tidal_deformability: deformability, radius };
}

export const starFromStructure = ({ mass, radius, deformability }: Structure, field: string): NeutronStar =>
  starFromDeformability(mass, deformability, radius, field);

/** `prefix` is what stands before a field's name in an error, such as "star.". */
function starInAnyForm(given: BodyRequest, prefix: string): NeutronStar {
  const forbid = (fields: readonly (keyof BodyRequest)[], fixedBy: string): void => {
    const extra = fields.find((field) => given[field] !== undefined);
    if (extra)
      throw new InputError(
        "contradictory_star",
        prefix + extra,
        `${fixedBy} already fixes ${extra}. Give ${STAR_FORMS}.`,
      );
  };
  const required = (field: "mass" | "frequency" | "damping_time"): number => {
    const value = given[field];
    if (value !== undefined) return value;
    const blackHole = prefix === "companion." ? "; {mass} alone is a black hole" : "";
    throw new InputError("incomplete_star", prefix + field, `Give ${STAR_FORMS}${blackHole}.`);
  };
  if (given.preset !== undefined) {
    forbid(["mass", "eos", ...DERIVED_FIELDS], `The preset ${given.preset}`);
    return PRESETS[given.preset];
  }
  const mass = required("mass");
  const { eos, tidal_deformability, radius } = given;
  if (eos !== undefined) {
    forbid(DERIVED_FIELDS, `The equation of state ${eos}`);
    return starFromStructure(namedBranch(eos).at(mass, `${prefix}mass`), `${prefix}mass`);
  }
  if (tidal_deformability !== undefined && given.frequency === undefined && given.damping_time === undefined) {
    return starFromDeformability(mass, tidal_deformability, radius, `${prefix}tidal_deformability`);
  }
  return {
    mass,
    frequency: required("frequency"),
    damping_time: required("damping_time"),
    tidal_deformability,
    radius,
  };
}

/** `role` is the star's path in the request, and empty where the star is the whole body. */
export function resolveStar(given: BodyRequest, role: string): NeutronStar {
  const prefix = role && `${role}.`;
  const { mass, frequency, damping_time, tidal_deformability, radius } = starInAnyForm(given, prefix);
  if (given.spin) {
    const message =
      "A neutron star has no spin in any model: leave it out, or set it to 0. A spinning black hole is a companion of {mass, spin} alone.";
    throw incompatibleOptions(`${prefix}spin`, message);
  }
  if (mass > MAX_STAR_MASS) {
    const message = `A neutron star has at most ${MAX_STAR_MASS} solar masses here. For a black hole give {mass} alone.`;
    throw new InputError("out_of_range", `${prefix}mass`, message);
  }
  const critical = 1 / (2 * Math.PI * frequency);
  if (damping_time <= critical) {
    const message = `The mode is overdamped and does not ring. At ${frequency} Hz, damping_time must exceed ${critical.toPrecision(3)} s; 0.1 to 0.5 s is usual.`;
    throw new InputError("overdamped_mode", `${prefix}damping_time`, message);
  }
  const coupling = given.coupling ?? DEFAULTS.coupling;
  if (coupling === "tidal_deformability" && tidal_deformability === undefined) {
    const message = "This coupling needs the star's tidal_deformability. Give it, or use the coupling damping_time.";
    throw new InputError("incomplete_star", `${prefix}tidal_deformability`, message);
  }
  return { mass, frequency, damping_time, tidal_deformability, radius, coupling };
}

/** A spin of 0 is left out, so that it changes no answer, cache key or stored job. */
export function resolveCompanion(given: BodyRequest): ResolvedCompanion {
  const { mass, spin, ...ofStar } = given;
  if (mass === undefined || Object.values(ofStar).some((value) => value !== undefined)) {
    return resolveStar(given, "companion");
  }
  return spin ? { mass, spin } : { mass };
}

/** A star keeps this warning when it is sent back resolved, since its damping time still is the relation's. */
export function starWarnings({ mass, damping_time, tidal_deformability: deformability }: NeutronStar): Warning[] {
  const { min, max } = DAMPING_FIT_RANGE;
  if (deformability === undefined || (deformability >= min && deformability <= max)) return [];
  if (damping_time !== modeFromDeformability(mass, deformability).damping_time) return [];
  const message = `The damping time was fitted for a tidal deformability from ${min} to ${max}, and is extrapolated to ${deformability.toPrecision(4)}.`;
  return [{ code: "fit_extrapolated", message }];
}
