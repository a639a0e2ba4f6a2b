import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FORMAT_VERSION, fromSpec } from "../../jobs/records.js";
import { runTask } from "../../src/tasks/operations.js";

// Written by the first release. It is never written anew: a later format adds a file of its own.
const { spec, chunks, result } = JSON.parse(readFileSync("test/fixtures/job-v1.json", "utf8"));

test("a result stored in format 1 opens whole", async () => {
  const { body } = await runTask({
    name: "gridResult",
    input: { grid: fromSpec(spec).grid, chunks: chunks.map(({ cells }) => cells) },
    output: { format: "json" },
  });
  expect(JSON.parse(Buffer.from(body).toString())).toMatchObject(result);
});

test("a later format is refused, not misread", () => {
  expect(() => fromSpec({ ...spec, version: FORMAT_VERSION + 1 })).toThrow("Upgrade");
});
