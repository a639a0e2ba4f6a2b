import { readFileSync } from "node:fs";

/** The text of a small table of the project's own. lal-*.xml were written by lal.series.make_psd_xmldoc. */
export const tableFixture = (name) => readFileSync(new URL(`../fixtures/tables/${name}`, import.meta.url), "utf8");

/** Its rows of numbers, if blanks separate them. */
export const fixtureRows = (name) =>
  tableFixture(name)
    .split("\n")
    .map((line) => line.trim().split(/\s+/).map(Number))
    .filter((row) => row.length > 1 && row.every(Number.isFinite));
