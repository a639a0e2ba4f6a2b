// Other people's tools, given only our OpenAPI document.
import { dirname, join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { snr, waveform } from "../../src/index.js";
import { PAPER } from "../support/app.js";
import { directly, square } from "../support/grids.js";
import { PYTHON, useProcesses } from "../support/processes.js";

const { serve, succeed, folder } = useProcesses();
const DOCUMENT = resolve("openapi/openapi.json");
const tool = (name) => join(dirname(PYTHON), name);
const REQUESTS = {
  waveform: { ...PAPER, start_time: 0, duration: 0.001 },
  bad: { ...PAPER, semi_latus_rectum: 5 },
  snr: { ...PAPER, detectors: ["H1"] },
  grid: square(2, { semi_latus_rectum: { values: [5, 10] } }),
  survey: { source: { ...PAPER, detectors: ["H1"] }, axes: [{ field: "semi_latus_rectum", values: [5, 10] }] },
};

let url, json;
// Low limits keep each of Schemathesis's cases quick.
const LIMITS = {
  MAX_SAMPLES: "200000",
  MAX_CELL_SAMPLES: "30000",
  MAX_PASSAGES: "20",
  MAX_HARMONICS: "9000",
  MAX_GRID_CELLS: "60",
  MAX_SURVEY_POINTS: "60",
};
beforeAll(async () => ({ url, json } = await serve(LIMITS)));

const GENERATORS = {
  openapi_generator: [
    "openapi-generator-cli",
    [
      "generate",
      "-g",
      "python",
      "-i",
      DOCUMENT,
      "--global-property=apiTests=false,modelTests=false,apiDocs=false,modelDocs=false",
    ],
  ],
  openapi_python_client: [
    "openapi-python-client",
    ["generate", "--path", DOCUMENT, "--meta", "none", "--output-path", "generated"],
  ],
};

test.each(Object.entries(GENERATORS))(
  "the client from %s fetches JSON, binary, an error, an orbit, and a grid and a survey with nulls",
  { timeout: 300_000 },
  async (name, [command, args]) => {
    const cwd = folder();
    await succeed(tool(command), args, { cwd, env: { PATH: `${dirname(PYTHON)}:${process.env.PATH}` } });
    const script = resolve(`test/live/generated/use_${name}.py`);
    const printed = await succeed(PYTHON, [script, url, JSON.stringify(REQUESTS)], { env: { PYTHONPATH: cwd } });
    const { mismatch } = directly(REQUESTS.grid).panels[0];
    const plus = [...waveform(REQUESTS.waveform).plus];
    expect(mismatch[0]).toEqual([null, expect.any(Number)]);
    expect(JSON.parse(printed)).toEqual({
      json: plus,
      binary: plus,
      error: "unstable_orbit",
      snr: snr(REQUESTS.snr).network_snr,
      mismatch,
      survey: { p: [5, 10], snr: [null, snr(REQUESTS.snr).network_snr], skipped: ["unstable_orbit", null] },
      orbit: (await json("/v1/orbits", { body: REQUESTS.waveform })).x,
      png: "PNG",
      curve: [1e-23, 2e-23],
    });
  },
);

test("Schemathesis finds no answer that breaks the document", { timeout: 900_000 }, async () => {
  async function finished(path, body) {
    const { id } = await json(path, { body });
    expect((await json(`${path}/${id}?wait=100`)).status).toBe("completed");
    return id;
  }
  const config = ["--config-file", resolve("test/live/generated/schemathesis.toml")];
  const printed = await succeed(tool("schemathesis"), [...config, "run", `${url}/openapi.json`, "--no-color"], {
    cwd: folder(),
    env: {
      GRID_ID: await finished("/v1/mismatch-grids", REQUESTS.grid),
      SURVEY_ID: await finished("/v1/surveys", REQUESTS.survey),
    },
  });
  expect(Number(/(\d+) generated/.exec(printed)[1])).toBeGreaterThan(1000);
});
