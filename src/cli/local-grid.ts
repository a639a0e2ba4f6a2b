// A grid on this machine's cores, with no queue.
import { chunkCount, chunkSize } from "../grids/chunks.js";
import { cellCount, type Grid } from "../grids/grid.js";
import type { Context } from "../tasks/operation.js";
import { Threads } from "../tasks/threads.js";

const BAR_WIDTH = 30;

function drawBar(done: number, total: number): void {
  const bar = "#".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, ".");
  process.stderr.write(`\r[${bar}] ${done}/${total} cells${done === total ? "\n" : ""}`);
}

/** The JSON of each chunk, in order. */
export async function computeChunks(grid: Grid, threadCount: number, context: Context): Promise<string[]> {
  const { limits } = context;
  const count = chunkCount(grid, limits);
  const threads = new Threads(threadCount, 0, context);
  const chunks: string[] = [];
  let [next, done] = [0, 0];
  async function takeChunks(): Promise<void> {
    while (next < count) {
      const chunk = { index: next++, count };
      const { body } = await threads.run({
        name: "gridChunk",
        input: { grid, chunk, limits },
        output: { format: "json" },
      });
      chunks[chunk.index] = new TextDecoder().decode(body);
      drawBar((done += chunkSize(grid, chunk)), cellCount(grid));
    }
  }
  drawBar(0, cellCount(grid));
  await Promise.all(Array.from({ length: threadCount }, takeChunks)).finally(() => threads.close());
  return chunks;
}
