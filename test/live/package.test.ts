import { cpSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { VERSION } from "../../src/common/version.js";
import { PAPER } from "../support/app.js";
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

/** The files that git tracks or would, as they stand, with nothing installed or built. */
async function cleanCopy() {
  const copy = folder();
  const files = await succeed("git", ["ls-files", "--cached", "--others", "--exclude-standard"]);
  for (const file of files.trim().split("\n")) cpSync(file, join(copy, file));
  return copy;
}

const SOURCES = {
  async "npm pack"() {
    const cwd = await cleanCopy();
    return join(cwd, (await succeed("npm", ["pack", "--silent"], { cwd })).match(/\S+\.tgz/)[0]);
  },
  async "a git URL"() {
    const cwd = await cleanCopy();
    await succeed(
      "sh",
      ["-c", "git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm test"],
      { cwd },
    );
    return `git+file://${cwd}`;
  },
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
    for (const path of ["/", "/explorer/main.js", `${GRIDS}/${id}/result?format=png`]) {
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

test("npm install -g . in a fresh clone gives the command", { timeout: 600_000 }, async () => {
  const prefix = folder();
  await succeed("npm", ["install", "-g", "."], { cwd: await cleanCopy(), env: { npm_config_prefix: prefix } });
  expect(await succeed(join(prefix, "bin/fmode-flyby"), ["--version"])).toBe(`${VERSION}\n`);
});
