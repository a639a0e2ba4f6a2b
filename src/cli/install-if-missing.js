// Runs before anything is installed or compiled, so it is plain JavaScript with no dependency.
import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const installed = modified("node_modules/typescript") > 0;
if (!installed || modified("node_modules/.package-lock.json") < modified("package-lock.json")) {
  process.exit(spawnSync("npm ci --include=dev --ignore-scripts", { stdio: "inherit", shell: true }).status ?? 1);
}
