import { TypeBoxValidatorCompiler } from "@fastify/type-provider-typebox";
import type { FastifySchemaValidationError } from "fastify";
import type { Static, TSchema } from "typebox";
import { HttpError } from "../routes/plugins/errors.js";

/** The JSON Schema keywords that an error message draws on. */
interface Described {
  readonly description?: string;
  readonly type?: string;
  readonly properties?: Record<string, Described>;
  readonly items?: Described;
  readonly enum?: string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly minItems?: number;
  readonly maxItems?: number;
}

type Check = (value: unknown) => { value: unknown } | { error: HttpError };

const LONGEST_ECHO = 60;

const range = (low?: number, high?: number): string =>
  low === undefined ? `at most ${high}` : high === undefined ? `at least ${low}` : `from ${low} to ${high}`;

function explain(root: Described, part: string, errors: FastifySchemaValidationError[]): HttpError {
  // A misspelt key is also a missing one, and the misspelling is the cause.
  const error = errors.find(({ keyword }) => keyword === "additionalProperties") ?? errors[0];
  const path = error.instancePath
    .split("/")
    .slice(1)
    .map((key) => key.slice(0, LONGEST_ECHO));
  const schemaAt = (keys: string[]): Described | undefined =>
    keys.reduce<Described | undefined>(
      (at, key) => at?.items ?? (at?.properties && Object.hasOwn(at.properties, key) ? at.properties[key] : undefined),
      root,
    );
  if (error.keyword === "additionalProperties") {
    path.push((error.params.additionalProperties as string[])[0].slice(0, LONGEST_ECHO));
  }
  if (error.keyword === "required") path.push((error.params.requiredProperties as string[])[0]);
  const field = path.join(".") || part;
  const schema = schemaAt(path);
  if (schema === undefined) {
    const known = Object.keys(schemaAt(path.slice(0, -1))?.properties ?? {}).join(", ");
    return new HttpError(400, "unknown_field", `There is no field ${field}. The fields here are: ${known}.`, field);
  }
  const refuse = (status: number, code: string, rule: string): HttpError =>
    new HttpError(status, code, `${field} ${rule}. ${schema.description ?? ""}`.trim(), field);
  if (error.keyword === "required") return refuse(400, "missing_field", "is required");
  if (schema.enum) return refuse(400, "invalid_value", `must be one of ${schema.enum.join(", ")}`);
  if (/^(exclusive)?(minimum|maximum)$/i.test(error.keyword)) {
    const bounded = !error.keyword.startsWith("exclusive");
    return refuse(
      422,
      "out_of_range",
      bounded ? `must be ${range(schema.minimum, schema.maximum)}` : `${error.message}`,
    );
  }
  if (error.keyword === "minItems" || error.keyword === "maxItems") {
    return refuse(422, "out_of_range", `must have ${range(schema.minItems, schema.maxItems)} items`);
  }
  if (error.keyword === "type") return refuse(400, "invalid_type", `must be of type ${schema.type}`);
  return refuse(400, "invalid_value", `${error.message}`);
}

const DECIMAL = /^[+-]?(\d+\.?|\.\d)\d*(e[+-]?\d+)?$/i;

/** A query string has only text. Where a number is due and the text is plainly one, it becomes that number. */
function numberReader({ properties = {} }: Described): (query: Record<string, unknown>) => void {
  const names = Object.keys(properties).filter((name) => ["number", "integer"].includes(properties[name].type ?? ""));
  return (query) => {
    for (const name of names) {
      const text = query[name];
      if (typeof text === "string" && text.length < LONGEST_ECHO && DECIMAL.test(text)) query[name] = Number(text);
    }
  };
}

/**
 * TypeBox's validator, with errors that say what would work.
 * Every part is checked as a body is, since that coerces nothing.
 */
export function compileValidator({ schema, httpPart = "body" }: { schema: TSchema; httpPart?: string }): Check {
  const check = TypeBoxValidatorCompiler({ schema, httpPart: "body", method: "", url: "" });
  const readNumbers = httpPart === "querystring" ? numberReader(schema) : undefined;
  return (value) => {
    readNumbers?.(value as Record<string, unknown>);
    const result = check(value) as { value: unknown } | { error: FastifySchemaValidationError[] };
    return "error" in result ? { error: explain(schema, httpPart, result.error) } : result;
  };
}

/** The same check for a value that Fastify does not validate, such as one request of a batch. */
export function parser<S extends TSchema>(schema: S): (value: unknown) => Static<S> {
  const check = compileValidator({ schema });
  return (value) => {
    const result = check(value);
    if ("error" in result) throw result.error;
    return result.value as Static<S>;
  };
}
