// A job on this machine's cores, with no queue.
import type { Output } from "../../openapi/schemas/formats.js";
import { rowCount, unpackChunk } from "../chunks/packing.js";
import { addChunk, emptyTable } from "../chunks/table.js";
import type { Warning } from "../common/warning.js";
import { JOB_KINDS, type KindName } from "../tasks/job-kinds.js";
import { isText, resultOf, textBlocks } from "../tasks/job-work.js";
import type { Context } from "../tasks/operation.js";
import { Threads } from "../tasks/threads.js";

const BAR_WIDTH = 30;

function drawBar(done: number, total: number, itemName: string): void {
  const bar = "#".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, ".");
  process.stderr.write(`\r[${bar}] ${done}/${total} ${itemName}${done === total ? "\n" : ""}`);
}

/**
 * Computes a job, with a progress bar on standard error, and gives its result's bytes in pieces.
 * @param request has passed the kind's schema
 */
export async function runJob(
  kind: KindName,
  request: unknown,
  output: Output,
  context: Context,
  threadCount: number,
): Promise<{ warnings: Warning[]; pieces: Iterable<Uint8Array> }> {
  const { plan, rowWidth, itemName, encodeFile } = JOB_KINDS[kind];
  const { spec, items, chunks: count, chunkInputs } = plan(request as never, context);
  const table = emptyTable(items, rowWidth(spec));
  const threads = new Threads(threadCount, context);
  let [next, done] = [0, 0];
  async function takeChunks(): Promise<void> {
    while (next < count) {
      const index = next++;
      const chunk = { index, count, input: chunkInputs?.[index] };
      const input = { kind, spec, chunk, limits: context.limits };
      const { body } = await threads.run({ name: "jobChunk", input, output: { format: "binary" } });
      addChunk(table, unpackChunk(body));
      drawBar((done += rowCount(body)), items, itemName);
    }
  }
  drawBar(0, items, itemName);
  await Promise.all(Array.from({ length: threadCount }, takeChunks)).finally(() => threads.close());
  const result = resultOf(kind, spec, table);
  const { format } = output;
  const pieces = isText(format) ? textBlocks(kind, result, format) : [(await encodeFile(result, output)).body];
  return { warnings: result.warnings, pieces };
}
