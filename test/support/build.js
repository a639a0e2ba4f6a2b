import { execFileSync } from "node:child_process";

/** Vitest calls this before any test, however it was started, so `dist` is never older than the source. */
export default function build() {
  execFileSync(process.execPath, ["src/cli/build.js"], { stdio: "inherit" });
}
