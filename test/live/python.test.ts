import { readdirSync } from "node:fs";
import { resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { PYTHON, useProcesses } from "../support/processes.js";

const { serve, run } = useProcesses();
const FILES = readdirSync("test/live").filter((file) => /^test_\w+\.py$/.test(file));

let url;
beforeAll(async () => ({ url } = await serve({ API_KEYS: "key" })));

test.each(FILES)("the Python tests of %s pass", { timeout: 300_000 }, async (file) => {
  const python = run(PYTHON, ["-m", "unittest", "discover", "test/live", file], {
    FMODE_FLYBY_URL: url,
    FMODE_FLYBY_API_KEY: "key",
    FMODE_FLYBY_COMMAND: `"${process.execPath}" "${resolve("dist/bundle/main.js")}"`,
    PYTHONPATH: resolve("openapi/clients/python"),
  });
  await python.closed;
  expect(await python.exited, python.output).toBe(0);
  expect(python.output).toMatch(/Ran [1-9]\d* tests/);
});
