// Each function of the library documents its parameters, its errors and an example, and the example runs.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as library from "../src/index.js";

const DECLARED = readFileSync("dist/src/index.d.ts", "utf8");
const readTable = () => readFileSync("test/fixtures/tables/eos-nine-columns.dat");

test.each(Object.keys(library).filter((name) => name !== "InputError"))("%s is documented", (name) => {
  const comment = DECLARED.split(`*/\nexport declare const ${name}:`)[0].split("/**").at(-1);
  expect(comment).toMatch(/@param .*@returns .*@throws .*@example/s);
  const example = comment.split("@example")[1].replace(/^ \* /gm, "");
  const declared = [...example.matchAll(/^const (.*?) =/gm)].at(-1)[1].match(/\w+/g);
  const values = new Function(name, "readFileSync", `${example}; return [${declared}]`)(library[name], readTable);
  expect(values).not.toContain(undefined);
});
