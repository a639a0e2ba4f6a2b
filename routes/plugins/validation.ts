import type { TSchema } from "typebox";
import { numberIfDue, parser, type Described } from "../../openapi/validation.js";

export type Check = (value: unknown) => { value: unknown } | { error: Error };

/** The project's validation, in the form that Fastify takes. */
export function compileValidator({ schema, httpPart = "body" }: { schema: TSchema; httpPart?: string }): Check {
  const parse = parser(schema, httpPart);
  const queryFields = httpPart === "querystring" ? ((schema as Described).properties ?? {}) : undefined;
  return (value) => {
    // Bytes are a file, or JSON that its route will check in a thread.
    if (value instanceof Uint8Array) return { value };
    if (queryFields) {
      const query = value as Record<string, unknown>;
      for (const name in query) {
        if (Object.hasOwn(queryFields, name)) query[name] = numberIfDue(queryFields[name], query[name]);
      }
    }
    try {
      return { value: parse(value) };
    } catch (error) {
      return { error: error as Error };
    }
  };
}
