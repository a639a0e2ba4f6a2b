// The jobs of a private service. They end with the process, so they need no database, no locks and no retries.
import { setMaxListeners } from "node:events";
import { rowCount, unpackChunk, type ChunkRows } from "../src/chunks/packing.js";
import { limitsOf } from "../src/common/limits.js";
import type { Config } from "../src/service/config.js";
import type { Log } from "../src/service/log.js";
import { chunkTask } from "../src/tasks/job-work.js";
import { Threads } from "../src/tasks/threads.js";
import { checkQueueLength, checkSize } from "./admission.js";
import type { Depth, Ending, ItemCounter, JobQueue, JobStore, NewJob, StoredJob, StoredRequest } from "./store.js";

/** Some sixty results of a million items. */
const ROOM_BYTES = 2e9;

class MemoryJob implements StoredJob {
  readonly createdAt = Date.now();
  readonly ended = new AbortController();
  readonly items: number;
  bytes: number;
  ending?: Ending;
  /** How many chunks have been given to a thread. */
  started = 0;
  done = 0;
  packed: Uint8Array[] = [];

  constructor(
    public plan: NewJob,
    private readonly forget: () => void,
  ) {
    this.items = plan.items;
    this.bytes = plan.resultBytes;
    setMaxListeners(0, this.ended.signal);
  }

  itemsDone = async (): Promise<number> => this.done;
  hasStarted = async (): Promise<boolean> => this.started > 0;
  fingerprint = async (): Promise<string> => this.plan.fingerprint;
  request = async (): Promise<StoredRequest> => this.plan;

  async *chunks(): AsyncGenerator<ChunkRows[]> {
    for (const chunk of this.packed) yield [unpackChunk(chunk)];
  }

  async remove(): Promise<boolean> {
    await this.stop("cancelled");
    this.forget();
    return true;
  }

  async stop(status: Ending["status"], cause?: string): Promise<Ending> {
    this.ending ??= { status, done: this.done, time: Date.now(), cause };
    this.ended.abort();
    // Both are views of one buffer, which is as large as the request was.
    this.plan = { ...this.plan, chunkInputs: undefined, specJson: new Uint8Array() };
    if (this.ending.status !== "completed") [this.packed, this.bytes] = [[], 0];
    return this.ending;
  }
}

export class MemoryQueue implements JobQueue, JobStore {
  private readonly jobs = new Map<string, MemoryJob>();
  private readonly threads: Threads;
  private active = 0;

  constructor(
    private readonly config: Config,
    private readonly log: Log,
    private readonly countItems: ItemCounter,
  ) {
    this.threads = new Threads(Math.max(1, config.WORKER_THREADS), { limits: limitsOf(config), catalogue: new Map() });
  }

  open = async (): Promise<void> => undefined;
  checkReady = async (): Promise<void> => undefined;
  throwIfFaulty = (): void => undefined;
  isUnused = async (): Promise<boolean> => this.jobs.size === 0;
  find = async (id: string): Promise<StoredJob | undefined> => this.jobs.get(id);
  ids = async (): Promise<string[]> => [...this.jobs.keys()];

  use<T>(step: (store: JobStore) => Promise<T>): Promise<T> {
    const expiry = Date.now() - 1000 * this.config.JOB_RETENTION_SECONDS;
    for (const [id, { ending }] of this.jobs) if (ending && ending.time < expiry) this.jobs.delete(id);
    return step(this);
  }

  async add(id: string, plan: NewJob): ReturnType<JobStore["add"]> {
    const known = this.jobs.get(id);
    if (known) return { job: known, isNew: false };
    checkQueueLength(this.unfinished().length, this.config.MAX_QUEUED_JOBS);
    checkSize(
      plan.resultBytes,
      [...this.jobs.values()].reduce((room, { bytes }) => room - bytes, ROOM_BYTES),
    );
    const job = new MemoryJob(plan, () => this.jobs.delete(id));
    this.jobs.set(id, job);
    this.startChunks();
    return { job, isNew: true };
  }

  async depth(): Promise<Depth> {
    const unfinished = this.unfinished();
    const waiting = unfinished.reduce((sum, { plan, started }) => sum + plan.chunks - started, 0);
    return { waiting, active: this.active, jobs: unfinished.length };
  }

  async close(): Promise<void> {
    await Promise.all(this.unfinished().map((job) => job.stop("cancelled")));
    await this.threads.close();
  }

  private unfinished(): MemoryJob[] {
    return [...this.jobs.values()].filter(({ ending }) => !ending);
  }

  /** The job that has had the fewest chunks goes first. */
  private startChunks(): void {
    while (this.active < this.config.WORKER_THREADS) {
      const waiting = this.unfinished().filter(({ plan, started }) => started < plan.chunks);
      const [job] = waiting.sort((a, b) => a.started - b.started);
      if (job === undefined) return;
      this.active++;
      void this.computeChunk(job, job.started++).finally(() => {
        this.active--;
        this.startChunks();
      });
    }
  }

  private async computeChunk(job: MemoryJob, index: number): Promise<void> {
    const { kind, chunks, chunkInputs } = job.plan;
    try {
      const task = chunkTask(job.plan, { index, count: chunks, input: chunkInputs?.[index] });
      const { body } = await this.threads.run(task, job.ended.signal);
      if (job.ending) return;
      job.done += rowCount(body);
      this.countItems(rowCount(body), kind);
      if (job.packed.push(body) === chunks) await job.stop("completed");
    } catch (err) {
      if (!job.ending) this.log.error({ err }, "A job failed.");
      await job.stop("failed", `A part of the job failed: ${(err as Error).message}`);
    }
  }
}
