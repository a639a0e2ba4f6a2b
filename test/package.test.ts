import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import semver from "semver";
import { expect, test } from "vitest";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const locked = Object.entries(JSON.parse(readFileSync("package-lock.json", "utf8")).packages);

test("every locked package runs on each Node that `engines` names", () => {
  const lowestVersions = manifest.engines.node.split("||").map((range) => semver.minVersion(range));
  const misfits = locked.filter(([, { engines }]) =>
    lowestVersions.some((version) => !semver.satisfies(version, engines?.node ?? "*")),
  );
  expect(misfits.map(([path]) => path)).toEqual([]);
});

test("BullMQ has an exact version, since both backends rely on its internals", () => {
  expect(semver.valid(manifest.dependencies.bullmq)).not.toBeNull();
});

test("the lock file names no registry", () => {
  expect(locked.filter(([, { resolved }]) => resolved).map(([path]) => path)).toEqual([]);
});

test("a build removes the output of sources that are gone", () => {
  const stale = ["dist/src/moved/away.js", "dist/src/service/cli.js", "dist/src/service/cli.d.ts", "dist/.built"];
  mkdirSync("dist/src/moved", { recursive: true });
  for (const path of stale) writeFileSync(path, "");
  execFileSync(process.execPath, ["src/cli/build.js"]);
  expect([...stale, "dist/src/moved", "dist/src/index.js"].filter(existsSync)).toEqual(["dist/src/index.js"]);
});

test("a test's import of a source file is the compiled module that threads run", async () => {
  const [source, compiled] = [
    await import("../src/common/input-error.js"),
    await import("../dist/src/common/input-error.js"),
  ];
  expect(source.InputError).toBe(compiled.InputError);
});
