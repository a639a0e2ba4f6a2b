// Whether a request that comes with a known Idempotency-Key is the one that made the job. The answer must not change
// when a later release adds a field, refits a noise curve or solves a star more finely.
import { createHash } from "node:crypto";
import { GridRequest } from "../../openapi/schemas/grids.js";
import type { Grid } from "../grids/grid.js";
import { toBody, type BodyRequest, type ResolvedCompanion } from "../star/star.js";
import { canonical, withoutDefaults, withoutZeroSpin } from "./job-fingerprint.js";

/** How far a later release may move a star's number that the request left to be derived, relative to its value. */
const DERIVED_TOLERANCE = 1e-4;

type Fields = Record<string, unknown>;

export function fingerprintOf({ stars, companion, ...rest }: GridRequest): string {
  const request = { ...rest, stars: stars.map(withoutZeroSpin), companion: withoutZeroSpin(companion) };
  return createHash("sha256")
    .update(canonical(withoutDefaults(GridRequest, request)))
    .digest("hex");
}

/** A curve of the catalogue, which has a source, counts by its name. */
const settingsOf = (grid: Grid): Fields => ({
  ...withoutDefaults(GridRequest, grid),
  stars: grid.star_names,
  companion: undefined,
  noise: grid.noise.map(({ curve, band }) => ({ curve: "source" in curve ? curve.name : curve, f_low: band.f_low })),
});

function isSameBody(stored: ResolvedCompanion, resolved: ResolvedCompanion, given: BodyRequest): boolean {
  const now: Fields = { ...toBody(resolved) };
  return Object.entries(toBody(stored)).every(([name, then]) => {
    const value = now[name];
    const isDerived = typeof then === "number" && typeof value === "number" && name !== "spin" && !(name in given);
    return isDerived ? Math.abs(value - then) <= DERIVED_TOLERANCE * Math.abs(then) : value === then;
  });
}

/** For a request in other words, and for a job of format 1, whose request was not kept. `grid` is `request` resolved. */
export const isSameGrid = (stored: Grid, grid: Grid, request: GridRequest): boolean =>
  canonical(settingsOf(stored)) === canonical(settingsOf(grid)) &&
  isSameBody(stored.companion, grid.companion, request.companion) &&
  stored.stars.every((star, index) => isSameBody(star, grid.stars[index], request.stars[index]));
