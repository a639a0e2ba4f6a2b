import { expect, test } from "vitest";
import { PYTHON, useProcesses } from "../support/processes.js";

const { serve, run } = useProcesses();

test("NumPy and h5py read the files, and the Python client works", { timeout: 180_000 }, async () => {
  const { url } = await serve({ API_KEYS: "key" });
  const env = { FMODE_FLYBY_URL: url, FMODE_FLYBY_API_KEY: "key", PYTHONPATH: "openapi/clients/python" };
  const python = run(PYTHON, ["-m", "unittest", "discover", "test/live"], env);
  expect(await python.exited, python.output).toBe(0);
  expect(python.output).toMatch(/Ran \d\d tests/);
});
