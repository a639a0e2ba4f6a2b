// A request's fields as flags. The schema says which there are and how to read each: --star.preset SLy4, --start-time -0.01.
import { numberIfDue, type Described } from "../../openapi/validation.js";
import { InputError } from "../common/input-error.js";

export type Fields = Record<string, unknown>;

const TRUE = /^(?:true|yes|on|1)$/i;
const FALSE = /^(?:false|no|off|0)$/i;
/** An object may be given as just one of these parts: `--star SLy4`, `--companion 10`, `--noise-curves A+`. */
const MAIN_PARTS = { word: ["preset", "name"], number: ["mass", "values"] };
/** A request gives one field of each pair, so a flag for one also removes the other from the request's file. */
const ALTERNATIVES = [
  ["semi_latus_rectum", "pericenter_distance"],
  ["axes", "points"],
];

const pathOf = (flag: string): string[] => flag.replaceAll("-", "_").split(".");
const flagOf = (path: string[]): string => `--${path.join(".").replaceAll("_", "-")}`;
const isObject = (value: unknown): value is Fields => typeof value === "object" && value !== null;

/** The schema of a field, by its path. A number in the path is a place in a list. */
function schemaAt(root: Described, path: string[]): Described | undefined {
  return path.reduce<Described | undefined>((schema, key) => {
    if (schema?.items) return /^\d{1,4}$/.test(key) ? schema.items : undefined;
    return schema?.properties && Object.hasOwn(schema.properties, key) ? schema.properties[key] : undefined;
  }, root);
}

/** The flags that give the parts of the field at `path`, or those of its first item if it is a list. */
const flagsOfParts = ({ items, properties = {} }: Described, path: string[]): string[] =>
  items?.properties
    ? flagsOfParts(items, [...path, "0"])
    : Object.keys(properties).map((key) => flagOf([...path, key]));

function refuseFlag(root: Described, flag: string): never {
  const path = pathOf(flag);
  while (!schemaAt(root, path)) path.pop();
  const parts = path.length > 0 ? flagsOfParts(schemaAt(root, path) as Described, path) : [];
  const advice = parts.length > 0 ? `There are ${parts.join(", ")}.` : "--help lists them.";
  throw new InputError("unknown_field", flag, `There is no flag --${flag}. ${advice}`);
}

/** Objects are JSON, and lists JSON or items with commas between. Text that cannot be read is left for validation to refuse. */
function readValue(schema: Described, text: string, path: string[]): unknown {
  const { type, items, properties = {} } = schema;
  if (type === "boolean") return TRUE.test(text) ? true : FALSE.test(text) ? false : text;
  if (type !== "object" && type !== "array") return numberIfDue(schema, text);
  if (items && !text.startsWith("[")) {
    const texts = text.startsWith("{") ? [text] : text.split(",");
    return texts.map((item, place) => readValue(items, item.trim(), [...path, String(place)]));
  }
  const main = MAIN_PARTS[/^[+-]?\.?\d[\d.,e+\s-]*$/i.test(text) ? "number" : "word"].find((key) => key in properties);
  if (main && !/^['"{[]/.test(text)) return { [main]: readValue(properties[main], text, [...path, main]) };
  try {
    return JSON.parse(text);
  } catch {
    const parts = flagsOfParts(schema, path);
    const otherwise = parts.length > 0 ? `, or its parts one by one: ${parts.join(", ")}` : "";
    throw new InputError("invalid_type", path.join("."), `Give ${flagOf(path)} as JSON${otherwise}.`);
  }
}

/** What two flags for one field give together: a longer list, an object with the parts of both, or the later value. */
function combine(earlier: unknown, later: unknown, path: string[]): unknown {
  if (Array.isArray(earlier) && Array.isArray(later)) return [...earlier, ...later];
  if (isObject(earlier) && isObject(later)) {
    const parts = Object.entries(later).map(([key, part]) => [key, combine(earlier[key], part, [...path, key])]);
    return { ...earlier, ...Object.fromEntries(parts) };
  }
  if (earlier !== undefined && earlier !== later) {
    console.error(`Warning: ${flagOf(path)} is given twice, and the last, ${JSON.stringify(later)}, counts.`);
  }
  return later;
}

/** The object or list that holds the field at `path`. It is made if the request has none. */
function holderOf(request: Fields, schema: Described, path: string[]): Fields {
  return path.slice(0, -1).reduce((fields, key, depth) => {
    if (!isObject(fields[key])) fields[key] = schemaAt(schema, path.slice(0, depth + 1))?.items ? [] : {};
    return fields[key] as Fields;
  }, request);
}

/** Removes from a request's file what a flag replaces: the field at its path, and any alternative to it. */
function removeReplaced(fields: unknown, [key, ...rest]: string[]): void {
  if (!isObject(fields)) return;
  const others = ALTERNATIVES.find((pair) => pair.includes(key))?.filter((other) => other !== key) ?? [];
  for (const other of others) Reflect.deleteProperty(fields, other);
  if (rest.length === 0) Reflect.deleteProperty(fields, key);
  else removeReplaced(fields[key], rest);
}

/** Splits fields into those that `schema` has, and the rest. */
export const splitFields = (fields: Fields, { properties = {} }: Described): Fields[] =>
  [true, false].map((has) =>
    Object.fromEntries(Object.entries(fields).filter(([key]) => Object.hasOwn(properties, key) === has)),
  );

interface CommandLine {
  /** The words that belong to no flag. */
  readonly files: string[];
  readonly outputFile?: string;
  /** Writes the flags' values into a request, in place of those that it has. */
  apply(request: Fields): Fields;
}

/** @throws InputError for a flag that is no field of `schema`, or that lacks its value */
export function parseCommandLine(line: string[], schema: Described): CommandLine {
  const [words, files] = [[...line], [] as string[]];
  const given: { path: string[]; value: unknown }[] = [];
  let outputFile: string | undefined;
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, flag, attached] = /^--([^=]+)(?:=(.*))?$/s.exec(word) ?? /^-([^-])=?(.+)?$/s.exec(word) ?? [];
    if (flag === undefined) {
      files.push(...(word === "--" ? words.splice(0) : [word]));
      continue;
    }
    const path = flag === "o" ? ["output"] : pathOf(flag);
    const field = String(path) === "output" ? undefined : (schemaAt(schema, path) ?? refuseFlag(schema, flag));
    const standsAlone = field?.type === "boolean" && !TRUE.test(words[0]) && !FALSE.test(words[0]);
    const text = attached ?? (standsAlone ? "true" : words[0]?.startsWith("--") ? undefined : words.shift());
    if (text === undefined) throw new InputError("missing_field", flag, `${word} needs a value.`);
    if (field) given.push({ path, value: readValue(field, text.trim(), path) });
    else outputFile = combine(outputFile, text, path) as string;
  }
  return {
    files,
    outputFile,
    apply(request) {
      for (const { path } of given) removeReplaced(request, path);
      for (const { path, value } of given) {
        const [holder, key] = [holderOf(request, schema, path), path[path.length - 1]];
        holder[key] = combine(holder[key], value, path);
      }
      return request;
    },
  };
}

/** A line for each flag, with its description, and another with the flags of its parts. */
export const describeFlags = ({ properties = {} }: Described): string[] =>
  Object.entries(properties).flatMap(([name, field]) => {
    const { description = "", enum: choices } = field;
    const parts = flagsOfParts(field, [name]);
    return [
      `  ${flagOf([name]).padEnd(22)} ${choices ? `${choices.join(" | ")}. ` : ""}${description}`.trimEnd(),
      ...(parts.length > 0 ? [`${" ".repeat(25)}Its parts: ${parts.join(", ")}`] : []),
    ];
  });
