// Loads the WebAssembly kernels of ./kernels, and lends arrays in their memory for the length of one call.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { checkTimeLimit } from "./time-limit.js";

const PAGE_BYTES = 2 ** 16;
/** Each thread keeps one memory of this size. Only the pages that it has written to are resident. */
const KEPT_BYTES = 48 * 2 ** 20;
/** No memory is larger, so that its addresses fit the signed integers that the kernels take. */
const MOST_BYTES = 2 ** 31;
/** The kernels' own tables take less than this. */
const TABLE_BYTES = 4 * 2 ** 20;
const CACHE_LINE_BYTES = 64;
/** Arrays lie this far apart. Otherwise those whose lengths are powers of two would compete for lines of the cache. */
const SPACING_BYTES = 17 * CACHE_LINE_BYTES;

const compiled = new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve("#kernels")));

/** The kernels with a memory of their own. It never grows, since that would empty every array that is on loan. */
interface Workspace {
  readonly kernels: unknown;
  readonly buffer: ArrayBuffer;
  /** Every array on loan lies below this address. */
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

/** A kernel writes this many samples at a time. They fit in the first-level cache. */
export const CHUNK_LENGTH = 2048;

/**
 * Lets a kernel add to the samples of `out` from `first` to before `end`, one chunk at a time. `add` gets the range of
 * a chunk and the address of its first sample. Unless `out` is itself in the kernels' memory, the samples pass through
 * `chunk`, an array of CHUNK_LENGTH on loan. With `overwrite` they start from zero.
 */
export function updateInChunks(
  out: Float64Array,
  first: number,
  end: number,
  chunk: Float64Array,
  overwrite: boolean,
  add: (from: number, to: number, address: number) => void,
): void {
  const isOnLoan = out.buffer === chunk.buffer;
  for (let from = first; from < end; from += CHUNK_LENGTH) {
    const to = Math.min(end, from + CHUNK_LENGTH);
    if (isOnLoan) {
      if (overwrite) out.fill(0, from, to);
      add(from, to, out.byteOffset + from * out.BYTES_PER_ELEMENT);
    } else {
      if (overwrite) chunk.fill(0, 0, to - from);
      else chunk.set(out.subarray(from, to));
      add(from, to, chunk.byteOffset);
      out.set(to - from < CHUNK_LENGTH ? chunk.subarray(0, to - from) : chunk, from);
    }
  }
}
