// Installs what is missing, and compiles and bundles what has changed.
// It runs before any of that is there, so it is plain JavaScript with no dependency.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { join, sep } from "node:path";

const SOURCE_FOLDERS = ["src", "routes", "jobs", "openapi", "bench", "docs"];
const KERNEL_SETTINGS = "src/kernels/asconfig.json";
/** What `dist` holds beside the compiled form of those folders. Python's builds put their packages there too. */
const OTHER_OUTPUT = /^(kernels\.wasm|bundle|.+\.(whl|tar\.gz)|\.tsbuildinfo|\.\w+-inputs)$/;

const modified = (path) => fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const pathsIn = (folder) =>
  fs.existsSync(folder) ? fs.readdirSync(folder, { recursive: true }).map((path) => join(folder, path)) : [];

/** Standard output stays empty, since `npm pack` and `npm start` have their own to print there. */
function run(activity, command, args, options) {
  if (process.env.npm_config_loglevel !== "silent") process.stderr.write(`fmode-flyby: ${activity}…\n`);
  const { status } = spawnSync(command, args, { stdio: ["ignore", 2, 2], ...options });
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs a compiler, unless its output is there and its inputs are those of its last success. */
function compile(name, { activity, inputs, output, args }) {
  const stamp = `dist/.${name}-inputs`;
  const listing = [...inputs, "package-lock.json"].map((path) => `${path} ${modified(path)}`).join("\n");
  const digest = createHash("sha256").update(listing).digest("hex");
  if (fs.existsSync(output) && fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === digest) return;
  fs.rmSync(stamp, { force: true });
  run(activity, process.execPath, args);
  fs.writeFileSync(stamp, digest);
}

/** The compiler leaves the output of a source that has been moved or deleted. */
function removeStaleOutput() {
  for (const path of pathsIn("dist")) {
    const parts = path.split(sep).slice(1);
    const source = join(...parts).replace(/\.(js|d\.ts)$/, ".ts");
    const isCurrent = SOURCE_FOLDERS.includes(parts[0]) ? fs.existsSync(source) : OTHER_OUTPUT.test(parts[0]);
    if (!isCurrent) fs.rmSync(path, { recursive: true, force: true });
  }
}

/**
 * Under `npm install -g GIT_URL`, npm prepares a temporary clone with an inner `npm install` that inherits the -g. That
 * turns the package's global folder into a link to the clone, which npm then deletes. So the folder is put back.
 * Because package.json has `bundleDependencies`, npm waits for the package before it unpacks any dependency there.
 */
function undoLinkToTemporaryClone() {
  const { _PACOTE_NO_PREPARE_: isGitInstall, npm_config_global_prefix: prefix = "" } = process.env;
  const folder = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules/fmode-flyby");
  if (!isGitInstall || !fs.existsSync(folder) || fs.realpathSync(folder) !== fs.realpathSync(".")) return;
  fs.unlinkSync(folder);
  fs.mkdirSync(folder);
}

undoLinkToTemporaryClone();

if (
  !fs.existsSync("node_modules/typescript") ||
  modified("node_modules/.package-lock.json") < modified("package-lock.json")
) {
  // Under `npm install -g .` this would otherwise inherit the -g, and under `npm pack --dry-run` install nothing.
  const args = "ci --include=dev --ignore-scripts --global=false --dry-run=false --prefix .";
  const activity = "installing the dependencies, which can take a minute";
  // The npm that started this script may not be on the PATH, as in the build of a wheel.
  const npm = process.env.npm_execpath;
  if (npm?.endsWith("npm-cli.js")) run(activity, process.execPath, [npm, ...args.split(" ")]);
  else run(activity, `npm ${args}`, [], { shell: true });
}

const sources = SOURCE_FOLDERS.flatMap(pathsIn).filter((path) => path.endsWith(".ts"));
const isKernel = (path) => path.split(sep).includes("kernels");

removeStaleOutput();
compile("kernels", {
  activity: "compiling the WebAssembly kernels",
  inputs: [...sources.filter(isKernel), KERNEL_SETTINGS],
  output: "dist/kernels.wasm",
  args: ["node_modules/assemblyscript/bin/asc.js", "src/kernels/index.ts", "--config", KERNEL_SETTINGS],
});
compile("typescript", {
  activity: "compiling the TypeScript",
  // A kernel's constants can be imported by TypeScript too.
  inputs: [...sources, "tsconfig.json"],
  output: "dist/src/cli/main.js",
  args: ["node_modules/typescript/bin/tsc"],
});
compile("bundle", {
  activity: "bundling the command",
  inputs: [...sources.filter((path) => !/^(bench|docs)\b/.test(path)), "tsconfig.json"],
  output: "dist/bundle/main.js",
  args: ["dist/src/cli/bundle.js"],
});
