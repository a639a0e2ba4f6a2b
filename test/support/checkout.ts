import { execFileSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";

/** Fills a folder with the files that git tracks or would, as they stand, with nothing installed or built. */
export function cleanCopy(folder) {
  const files = execFileSync("git", ["ls-files", "--cached", "--others", "--exclude-standard"], { encoding: "utf8" });
  for (const file of files.trim().split("\n").filter(existsSync)) cpSync(file, join(folder, file));
  return folder;
}

/** The same files as a repository, by the URL that npm and pip take. */
export function gitUrl(folder) {
  const commit = "git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm test";
  execFileSync("sh", ["-c", commit], { cwd: cleanCopy(folder) });
  return `git+file://${folder}`;
}
