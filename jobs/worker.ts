import { setMaxListeners } from "node:events";
import { setTimeout } from "node:timers/promises";
import { UnrecoverableError, WaitingError, Worker, type Job } from "bullmq";
import { LRUCache } from "lru-cache";
import { rowCount } from "../src/chunks/packing.js";
import { withDeadline } from "../src/service/deadline.js";
import { HttpError } from "../src/service/http-error.js";
import type { Log } from "../src/service/log.js";
import { chunkTask } from "../src/tasks/job-work.js";
import type { Threads } from "../src/tasks/threads.js";
import { LostPart } from "./fault.js";
import type { ChunkTicket, Flow, FlowQueues, FlowRequest } from "./flow.js";
import type { Ending, ItemCounter } from "./store.js";

/** The chunks of a killed worker are taken over within the lock's time and two checks: 16 s. */
const RECOVERY = {
  lockDuration: 10_000,
  stalledInterval: 3000,
  maxStalledCount: 25,
  runRetryDelay: 500,
  drainDelay: 1,
};
const CANCEL_CHECK_MS = 500;
const HAND_BACK_MS = 2000;
const NO_THREAD_PAUSE_MS = 2000;
const REQUEST_CACHE_BYTES = 32 * 2 ** 20;

/** BullMQ's word that one chunk is no longer ours, as after a stall. It says nothing against the store. */
const isAboutOneChunk = ({ code, message }: Error & { code?: unknown }): boolean =>
  typeof code === "number" || message.startsWith("could not renew lock");

export interface WorkerParts {
  readonly threads: Pick<Threads, "run">;
  readonly threadCount: number;
  readonly log: Log;
  readonly countItems: ItemCounter;
  /** Told when the store fails. The worker has then begun to stop. */
  onFault(error: Error): void;
}

/** Takes the chunks of one format and computes them in threads, so that its event loop is free to renew their locks. */
export class JobWorker {
  private readonly worker: Worker;
  private readonly requests = new LRUCache<string, FlowRequest, Flow>({
    maxSize: REQUEST_CACHE_BYTES,
    ignoreFetchAbort: true,
    fetchMethod: async (_, __, { context, options }) => {
      const request = await this.fromStore(context.request());
      options.size = request.jsonLength;
      return request;
    },
  });
  private readonly stopping = new AbortController();
  private stopped?: Promise<void>;

  constructor(
    private readonly queues: FlowQueues,
    private readonly parts: WorkerParts,
  ) {
    const { threadCount, log } = parts;
    const { connection, factory } = queues.link;
    setMaxListeners(2 * threadCount, this.stopping.signal);
    const options = { connection, concurrency: threadCount, skipVersionCheck: true, ...RECOVERY };
    this.worker = new Worker(queues.work.name, (job, token) => this.process(job, token), options, factory);
    this.worker.on("error", (error) =>
      isAboutOneChunk(error)
        ? log.info({ cause: error.message }, "A chunk was taken from this worker.")
        : this.fail(error),
    );
    this.worker.on("failed", (job, err) => {
      // A root fails when the store has lost a part of it, or when a chunk has stalled too often.
      if (job?.name !== "root" || !job.finishedOn) return;
      const flow = queues.withRoot(job);
      log.error({ job: flow.header.id, err }, "A job failed.");
      flow.stop("failed").catch((error: Error) => this.fail(error));
    });
  }

  /** Hands the chunks in work back to the queue. If the queue is down, their locks run out instead. */
  stop(): Promise<void> {
    return (this.stopped ??= this.handBack());
  }

  private async handBack(): Promise<void> {
    const closed = this.worker.close();
    this.stopping.abort();
    await withDeadline(closed, HAND_BACK_MS).catch(() => undefined);
  }

  /** Left running, BullMQ would ask a store that refuses again and again, with no pause. */
  private fail(error: Error): void {
    if (this.stopping.signal.aborted) return;
    void this.stop();
    this.parts.onFault(error);
  }

  /** A failure of the store is no fault of a chunk's. It stops the worker, and uses up none of the chunk's attempts. */
  private fromStore<T>(step: Promise<T>): Promise<T> {
    step.catch((error: Error) => error instanceof LostPart || this.fail(error));
    return step;
  }

  private async process(job: Job, token?: string): Promise<unknown> {
    try {
      return await (job.name === "root" ? this.finish(this.queues.withRoot(job)) : this.attemptChunk(job));
    } catch (error) {
      if (!this.stopping.signal.aborted && !(error instanceof WaitingError)) throw error;
      await job.moveToWait(token).catch(() => undefined);
      throw new WaitingError();
    }
  }

  private async finish(flow: Flow): Promise<Omit<Ending, "time">> {
    if (flow.ending) return flow.ending;
    if (!(await this.fromStore(flow.finish()))) throw new UnrecoverableError("The store has lost a part of the job.");
    return { status: "completed", done: flow.items };
  }

  private findFlow({ root }: ChunkTicket): Promise<Flow | undefined> {
    return this.fromStore(this.queues.findByRoot(root));
  }

  /** Null for a chunk whose job has been stopped. The last failed attempt stops the job, so that its progress stays. */
  private async attemptChunk({ data, attemptsMade, opts }: Job<ChunkTicket>): Promise<unknown> {
    const flow = await this.findFlow(data);
    if (!flow?.wantsChunks) return null;
    try {
      return await this.computeChunk(flow, data);
    } catch (err) {
      const { signal } = this.stopping;
      signal.throwIfAborted();
      const now = await this.findFlow(data);
      if (!now?.wantsChunks) return null;
      this.parts.log.error({ job: flow.header.id, chunk: data.index, err }, "An attempt at a chunk failed.");
      if (err instanceof HttpError && err.code === "thread_unavailable") {
        await setTimeout(NO_THREAD_PAUSE_MS, undefined, { signal });
        throw new WaitingError();
      }
      if (attemptsMade + 1 < (opts.attempts ?? 1) || now.ending) throw err;
      await this.fromStore(now.stop("failed"));
      throw err;
    }
  }

  private async computeChunk(flow: Flow, ticket: ChunkTicket): Promise<unknown> {
    const { kind, chunks, createdAt } = flow.header;
    // In formats 1 and 2, a root's id can come back with another request.
    const request = await this.requests.forceFetch(`${ticket.root} ${createdAt}`, { context: flow });
    const chunk = { index: ticket.index, count: chunks, input: await this.fromStore(flow.chunkInput(ticket.index)) };
    this.stopping.signal.throwIfAborted();
    const unwanted = new AbortController();
    const abort = (): void => unwanted.abort();
    const watch = setInterval(() => {
      this.findFlow(ticket).then((now) => now?.wantsChunks || abort(), abort);
    }, CANCEL_CHECK_MS);
    this.stopping.signal.addEventListener("abort", abort);
    try {
      const { body } = await this.parts.threads.run(chunkTask({ kind, ...request }, chunk), unwanted.signal);
      this.parts.countItems(rowCount(body), kind);
      return await this.fromStore(flow.keepChunk(ticket.index, body));
    } finally {
      clearInterval(watch);
      this.stopping.signal.removeEventListener("abort", abort);
    }
  }
}
