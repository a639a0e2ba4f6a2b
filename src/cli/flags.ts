// A request's fields as flags. The schema says which there are and how to read each: --star.preset SLy4, --start-time -0.01.
import { parseArgs } from "node:util";
import { numberIfDue, type Described } from "../../openapi/validation.js";
import { InputError } from "../common/input-error.js";

type Fields = Record<string, unknown>;

/** The schema of a field, by its path. A number in the path is a place in a list. */
function schemaAt(root: Described, path: string[]): Described | undefined {
  return path.reduce<Described | undefined>((schema, key) => {
    if (schema?.items) return /^\d{1,4}$/.test(key) ? schema.items : undefined;
    return schema?.properties && Object.hasOwn(schema.properties, key) ? schema.properties[key] : undefined;
  }, root);
}

/** Objects are JSON, and lists JSON or items with commas between. Text that cannot be read is left for validation to refuse. */
function readValue(schema: Described, text: string, field: string): unknown {
  if (schema.items && !text.startsWith("[")) {
    const { items } = schema;
    return (items.properties ? [text] : text.split(",")).map((item) => readValue(items, item.trim(), field));
  }
  if (schema.type === "boolean") return text === "true" ? true : text === "false" ? false : text;
  if (schema.type !== "object" && schema.type !== "array") return numberIfDue(schema, text);
  try {
    return JSON.parse(text);
  } catch {
    const [part] = Object.keys(schema.properties ?? {});
    const parts = part ? `, or its parts one by one, as in --${field}.${part}` : "";
    throw new InputError("invalid_type", field, `Give --${field} as JSON${parts}.`);
  }
}

function setField(fields: Fields, schema: Described, [key, ...rest]: string[], value: unknown): void {
  if (rest.length === 0) return void (fields[key] = value);
  const part = schemaAt(schema, [key]) as Described;
  if (typeof fields[key] !== "object" || fields[key] === null) fields[key] = part.items ? [] : {};
  setField(fields[key] as Fields, part, rest, value);
}

export interface CommandLine {
  readonly files: string[];
  readonly outputFile?: string;
  /** Writes the flags' values into a request. */
  apply(fields: Fields): Fields;
}

export function parseCommandLine(words: string[], schema: Described): CommandLine {
  const pathOf = (flag: string): string[] => flag.replaceAll("-", "_").split(".");
  const options: Record<string, { type: "string"; short?: string }> = { output: { type: "string", short: "o" } };
  const args = words.map((word, index) => {
    const flag = /^--([^=]+)/.exec(word)?.[1];
    if (flag === undefined || flag === "output") return word;
    const field = schemaAt(schema, pathOf(flag));
    if (field === undefined)
      throw new InputError("unknown_field", flag, `There is no flag --${flag}. --help lists them.`);
    options[flag] = { type: "string" };
    const standsAlone = field.type === "boolean" && !word.includes("=") && !/^(true|false)$/.test(words[index + 1]);
    return standsAlone ? `${word}=true` : word;
  });
  // Strict parsing would take a negative number for a flag.
  const { tokens, positionals, values } = parseArgs({ args, options, strict: false, tokens: true });
  const given = tokens.flatMap((token) => {
    if (token.kind !== "option") return [];
    if (!(token.name in options))
      throw new InputError("unknown_field", token.name, `There is no flag ${token.rawName}.`);
    if (token.value === undefined) throw new InputError("missing_field", token.name, `${token.rawName} needs a value.`);
    if (token.name === "output") return [];
    const path = pathOf(token.name);
    return { path, value: readValue(schemaAt(schema, path) as Described, token.value, path.join(".")) };
  });
  return {
    files: positionals,
    outputFile: values.output as string | undefined,
    apply(fields) {
      for (const { path, value } of given) setField(fields, schema, path, value);
      return fields;
    },
  };
}

/** A line for each flag, with its description. */
export const describeFlags = ({ properties = {} }: Described): string[] =>
  Object.entries(properties).map(([name, { description = "", enum: choices }]) =>
    `  --${name.replaceAll("_", "-").padEnd(20)} ${choices ? `${choices.join(" | ")}. ` : ""}${description}`.trimEnd(),
  );
