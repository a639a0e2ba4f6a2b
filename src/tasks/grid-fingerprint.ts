// Whether a request that comes with a known Idempotency-Key is the one that made the job. The answer must not change
// when a later release adds a field, refits a noise curve or solves a star more finely.
import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { GridRequest } from "../../openapi/schemas/grids.js";
import type { Grid } from "../grids/grid.js";

/** For a number of a star that the request left to be derived. */
const DERIVED_TOLERANCE = 1e-4;

type Fields = Record<string, unknown>;
const SCHEMAS = GridRequest.properties as Record<string, { default?: unknown }>;

/** The fields that a request can have, but for those at their published defaults. */
const chosenFields = (fields: object): Fields =>
  Object.fromEntries(
    Object.entries(fields).filter(
      ([name, value]) => name in SCHEMAS && value !== undefined && !isDeepStrictEqual(value, SCHEMAS[name].default),
    ),
  );

const withSortedKeys = (_: string, value: unknown): unknown =>
  typeof value === "object" && value !== null && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

const canonical = (value: unknown): string => JSON.stringify(value, withSortedKeys);

export const fingerprintOf = (request: GridRequest): string =>
  createHash("sha256")
    .update(canonical(chosenFields(request)))
    .digest("hex");

/** A curve of the catalogue, which has a source, counts by its name. */
const settingsOf = (grid: Grid): Fields => ({
  ...chosenFields(grid),
  stars: grid.star_names,
  companion: undefined,
  noise: grid.noise.map(({ curve, band }) => ({ curve: "source" in curve ? curve.name : curve, f_low: band.f_low })),
});

function isSameBody(stored: object, resolved: object, given: object): boolean {
  const isSame = ([name, value]: [string, unknown]): boolean => {
    const now = (resolved as Fields)[name];
    const isDerived = typeof value === "number" && typeof now === "number" && !(name in given);
    return isDerived ? Math.abs(now - value) <= DERIVED_TOLERANCE * Math.abs(value) : now === value;
  };
  // A star and a point mass have different fields.
  return "frequency" in stored === "frequency" in resolved && Object.entries(stored).every(isSame);
}

/** For a request in other words, and for a job of format 1, whose request was not kept. `grid` is `request` resolved. */
export const isSameGrid = (stored: Grid, grid: Grid, request: GridRequest): boolean =>
  canonical(settingsOf(stored)) === canonical(settingsOf(grid)) &&
  isSameBody(stored.companion, grid.companion, request.companion) &&
  stored.stars.every((star, index) => isSameBody(star, grid.stars[index], request.stars[index]));
