// Checks a value against a schema, coercing nothing, and says what would work.
import type { Static, TSchema } from "typebox";
import { Compile, type Validator } from "typebox/compile";
import type { ErrorCode } from "../src/common/codes.js";
import { InputError } from "../src/common/input-error.js";

/** The JSON Schema keywords that an error message draws on. */
export interface Described {
  readonly description?: string;
  readonly type?: string;
  readonly properties?: Record<string, Described>;
  readonly additionalProperties?: boolean;
  readonly required?: string[];
  readonly items?: Described;
  readonly enum?: string[];
  readonly minimum?: number;
  readonly maximum?: number;
  readonly minItems?: number;
  readonly maxItems?: number;
}

const LONGEST_ECHO = 60;
const compiled = new WeakMap<object, Validator>();

/** A schema is compiled when it is first used, which keeps the start short. */
function validatorOf(schema: object): Validator {
  let validator = compiled.get(schema);
  if (validator === undefined) compiled.set(schema, (validator = Compile(schema as TSchema)));
  return validator;
}

const range = (low?: number, high?: number): string =>
  low === undefined ? `at most ${high}` : high === undefined ? `at least ${low}` : `from ${low} to ${high}`;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** TypeBox checks every item of a list before its length. This looks only at the lists in fields of objects. */
function holdsTooLongList({ properties, maxItems = Infinity }: Described, value: unknown): boolean {
  if (Array.isArray(value)) return value.length > maxItems;
  if (!properties || !isObject(value)) return false;
  return Object.entries(properties).some(([key, part]) => holdsTooLongList(part, value[key]));
}

/**
 * The first fault of a value that has failed its schema. It descends only into the part at fault, so it costs no more
 * than the check did. TypeBox's own list of errors takes seconds on a large body.
 */
function firstFault(schema: Described, value: unknown, path: string[], whole: string): InputError {
  const refuse = (code: ErrorCode, rule: string, at = path, { description = "" } = schema): InputError => {
    const field = at.join(".") || whole;
    return new InputError(code, field, `${field} ${rule}. ${description}`.trim());
  };
  const { properties, items } = schema;
  if (properties && isObject(value)) {
    // A misspelt key is also a missing one, and the misspelling is the cause.
    const unknown = Object.keys(value).find((key) => !Object.hasOwn(properties, key));
    if (unknown !== undefined && schema.additionalProperties === false) {
      const field = [...path, unknown.slice(0, LONGEST_ECHO)].join(".") || whole;
      const message = `There is no field ${field}. The fields here are: ${Object.keys(properties).join(", ")}.`;
      return new InputError("unknown_field", field, message);
    }
    for (const [key, part] of Object.entries(properties)) {
      if (value[key] !== undefined) {
        if (holdsTooLongList(part, value[key]) || !validatorOf(part).Check(value[key]))
          return firstFault(part, value[key], [...path, key], whole);
      } else if (schema.required?.includes(key)) {
        return refuse("missing_field", "is required", [...path, key], part);
      }
    }
  }
  if (items && Array.isArray(value)) {
    const { minItems, maxItems } = schema;
    if (value.length < (minItems ?? 0) || value.length > (maxItems ?? Infinity)) {
      return refuse("out_of_range", `must have ${range(minItems, maxItems)} items`);
    }
    const validator = validatorOf(items);
    const index = value.findIndex((item) => !validator.Check(item));
    if (index >= 0) return firstFault(items, value[index], [...path, String(index)], whole);
  }
  if (schema.enum) {
    const echo = typeof value === "string" ? `, and not ${JSON.stringify(value.slice(0, LONGEST_ECHO))}` : "";
    return refuse("invalid_value", `must be one of ${schema.enum.join(", ")}${echo}`);
  }
  const [error] = typeof value === "object" ? [] : validatorOf(schema).Errors(value);
  if (error === undefined || error.keyword === "type") return refuse("invalid_type", `must be of type ${schema.type}`);
  if (!["minimum", "maximum"].includes(error.keyword)) return refuse("invalid_value", error.message);
  return refuse("out_of_range", `must be ${range(schema.minimum, schema.maximum)}`);
}

/** Makes a function that returns a valid value as it is, and throws an InputError for any other. `whole` names the value itself. */
export const parser =
  <Schema extends TSchema>(schema: Schema, whole = "body") =>
  (value: unknown): Static<Schema> => {
    if (validatorOf(schema).Check(value)) return value as Static<Schema>;
    throw firstFault(schema as Described, value, [], whole);
  };

const DECIMAL = /^[+-]?(\d+\.?|\.\d)\d*(e[+-]?\d+)?$/i;

/** A query string and a command line have only text. Where a number is due and the text is plainly one, it is that number. */
export const numberIfDue = ({ type }: Described, text: unknown): unknown =>
  (type === "number" || type === "integer") &&
  typeof text === "string" &&
  text.length < LONGEST_ECHO &&
  DECIMAL.test(text)
    ? Number(text)
    : text;
