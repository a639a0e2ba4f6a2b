// Installs what is missing and compiles what has changed. It runs before either, so it is plain JavaScript with no dependency.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const KERNELS = "src/kernels";
const SOURCE_FOLDERS = ["src", "routes", "jobs", "openapi", "bench", "docs"];

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, args, options) {
  const { status } = spawnSync(command, args, { stdio: "inherit", ...options });
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs a compiler, unless its output is there and its inputs are those of its last success. */
function compile(name, inputs, output, args) {
  const stamp = `dist/.${name}-inputs`;
  const listing = [...inputs, "package-lock.json"].map((path) => `${path} ${modified(path)}`).join("\n");
  const digest = createHash("sha256").update(listing).digest("hex");
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  run(process.execPath, args);
  writeFileSync(stamp, digest);
}

if (
  !existsSync("node_modules/typescript") ||
  modified("node_modules/.package-lock.json") < modified("package-lock.json")
) {
  // Under `npm install -g .` this would otherwise inherit the -g.
  run("npm ci --include=dev --ignore-scripts --global=false --prefix .", [], { shell: true });
}

const sources = SOURCE_FOLDERS.filter(existsSync)
  .flatMap((folder) => readdirSync(folder, { recursive: true }).map((path) => join(folder, path)))
  .filter((path) => path.endsWith(".ts"));
const isKernel = (path) => path.split(/[\\/]/).includes("kernels");

const config = `${KERNELS}/asconfig.json`;
const asc = ["node_modules/assemblyscript/bin/asc.js", `${KERNELS}/index.ts`, "--config", config];
compile("kernels", [...sources.filter(isKernel), config], "dist/kernels.wasm", asc);
// A kernel's constants can be imported by TypeScript too.
compile("typescript", [...sources, "tsconfig.json"], "dist/src/cli/main.js", ["node_modules/typescript/bin/tsc"]);
