// A job on this machine's cores, with no queue.
import type { Output } from "../../openapi/schemas/formats.js";
import { rowCount, unpackChunk } from "../chunks/packing.js";
import { addChunks, emptyTable } from "../chunks/table.js";
import type { Warning } from "../common/warning.js";
import { JOB_KINDS, type KindName } from "../tasks/job-kinds.js";
import { chunkTask, isText, resultOf, textBlocks } from "../tasks/job-work.js";
import type { Context } from "../tasks/operation.js";
import { Threads } from "../tasks/threads.js";

const BAR_WIDTH = 30;

/** A terminal gets one line that is drawn anew. A log gets a line at each further tenth of the work. */
function progressBar(total: number, itemName: string): (done: number) => void {
  let lastTenth = -1;
  return (done) => {
    const line = `[${"#".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, ".")}] ${done}/${total} ${itemName}`;
    const tenth = Math.floor((10 * done) / total);
    if (process.stderr.isTTY) process.stderr.write(`\r${line}${done === total ? "\n" : ""}`);
    else if (tenth > lastTenth) process.stderr.write(`${line}\n`);
    lastTenth = tenth;
  };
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
  const showProgress = progressBar(items, itemName);
  let [next, done] = [0, 0];
  async function takeChunks(): Promise<void> {
    while (next < count) {
      const index = next++;
      const task = chunkTask({ kind, spec, limits: context.limits }, { index, count, input: chunkInputs?.[index] });
      const { body } = await threads.run(task);
      addChunks(table, [unpackChunk(body)]);
      showProgress((done += rowCount(body)));
    }
  }
  showProgress(0);
  await Promise.all(Array.from({ length: threadCount }, takeChunks)).finally(() => threads.close());
  const result = resultOf(kind, spec, table);
  const { format } = output;
  const pieces = isText(format) ? textBlocks(kind, result, format) : [(await encodeFile(result, output)).body];
  return { warnings: result.warnings, pieces };
}
