// What the fingerprints of all kinds of job share. Stored jobs hold fingerprints, so these may not change.
import { isDeepStrictEqual } from "node:util";
import type { TObject } from "typebox";

/** The fields that the schema knows, but for those at their published defaults. A release may then add a field. */
export function withoutDefaults(schema: TObject, fields: object): Record<string, unknown> {
  const known = schema.properties as Record<string, { default?: unknown }>;
  return Object.fromEntries(
    Object.entries(fields).filter(
      ([name, value]) => name in known && value !== undefined && !isDeepStrictEqual(value, known[name].default),
    ),
  );
}

/** Generated clients send a spin of 0, which is the same as none. */
export const withoutZeroSpin = <Body extends { spin?: number } | undefined>(body: Body): Body =>
  body?.spin === 0 ? { ...body, spin: undefined } : body;

const withSortedKeys = (_: string, value: unknown): unknown =>
  typeof value === "object" && value !== null && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** JSON that does not depend on the order of an object's fields. */
export const canonical = (value: unknown): string => JSON.stringify(value, withSortedKeys);
