import { setMaxListeners } from "node:events";
import { setTimeout } from "node:timers/promises";
import { UnrecoverableError, WaitingError, Worker, type Job } from "bullmq";
import { LRUCache } from "lru-cache";
import { limitsOf, type Limits } from "../src/common/limits.js";
import { chunkSize } from "../src/grids/chunks.js";
import type { Grid } from "../src/grids/grid.js";
import type { Config } from "../src/service/config.js";
import { withDeadline } from "../src/service/deadline.js";
import type { Log } from "../src/service/log.js";
import { Threads } from "../src/tasks/threads.js";
import type { Backend } from "./backend.js";
import { cancellationOf, fromSpec, WORK_QUEUE, type ChunkData, type ChunkValue, type Ending } from "./records.js";
import type { JobStore, Root } from "./store.js";

/** The chunks of a killed worker are taken over within the lock's time and two checks: 16 s. */
const RECOVERY = {
  lockDuration: 10_000,
  stalledInterval: 3000,
  maxStalledCount: 10,
  runRetryDelay: 500,
  drainDelay: 1,
};
/** Grids yield to the threads of requests too. */
const NICENESS = 19;
const CANCEL_CHECK_MS = 500;
const SWEEP_EVERY_MS = 60_000;
const HAND_BACK_MS = 3000;
const GRID_CACHE_BYTES = 32 * 2 ** 20;

/**
 * A submission that was overtaken by its own repeat adds the finished chunks again, and their new values replace the
 * stored ones. So the chunks of a completed job are still wanted.
 */
const isWanted = (root?: Root): root is Root =>
  root?.returnvalue?.status === "completed" ||
  (!!root && !cancellationOf(root) && !root.deferredFailure && !root.finishedOn);

/** Takes chunks from the queue and computes them in threads, so that its event loop is free to renew their locks. */
export class GridWorker {
  private readonly worker: Worker;
  private readonly limits: Limits;
  private readonly threads: Threads;
  private readonly grids = new LRUCache<string, Grid>({ maxSize: GRID_CACHE_BYTES });
  private readonly stopping = new AbortController();

  constructor(
    { workerConnection, factory }: Backend,
    private readonly store: JobStore,
    config: Config,
    private readonly log: Log,
    private readonly onCells: (count: number) => void,
  ) {
    const { WORKER_THREADS, JOB_RETENTION_SECONDS } = config;
    this.limits = limitsOf(config);
    setMaxListeners(WORKER_THREADS + 1, this.stopping.signal);
    this.threads = new Threads(WORKER_THREADS, NICENESS, { limits: this.limits, catalogue: new Map() });
    const options = { connection: workerConnection, concurrency: WORKER_THREADS, ...RECOVERY };
    this.worker = new Worker(WORK_QUEUE, (job, token) => this.process(job, token), options, factory);
    this.worker.on("error", (error) => log.debug({ cause: error.message }, "worker error"));
    this.worker.on("failed", (job, err) => log.error({ job: job?.id, err }, "An attempt at a job failed."));
    log.info({ threads: WORKER_THREADS }, "Worker started.");
    void this.sweepUntilStopped(1000 * JOB_RETENTION_SECONDS);
  }

  /** Hands the chunks in work back to the queue. If the queue is down, their locks run out instead. */
  async stop(): Promise<void> {
    const closed = this.worker.close();
    this.stopping.abort();
    await withDeadline(closed, HAND_BACK_MS).catch(() => void this.worker.disconnect().catch(() => undefined));
    await this.threads.close();
  }

  private async process(job: Job, token?: string): Promise<Ending | ChunkValue | null> {
    try {
      return await (job.name === "root" ? this.finish(job) : this.computeChunk(job.data as ChunkData));
    } catch (error) {
      if (!this.stopping.signal.aborted) throw error;
      await job.moveToWait(token);
      throw new WaitingError();
    }
  }

  private async finish(root: Root): Promise<Ending> {
    return cancellationOf(root) ?? { status: "completed", done: root.data.cells };
  }

  /** Null for a chunk whose job has been cancelled or has failed. */
  private async computeChunk({ root: id, index }: ChunkData): Promise<ChunkValue | null> {
    const root = await this.patiently(() => this.store.root(id));
    if (!isWanted(root)) return null;
    const grid = await this.gridOf(id, root);
    const chunk = { index, count: root.data.chunks };
    this.stopping.signal.throwIfAborted();
    const unwanted = new AbortController();
    const watch = setInterval(() => {
      this.store.root(id).then(
        (now) => isWanted(now) || unwanted.abort(),
        () => undefined,
      );
    }, CANCEL_CHECK_MS);
    const stop = (): void => unwanted.abort();
    this.stopping.signal.addEventListener("abort", stop);
    try {
      const { body } = await this.threads.run(
        { name: "gridChunk", input: { grid, chunk, limits: this.limits }, output: { format: "json" } },
        unwanted.signal,
      );
      this.onCells(chunkSize(grid, chunk));
      return { index, cells: new TextDecoder().decode(body) };
    } catch (error) {
      if (unwanted.signal.aborted && !this.stopping.signal.aborted) return null;
      throw error;
    } finally {
      clearInterval(watch);
      this.stopping.signal.removeEventListener("abort", stop);
    }
  }

  private async gridOf(id: string, { timestamp }: Root): Promise<Grid> {
    // An Idempotency-Key can bring an id back with another grid, once its first job has expired.
    const key = `${id} ${timestamp}`;
    const cached = this.grids.get(key);
    if (cached) return cached;
    const spec = await this.patiently(() => this.store.spec(id));
    if (spec === undefined) throw new UnrecoverableError("The job's grid is missing from the store.");
    const grid = fromSpec(spec);
    this.grids.set(key, grid, { size: spec.grid.length });
    return grid;
  }

  /** An outage of the store is no fault of a chunk's, so it must not use up the chunk's attempts. */
  private async patiently<T>(read: () => Promise<T>): Promise<T> {
    for (;;) {
      try {
        return await read();
      } catch {
        await setTimeout(RECOVERY.runRetryDelay, undefined, { signal: this.stopping.signal });
      }
    }
  }

  private async sweepUntilStopped(retentionMs: number): Promise<void> {
    const { signal } = this.stopping;
    while (!signal.aborted) {
      await this.store
        .sweep(retentionMs)
        .catch((error: Error) => this.log.debug({ cause: error.message }, "sweep failed"));
      await setTimeout(Math.min(SWEEP_EVERY_MS, retentionMs), undefined, { signal }).catch(() => undefined);
    }
  }
}
