// docs/errors.md against the table of codes. The compiler holds the source to that table.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ERROR_CODES, WARNING_CODES } from "../src/common/codes.js";

const [ERRORS, WARNINGS] = readFileSync("docs/errors.md", "utf8").split("\n## Warnings");

test("the page lists every error with its status, and no other", () => {
  const listed = [...ERRORS.matchAll(/^\| `(\w+)` +\| (\d+)/gm)].map(([, code, status]) => `${code} ${status}`);
  const known = Object.entries(ERROR_CODES).flatMap(([status, codes]) => codes.map((code) => `${code} ${status}`));
  expect(listed.sort()).toEqual(known.sort());
});

test("the page lists every warning, and no other", () => {
  expect([...WARNINGS.matchAll(/^\| `(\w+)`/gm)].map(([, code]) => code).sort()).toEqual(WARNING_CODES.toSorted());
});
