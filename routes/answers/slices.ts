import { setImmediate } from "node:timers/promises";

/** A write on a fast link returns only when it is done: 64 MiB would hold the event loop for a tenth of a second. */
export const SLICE_BYTES = 2 ** 20;

/** The parts of an answer, with the long ones cut up and a turn of the event loop between their slices. */
export async function* inSlices(...parts: (string | Uint8Array)[]): AsyncGenerator<string | Uint8Array> {
  for (const part of parts) {
    for (let from = 0; from < part.length; from += SLICE_BYTES) {
      if (from > 0) await setImmediate();
      yield typeof part === "string" ? part.slice(from, from + SLICE_BYTES) : part.subarray(from, from + SLICE_BYTES);
    }
  }
}
