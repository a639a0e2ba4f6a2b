import type { TSchema } from "typebox";
import { numberIfDue, parser, type Described } from "../../openapi/validation.js";

export type Check = (value: unknown) => { value: unknown } | { error: Error };

/** Gives Fastify the project's validation. Numbers in a query string are converted first, and a file passes as it is. */
export function compileValidator({ schema, httpPart = "body" }: { schema: TSchema; httpPart?: string }): Check {
  if ((schema as { format?: string }).format === "binary") return (value) => ({ value });
  const parse = parser(schema, httpPart);
  const queryFields = httpPart === "querystring" ? ((schema as Described).properties ?? {}) : undefined;
  return (value) => {
    // These bytes are a large JSON body, which its route checks in a thread.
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
