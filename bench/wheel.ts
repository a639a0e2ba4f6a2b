// This checkout as `pip install .` installs it, with its bundle and the Node from PyPI.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
const PRINT_PACKAGE_FOLDER = ["-c", "import sysconfig; print(sysconfig.get_path('purelib'))"];

const packageFolderOf = (python: string): string =>
  execFileSync(python, PRINT_PACKAGE_FOLDER, { encoding: "utf8" }).trim();

/** Makes a virtual environment that can also import PYTHON's packages, such as bilby. Returns its folder of commands. */
export function makeEnvironment(folder: string): string {
  execFileSync(PYTHON, ["-m", "venv", folder]);
  const bin = join(folder, "bin");
  writeFileSync(join(packageFolderOf(join(bin, "python")), "borrowed.pth"), packageFolderOf(PYTHON));
  return bin;
}

let installed: string | undefined;

/** The folder with `python` and `fmode-flyby` of such an install. It is made once, and removed when the process ends. */
export function wheelInstall(): string {
  if (installed) return installed;
  const folder = mkdtempSync(join(tmpdir(), "fmode-flyby-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  const bin = makeEnvironment(folder);
  execFileSync(join(bin, "pip"), ["install", "--quiet", "--disable-pip-version-check", "."]);
  return (installed = bin);
}
