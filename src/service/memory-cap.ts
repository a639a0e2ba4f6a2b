// Batch systems cap a process's virtual memory (`ulimit -v`). By default V8 reserves 10 GB of addresses for each
// WebAssembly memory, however small, so under such a cap Node must be started with a flag that stops this.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";

/** With it the kernels check each address themselves. That is slower, so it is used only under a cap. */
const FLAG = "--disable-wasm-trap-handler";
/** glibc reserves 64 MB for each arena, and by default makes up to eight for each core. */
const MALLOC_ARENA_MAX = "4";
/** It marks a relaunched process that has a launcher to end with. */
const LAUNCHED = "FMODE_FLYBY_RELAUNCHED";

/** Only Linux has these files, and only Linux enforces the cap. */
function readNumber(file: string, pattern: RegExp): number | undefined {
  try {
    const found = pattern.exec(readFileSync(`/proc/self/${file}`, "utf8"));
    return found ? Number(found[1]) : undefined;
  } catch {
    return undefined;
  }
}

/** The cap on virtual memory in bytes, or Infinity. */
export const MEMORY_CAP = readNumber("limits", /^Max address space +(\d+)/m) ?? Infinity;

const WASM_PAGE_BYTES = 2 ** 16;
/**
 * Even with the flag, each memory of a library reserves all that it could grow to, 2 or 4 GB. So none may take more
 * than a sixteenth of the cap, within 512 MiB and the 2 GiB that the kernels can address.
 */
const LARGEST_WASM_MEMORY = 2 ** Math.min(31, Math.max(29, Math.round(Math.log2(MEMORY_CAP / 16))));

/** The bytes of virtual memory that the process can still reserve. */
export const roomUnderCap = (): number =>
  MEMORY_CAP === Infinity ? Infinity : MEMORY_CAP - 1024 * (readNumber("status", /^VmSize:\s+(\d+)/m) ?? 0);

/**
 * Under a cap, runs this same command again with the flag.
 *
 * @returns true once that command has ended, with its exit status made ours; false if the caller should do the work
 */
export async function relaunchUnderMemoryCap(): Promise<boolean> {
  const { env, execPath, execArgv, argv } = process;
  if (env[LAUNCHED] && process.channel) {
    // The launcher cannot pass on a SIGKILL, but its channel closes.
    process.once("disconnect", () => process.kill(process.pid, "SIGKILL")).channel?.unref();
  }
  if (MEMORY_CAP === Infinity) return false;
  (await import("node:v8")).setFlagsFromString(`--wasm-max-mem-pages=${LARGEST_WASM_MEMORY / WASM_PAGE_BYTES}`);
  const hasFlag = execArgv.includes(FLAG) || env.NODE_OPTIONS?.includes(FLAG);
  if (hasFlag || !process.allowedNodeEnvironmentFlags.has(FLAG)) return false;

  const args = [...execArgv, ...argv.slice(1)];
  // In NODE_OPTIONS the flag also reaches the process that creates the embedded database.
  const flagged = { MALLOC_ARENA_MAX, ...env, NODE_OPTIONS: `${env.NODE_OPTIONS ?? ""} ${FLAG}` };
  // From Node 22.15 a process can replace itself, and this call does not return.
  (process as { execve?(file: string, args: string[], env: object): never }).execve?.(
    execPath,
    [execPath, ...args],
    flagged,
  );
  const child = spawn(execPath, args, { env: { ...flagged, [LAUNCHED]: "1" }, stdio: [0, 1, 2, "ipc"] });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  const [status, signal] = await once(child, "exit");
  if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  process.exitCode = status ?? 1;
  return true;
}
