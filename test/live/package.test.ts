import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { VERSION } from "../../src/common/version.js";
import { PAPER } from "../support/app.js";
import { cleanCopy, gitUrl } from "../support/checkout.js";
import { GRIDS, square } from "../support/grids.js";
import { useProcesses } from "../support/processes.js";

const { run, succeed, folder, listening } = useProcesses();

const USER_PROGRAM = `
import { waveform, type WaveformRequest } from "fmode-flyby";
import { createClient } from "fmode-flyby/client";

const request: WaveformRequest = ${JSON.stringify({ ...PAPER, duration: 0.02 })};
const client = createClient(process.argv[2], "key");
const { data } = await client.POST("/v1/waveforms", { body: request });
// @ts-expect-error The types know the presets.
const { error } = await client.POST("/v1/stars/resolve", { body: { preset: "none" } });
const local: Float64Array = waveform(request).plus;
console.log(data?.plus[200] === local[200] && local[200] !== 0, error?.field);
`;

const SOURCES = {
  async "npm pack"() {
    const cwd = cleanCopy(folder());
    return join(cwd, (await succeed("npm", ["pack", "--silent"], { cwd })).match(/\S+\.tgz/)[0]);
  },
  "a git URL": () => gitUrl(folder()),
};

test.each(Object.keys(SOURCES))(
  "installed from %s, it serves, and its exports are typed",
  { timeout: 600_000 },
  async (kind) => {
    const cwd = folder();
    writeFileSync(join(cwd, "package.json"), '{"type": "module"}');
    await succeed("npm", ["install", await SOURCES[kind]()], { cwd });
    const api = await listening(
      run("node_modules/.bin/fmode-flyby", ["serve"], { PORT: "0", API_KEYS: "key" }, { cwd }),
    );
    const headers = { authorization: "Bearer key" };
    const { id } = await api.json(GRIDS, { body: square(5), headers });
    expect((await api.json(`${GRIDS}/${id}?wait=100`, { headers })).status).toBe("completed");
    for (const path of [
      "/",
      "/explorer/main.js",
      "/manual/",
      "/docs/static/swagger-ui.css",
      `${GRIDS}/${id}/result?format=png`,
    ]) {
      expect([path, (await api.call(path, { headers })).status]).toEqual([path, 200]);
    }
    expect((await api.call("/v1/waveforms?format=hdf5", { body: PAPER, headers })).status).toBe(200);

    writeFileSync(join(cwd, "user.ts"), USER_PROGRAM);
    const options = [
      "--strict",
      "--skipLibCheck",
      "--module",
      "nodenext",
      "--types",
      "node",
      "--typeRoots",
      resolve("node_modules/@types"),
    ];
    await succeed(resolve("node_modules/.bin/tsc"), [...options, "user.ts"], { cwd });
    expect(await succeed("node", ["user.js", api.url], { cwd })).toBe("true preset\n");
    expect(await api.stop()).toBe(0);
  },
);

test.each([
  ["a fresh clone", () => cleanCopy(folder())],
  ["a git URL", () => gitUrl(folder())],
])("npm install -g of %s gives the command", { timeout: 600_000 }, async (_, source) => {
  const [prefix, cwd] = [folder(), folder()];
  await succeed("npm", ["install", "-g", source()], { cwd, env: { npm_config_prefix: prefix } });
  const command = join(prefix, "bin/fmode-flyby");
  expect(await succeed(command, ["--version"])).toBe(`${VERSION}\n`);
  // A PNG needs packages that are not in the bundle.
  writeFileSync(join(cwd, "source.json"), JSON.stringify(PAPER));
  await succeed(command, ["waveform", "source.json", "-o", "waveform.png"], { cwd });
  expect(readFileSync(join(cwd, "waveform.png"), "latin1").slice(1, 4)).toBe("PNG");
});
