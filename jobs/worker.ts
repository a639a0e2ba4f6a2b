import { setMaxListeners } from "node:events";
import { UnrecoverableError, WaitingError, Worker, type Job } from "bullmq";
import { LRUCache } from "lru-cache";
import { limitsOf } from "../src/common/limits.js";
import { chunkSize } from "../src/grids/chunks.js";
import type { Config } from "../src/service/config.js";
import { withDeadline } from "../src/service/deadline.js";
import type { Log } from "../src/service/log.js";
import { Threads } from "../src/tasks/threads.js";
import type { Link } from "./backend.js";
import {
  cancellationOf,
  fromSpec,
  WORK_QUEUE,
  type ChunkData,
  type ChunkValue,
  type Ending,
  type Plan,
} from "./records.js";
import type { JobStore, Root } from "./store.js";

/** The chunks of a killed worker are taken over within the lock's time and two checks: 16 s. */
const RECOVERY = {
  lockDuration: 10_000,
  stalledInterval: 3000,
  maxStalledCount: 25,
  runRetryDelay: 500,
  drainDelay: 1,
};
/** Grids yield to the threads of requests too. */
const NICENESS = 19;
const CANCEL_CHECK_MS = 500;
const HAND_BACK_MS = 2000;
const GRID_CACHE_BYTES = 32 * 2 ** 20;

/**
 * Version 0.1 could add the finished chunks of a job again, and their new values replace the stored ones.
 * So the chunks of a completed job are still wanted.
 */
const isWanted = (root?: Root): root is Root =>
  root?.returnvalue?.status === "completed" ||
  (!!root && !cancellationOf(root) && !root.deferredFailure && !root.finishedOn);

/** BullMQ's word that one chunk is no longer ours, as after a stall. It says nothing against the store. */
const isAboutOneChunk = ({ code, message }: Error & { code?: unknown }): boolean =>
  typeof code === "number" || message.startsWith("could not renew lock");

interface Listeners {
  /** Told of each chunk that is computed. */
  onCells(count: number): void;
  /** Told when the store fails. The worker has then begun to stop. */
  onFault(error: Error): void;
}

/** Takes chunks from the queue and computes them in threads, so that its event loop is free to renew their locks. */
export class GridWorker {
  private readonly worker: Worker;
  private readonly threads: Threads;
  private readonly plans = new LRUCache<string, Plan>({ maxSize: GRID_CACHE_BYTES });
  private readonly stopping = new AbortController();
  private stopped?: Promise<void>;

  constructor(
    { connection, factory }: Link,
    private readonly store: JobStore,
    config: Config,
    log: Log,
    private readonly listeners: Listeners,
  ) {
    const { WORKER_THREADS } = config;
    setMaxListeners(WORKER_THREADS + 1, this.stopping.signal);
    this.threads = new Threads(WORKER_THREADS, NICENESS, { limits: limitsOf(config), catalogue: new Map() });
    const options = { connection, concurrency: WORKER_THREADS, skipVersionCheck: true, ...RECOVERY };
    this.worker = new Worker(WORK_QUEUE, (job, token) => this.process(job, token), options, factory);
    this.worker.on("error", (error) =>
      isAboutOneChunk(error)
        ? log.info({ cause: error.message }, "A chunk was taken from this worker.")
        : this.fail(error),
    );
    this.worker.on("failed", (job, err) => log.error({ job: job?.id, err }, "An attempt at a job failed."));
    log.info({ threads: WORKER_THREADS }, "Worker started.");
  }

  /** Hands the chunks in work back to the queue. If the queue is down, their locks run out instead. */
  stop(): Promise<void> {
    return (this.stopped ??= this.handBack());
  }

  private async handBack(): Promise<void> {
    const closed = this.worker.close();
    this.stopping.abort();
    await withDeadline(closed, HAND_BACK_MS).catch(() => undefined);
    await this.threads.close();
  }

  /** Left running, BullMQ would ask a store that refuses again and again, with no pause. */
  private fail(error: Error): void {
    if (this.stopping.signal.aborted) return;
    void this.stop();
    this.listeners.onFault(error);
  }

  /** A failure of the store is no fault of a chunk's. It stops the worker, and uses up none of the chunk's attempts. */
  private fromStore<T>(read: Promise<T>): Promise<T> {
    read.catch((error: Error) => this.fail(error));
    return read;
  }

  private async process(job: Job, token?: string): Promise<Ending | ChunkValue | null> {
    try {
      return await (job.name === "root" ? this.finish(job) : this.computeChunk(job.data as ChunkData));
    } catch (error) {
      if (!this.stopping.signal.aborted) throw error;
      await job.moveToWait(token).catch(() => undefined);
      throw new WaitingError();
    }
  }

  private async finish(root: Root): Promise<Ending> {
    const cancellation = cancellationOf(root);
    if (cancellation) return cancellation;
    const missing = root.data.chunks - (await this.fromStore(this.store.chunksDone(root)));
    if (missing > 0) throw new UnrecoverableError(`The store has lost ${missing} of the job's chunks.`);
    return { status: "completed", done: root.data.cells };
  }

  /** Null for a chunk whose job has been cancelled or has failed. */
  private async computeChunk({ root: id, index }: ChunkData): Promise<ChunkValue | null> {
    const root = await this.fromStore(this.store.root(id));
    if (!isWanted(root)) return null;
    const { grid, limits } = await this.planOf(id, root);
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
        { name: "gridChunk", input: { grid, chunk, limits }, output: { format: "json" } },
        unwanted.signal,
      );
      this.listeners.onCells(chunkSize(grid, chunk));
      return { index, cells: new TextDecoder().decode(body) };
    } catch (error) {
      if (unwanted.signal.aborted && !this.stopping.signal.aborted) return null;
      throw error;
    } finally {
      clearInterval(watch);
      this.stopping.signal.removeEventListener("abort", stop);
    }
  }

  private async planOf(id: string, { timestamp }: Root): Promise<Plan> {
    // An Idempotency-Key can bring an id back with another grid, once its first job has expired.
    const key = `${id} ${timestamp}`;
    const cached = this.plans.get(key);
    if (cached) return cached;
    const spec = await this.fromStore(this.store.spec(id));
    if (spec === undefined) throw new UnrecoverableError("The job's grid is missing from the store.");
    const plan = fromSpec(spec);
    this.plans.set(key, plan, { size: spec.grid.length });
    return plan;
  }
}
