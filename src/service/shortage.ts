// Failures that are no fault of the request or of the code: the system has refused memory, a file or a thread.
import { InputError } from "../common/input-error.js";
import { HttpError } from "./http-error.js";
import { MEMORY_CAP } from "./memory-cap.js";

/** V8 gives these errors no code. The last is that of a kernel's workspace. */
const NO_MEMORY = /allocation failed|could not allocate memory|out of memory|WebAssembly memory, which the system/i;
const MEMORY_CODES = ["ENOMEM", "ERR_MEMORY_ALLOCATION_FAILED", "ERR_WORKER_OUT_OF_MEMORY"];
const THREAD_CODES = ["EMFILE", "ENFILE", "EAGAIN", "ERR_WORKER_INIT_FAILED"];
/** Node takes a package.json that it cannot open for a missing one, and the import then fails in one of these ways. */
const UNREAD_PACKAGE = /MODULE_NOT_FOUND|ERR_PACKAGE_|Cannot use import statement|Named export .* not found/;

const CAP =
  MEMORY_CAP === Infinity
    ? ""
    : ` Its virtual memory is capped at ${MEMORY_CAP / 1024} kB (\`ulimit -v\`): raise that cap. If many requests run at once, lower POOL_THREADS and WORKER_THREADS.`;

export const outOfMemory = (): HttpError =>
  new HttpError("out_of_memory", `The process was refused memory.${CAP} A smaller request may still work.`);

export const threadUnavailable = (cause: string): HttpError =>
  new HttpError(
    "thread_unavailable",
    `A thread could not start or go on (${cause}). The process may be at its limit of open files (\`ulimit -n\`) or of threads (\`ulimit -u\`).${CAP} Try again.`,
  );

/** The refusal that names the limit behind `error`, if a shortage caused it. */
export function asShortage(error: unknown): HttpError | undefined {
  if (error instanceof InputError || error instanceof HttpError) return undefined;
  const { code = "", message = "" } = Object(error) as { code?: string; message?: string };
  if (MEMORY_CODES.includes(code) || (error instanceof RangeError && NO_MEMORY.test(message))) return outOfMemory();
  const cause = THREAD_CODES.includes(code) ? code : UNREAD_PACKAGE.exec(`${code} ${message}`)?.[0];
  // The log shows the cause in full, in case a package really is missing.
  return cause === undefined ? undefined : Object.assign(threadUnavailable(cause), { cause: error });
}
