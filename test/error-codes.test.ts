// docs/errors.md against the source.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { toProblem } from "../routes/plugins/errors.js";
import { InputError } from "../src/index.js";

const SOURCE = ["src", "routes", "jobs", "openapi"]
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => `${folder}/${path}`))
  .filter((path) => path.endsWith(".ts") && !/clients|explorer/.test(path))
  .map((path) => [path, readFileSync(path, "utf8")]);
/** Its `code` fields are those of errors. Everywhere else they are those of warnings. */
const REFUSALS = /refusals\.ts$/;

const found = (pattern, suits = () => true) =>
  SOURCE.flatMap(([path, text]) => (suits(path) ? [...text.matchAll(pattern)].map(([, ...groups]) => groups) : []));
const sorted = (items) => [...new Set(items)].sort();

const [ERRORS, WARNINGS] = readFileSync("docs/errors.md", "utf8").split("\n## Warnings");

test("the page lists every error that the code can give, with its status, and no other", () => {
  const refusals = [
    ...found(/(?:new InputError|refuse)\(\s*"(\w+)"/g),
    ...found(/\bcode: "(\w+)"/g, (path) => REFUSALS.test(path)),
  ].map(([code]) => `${code} ${toProblem(new InputError(code, "field", ""), {}).status}`);
  const others = found(/(?:new HttpError|super)\(\s*(\d+),\s*"(\w+)"/g).map(([status, code]) => `${code} ${status}`);
  const listed = [...ERRORS.matchAll(/^\| `(\w+)` +\| (\d+)/gm)].map(([, code, status]) => `${code} ${status}`);
  expect(listed.toSorted()).toEqual(sorted([...refusals, ...others]));
});

test("the page lists every warning, and no other", () => {
  const given = found(/\bcode: "(\w+)"/g, (path) => !REFUSALS.test(path)).flat();
  expect([...WARNINGS.matchAll(/^\| `(\w+)`/gm)].map(([, code]) => code).sort()).toEqual(sorted(given));
});
