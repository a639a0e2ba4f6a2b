// Loads the WebAssembly kernels of ./kernels, and lends arrays in their memory for the length of one call.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { checkTimeLimit } from "./time-limit.js";

const PAGE_BYTES = 2 ** 16;
/** Each thread keeps one memory of this size. Only the pages that it has written to are resident. */
const KEPT_BYTES = 48 * 2 ** 20;
/** The largest memory. Its addresses still fit the signed integers that the kernels take. */
const MOST_BYTES = 2 ** 31;
/** More than the kernels' own tables take. */
const TABLE_BYTES = 4 * 2 ** 20;
const CACHE_LINE_BYTES = 64;
/** Between arrays. Without it, those whose lengths are powers of two would compete for the same lines of the cache. */
const SPACING_BYTES = 17 * CACHE_LINE_BYTES;

const compiled = new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve("#kernels")));

/** The kernels with a memory of their own. It never grows, since that would empty every array that is on loan. */
interface Workspace {
  readonly kernels: unknown;
  readonly buffer: ArrayBuffer;
  /** The address above all arrays on loan. */
  top: number;
}

const wholeLines = (bytes: number): number => Math.ceil(bytes / CACHE_LINE_BYTES) * CACHE_LINE_BYTES;
const footprint = (length: number): number => wholeLines(8 * length) + SPACING_BYTES;

function allocate(bytes: number): WebAssembly.Memory {
  const need = `This work needs ${bytes / 2 ** 20} MiB of WebAssembly memory`;
  if (bytes > MOST_BYTES)
    throw new RangeError(`${need}, and the limit is ${MOST_BYTES / 2 ** 20} MiB. Ask for fewer samples.`);
  const pages = Math.ceil(bytes / PAGE_BYTES);
  try {
    return new WebAssembly.Memory({ initial: pages, maximum: pages });
  } catch (cause) {
    const advice =
      "Under a cap on virtual memory (`ulimit -v`), start Node with --disable-wasm-trap-handler, or raise the cap.";
    throw new RangeError(`${need}, which the system refused. ${advice}`, { cause });
  }
}

function createWorkspace(bytes: number): Workspace {
  const memory = allocate(bytes);
  const kernels = new WebAssembly.Instance(compiled, { env: { memory } }).exports as { firstFreeAddress(): number };
  return { kernels, buffer: memory.buffer, top: wholeLines(kernels.firstFreeAddress()) };
}

// The only state is the memories themselves. No call reads what an earlier one left in the arrays.
let kept: Workspace | undefined;
/** WebAssembly memory cannot shrink, so larger work has memories that the garbage collector may take back whole. */
let oversized: WeakRef<Workspace>[] = [];

function workspaceFor(bytes: number): Workspace {
  const fits = ({ top, buffer }: Workspace): boolean => top + bytes <= buffer.byteLength;
  kept ??= createWorkspace(KEPT_BYTES);
  if (fits(kept)) return kept;
  oversized = oversized.filter((reference) => reference.deref());
  const found = oversized.map((reference) => reference.deref()).find((workspace) => workspace && fits(workspace));
  if (found) return found;
  // Doubling keeps a run of ever larger requests from making a memory for each.
  const fresh = createWorkspace(2 ** Math.ceil(Math.log2(TABLE_BYTES + bytes)));
  oversized.push(new WeakRef(fresh));
  return fresh;
}

/**
 * Calls `work` with the kernels, and with an array of each length in their memory. A kernel takes an array as its
 * `byteOffset`. The arrays hold arbitrary numbers, and must not outlive the call: copy results out. A kernel may run
 * up to 1 kB past the end of an array, so a vector loop needs no scalar tail.
 *
 * Calls may nest, but an inner call can get another memory: give its kernels only its own arrays.
 * `Kernels` is the caller's declaration of the exports of src/kernels/index.ts that it uses.
 */
export function withArrays<Kernels, Result>(
  lengths: readonly number[],
  work: (kernels: Kernels, arrays: Float64Array[]) => Result,
): Result {
  checkTimeLimit();
  const workspace = workspaceFor(lengths.reduce((bytes, length) => bytes + footprint(length), 0));
  const { top } = workspace;
  try {
    const arrays = lengths.map((length) => {
      const array = new Float64Array(workspace.buffer, workspace.top, length);
      workspace.top += footprint(length);
      return array;
    });
    return work(workspace.kernels as Kernels, arrays);
  } finally {
    workspace.top = top;
  }
}
