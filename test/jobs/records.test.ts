import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { requestOfRecord, rowsOfValue } from "../../jobs/format-2.js";
import { addChunks, emptyTable } from "../../src/chunks/table.js";
import { resultOf, textBlocks } from "../../src/tasks/job-work.js";

// Written by the first release. It is never written anew: a later format adds a file of its own.
const { spec, root, chunks, result } = JSON.parse(readFileSync("test/fixtures/job-v1.json", "utf8"));

function open(values) {
  const grid = requestOfRecord(spec).spec;
  const table = emptyTable(root.cells, 2 + grid.noise.length);
  for (const value of values) addChunks(table, [rowsOfValue(value, values.length)]);
  return JSON.parse(Buffer.concat([...textBlocks("grid", resultOf("grid", grid, table), "json")]).toString());
}

/** The same cells, each in a chunk of its own. A skipped cell's chunk then has no number at all. */
const cellByCell = chunks
  .flatMap(({ index, cells }) =>
    JSON.parse(cells).map((cell, place) => ({ index: index + place * chunks.length, cells: JSON.stringify([cell]) })),
  )
  .reverse();

test("a result stored in format 1 opens whole, however it was split", () => {
  expect(open(chunks)).toMatchObject(result);
  expect(open(cellByCell)).toMatchObject(result);
});

test("a result that two versions of a model computed says so", () => {
  const [{ index, cells }, ...rest] = cellByCell;
  const { warnings, panels } = open([{ index, changedCells: cells, physics: "0.3" }, ...rest]);
  expect(panels).toMatchObject(result.panels);
  expect(warnings.at(-1)).toEqual({
    code: "mixed_model_versions",
    message: expect.stringContaining(`${root.cells - 1} cells by version 0.2, and 1 cells by version 0.3`),
  });
});
