// The Python package with the service in it, as an analyst with no Node gets it.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { makeEnvironment } from "../../bench/wheel.js";
import { VERSION } from "../../src/common/version.js";
import * as library from "../../src/index.js";
import { PAPER } from "../support/app.js";
import { cleanCopy, gitUrl } from "../support/checkout.js";
import { GRIDS, square } from "../support/grids.js";
import { useProcesses } from "../support/processes.js";
import { tableFixture } from "../support/tables.js";

const { run, succeed, folder, listening } = useProcesses();
const BUILD_TIME = 900_000;

/** A new virtual environment, and a PATH that has only its commands, sh and git. `sh` runs a line there. */
function userWithNoNode() {
  const [bin, tools, cwd] = [makeEnvironment(folder()), folder(), folder()];
  for (const tool of ["sh", "git"]) {
    symlinkSync(execFileSync("sh", ["-c", `command -v ${tool}`], { encoding: "utf8" }).trim(), join(tools, tool));
  }
  const inherited = Object.keys(process.env).filter((name) => /^(npm_|FMODE_FLYBY_|PYTHONPATH$)/.test(name));
  const env = { ...Object.fromEntries(inherited.map((name) => [name, undefined])), PATH: bin + delimiter + tools };
  const sh = (line, ...args) =>
    succeed("sh", ["-ec", `! command -v node || exit 1; ${line}`, "sh", ...args], { cwd, env });
  return { cwd, env, sh };
}

const SNR = { ...PAPER, detectors: ["CE"] };
const ANALYSIS = `
import json, multiprocessing, sys
import numpy as np
import fmode_flyby
from fmode_flyby.bilby import fmode_nsbh
from pycbc.waveform import get_td_waveform

def peaks(p):
    orbit = dict(eccentricity=0.9, semi_latus_rectum=p)
    plus, _ = get_td_waveform(approximant="FModeFlyby", mass1=10, mass2=1.4, lambda2=400, delta_t=1 / 8192, **orbit)
    spectra = fmode_nsbh(np.arange(4097.0), mass_1=10, mass_2=1.4, lambda_2=400, luminosity_distance=1, theta_jn=0,
                         phase=0, **orbit)
    return [float(np.abs(plus.numpy()).max()), float(np.abs(spectra["plus"]).max())]

snr, grid = json.loads(sys.argv[1])
client = fmode_flyby.Client.local()
alone = [peaks(p) for p in (10, 11, 12, 13)]
with multiprocessing.get_context("fork").Pool(2) as pool:
    forked = pool.map(peaks, (10, 11, 12, 13))
survey = client.submit_survey(source=snr, axes=[{"field": "distance", "values": [1, 2]}]).wait()
print(json.dumps({"file": fmode_flyby.__file__, "alone": alone, "forked": forked,
                  "snrs": list(survey["columns"]["network_snr"]),
                  "mismatch": np.asarray(client.submit_grid(**grid).wait()["panels"][0]["mismatch"]).shape}))
`;

/** How a file of each format begins. */
const STARTS = { json: '{"', npy: "\x93NUMPY", txt: "#", hdf: "\x89HDF", svg: "<", png: "\x89PNG", bin: "" };

describe("from a wheel that is built from the sdist", { timeout: 300_000 }, () => {
  let user;
  beforeAll(async () => {
    user = userWithNoNode();
    await user.sh('pip install -q build; python -m build --outdir . "$1"; pip install -q ./*.whl', cleanCopy(folder()));
  }, BUILD_TIME);

  test("the wheel has its README, its licence and those of what it bundles", async () => {
    const name = `fmode_flyby-${VERSION}`;
    expect(readdirSync(user.cwd).sort()).toEqual([`${name}-py3-none-any.whl`, `${name}.tar.gz`]);
    await user.sh("python -m zipfile -e ./*.whl unpacked");
    const read = (file) => readFileSync(join(user.cwd, "unpacked", `${name}.dist-info`, file), "utf8");
    expect(read("METADATA")).toContain(readFileSync("README.md", "utf8"));
    expect(read("licenses/LICENSE")).toBe(readFileSync("LICENSE", "utf8"));
    for (const bundled of ["fastify", "bullmq", "h5wasm", "@electric-sql/pglite", "@resvg/resvg-wasm"]) {
      expect(read("licenses/BUNDLED.txt")).toMatch(new RegExp(`^${bundled} [\\d.]+\\nLicence: `, "m"));
    }
    const entryPoints = (file) => readFileSync(file, "utf8").match(/^\[project\.entry-points.*\n.*/gm);
    expect(entryPoints("pyproject.toml")).toEqual(entryPoints("openapi/clients/python/pyproject.toml"));
  });

  describe.each([
    ["with no cap", ""],
    ["under ulimit -v of 8 GB", "ulimit -v 8000000; export OMP_NUM_THREADS=1;"],
  ])("%s", (_, cap) => {
    const command = (line, request) => user.sh(`${cap} echo "$1" | fmode-flyby ${line}`, JSON.stringify(request));
    const written = (file) => readFileSync(join(user.cwd, file), "latin1");

    test("the command writes every format, a grid and a survey", async () => {
      for (const [ending, start] of Object.entries(STARTS)) {
        await command(`waveform - --start-time 0 --duration 0.01 -o h.${ending}`, PAPER);
        expect([ending, written(`h.${ending}`).slice(0, start.length)]).toEqual([ending, start]);
        expect(written(`h.${ending}`).length).toBeGreaterThan(1000);
      }
      const { plus } = library.waveform({ ...PAPER, start_time: 0, duration: 0.01 });
      expect(JSON.parse(written("h.json")).plus.at(-1) / plus.at(-1)).toBeCloseTo(1, 10);
      await command("grid - -o grid.csv", square(3));
      expect(written("grid.csv").trim().split("\n")).toHaveLength(1 + 9);
      await command("survey - -o survey.png --axes.0.field distance --axes.0.values 1,2", SNR);
      expect(written("survey.png").slice(0, 4)).toBe(STARTS.png);
    });

    test("Python has a grid, a survey, and both plugins in a forking pool", async () => {
      await user.sh(`${cap} python -c "$1" "$2" > analysis.json`, ANALYSIS, JSON.stringify([SNR, square(3)]));
      const { file, alone, forked, snrs, mismatch } = JSON.parse(written("analysis.json").trim().split("\n").at(-1));
      expect(file).toContain("site-packages");
      expect(forked).toEqual(alone);
      expect(new Set(alone.flat().filter((peak) => peak > 0)).size).toBe(8);
      const { network_snr } = library.snr(SNR);
      expect(snrs.map((snr) => snr / network_snr)).toEqual([expect.closeTo(1, 9), expect.closeTo(0.5, 9)]);
      expect(mismatch).toEqual([3, 3]);
    });

    test("the service has the explorer, the manual, the API reference and a store of jobs", async () => {
      const env = { ...user.env, PORT: "0", DATA_DIR: folder() };
      const api = await listening(run("sh", ["-c", `${cap} exec fmode-flyby serve`], env, { cwd: user.cwd }));
      const scriptsAndStyles = (await (await api.call("/")).text()).match(/explorer\/[\w-]+\.(js|css)/g);
      expect(scriptsAndStyles).toContain("explorer/main.js");
      const pages = ["manual/", "manual/docs/images/waveform.png", "docs", "docs/static/swagger-ui-bundle.js"];
      for (const path of [...scriptsAndStyles, ...pages]) {
        expect([path, (await api.call(`/${path}`)).status]).toEqual([path, 200]);
      }
      const xml = { method: "POST", body: tableFixture("noise-ligolw.xml") };
      expect((await fetch(`${api.url}/v1/noise-curves/parse?kind=psd`, xml)).status).toBe(200);
      const { id } = await api.json(GRIDS, { body: square(3) });
      expect((await api.json(`${GRIDS}/${id}?wait=100`)).status).toBe("completed");
      expect(await api.stop()).toBe(0);
    });
  });
});

test("from a git URL, the README's example runs", { timeout: BUILD_TIME }, async () => {
  const { sh } = userWithNoNode();
  await sh('pip install -q "$1"', gitUrl(folder()));
  const [, example] = /^```python\n(.*?)^```/ms.exec(readFileSync("README.md", "utf8"));
  expect(await sh('python -c "$1"', example)).toMatch(/\d/);
  expect(await sh("fmode-flyby --version")).toBe(`${VERSION}\n`);
});
