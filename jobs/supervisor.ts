import { setTimeout } from "node:timers/promises";
import { InputError } from "../src/common/input-error.js";
import { limitsOf } from "../src/common/limits.js";
import type { Config } from "../src/service/config.js";
import { withDeadline } from "../src/service/deadline.js";
import { HttpError } from "../src/service/http-error.js";
import type { Log } from "../src/service/log.js";
import { asShortage } from "../src/service/shortage.js";
import { Threads } from "../src/tasks/threads.js";
import type { Backend, Link } from "./backend.js";
import { QueueFault } from "./fault.js";
import type { FlowStore } from "./flow-store.js";
import type { Depth, ItemCounter, JobQueue } from "./store.js";
import type { JobWorker } from "./worker.js";

/** How long the start waits to learn that a setting is bad. After that, the routes of jobs and the log say so. */
const START_WAIT_MS = 3000;
const CHECK_EVERY_MS = 2000;
/** The pause between two links doubles within these bounds, until one has lasted for `resetAfter`. */
const PAUSE_MS = { least: 250, most: 4000, resetAfter: 30_000 };
const REMIND_EVERY_MS = 60_000;
const SWEEP_EVERY_MS = 60_000;
const LAST_LOOK_MS = 1000;

const pause = (ms: number, signal: AbortSignal): Promise<void> =>
  setTimeout(ms, undefined, { signal }).catch(() => undefined);

async function createBackend({ REDIS_URL, DATA_DIR }: Config, log: Log): Promise<Backend> {
  return REDIS_URL === undefined
    ? new (await import("./embedded/backend.js")).EmbeddedBackend(DATA_DIR, log)
    : new (await import("./redis.js")).RedisBackend(REDIS_URL, log);
}

/**
 * The queue on BullMQ. It keeps one link to the store, and a worker on it while the store takes writes.
 * Every fault has the same cure: say why, stop the worker, drop the link, pause, and make a new one.
 * Only a full store keeps its link, so that jobs can be read and deleted undisturbed.
 */
export class SupervisedQueue implements JobQueue {
  /** It is set once `open` has loaded it. */
  private backend!: Backend;
  private started?: Promise<void>;
  private supervising?: Promise<void>;
  /** The store of the newest link. It is rejected from the end of one link until the next is tried. */
  private store?: Promise<FlowStore>;
  /** Set while the queue is unopened or first opening, because it held no job at the start. */
  private isNew = false;
  private fault?: QueueFault;
  private lastReport = -Infinity;
  private lastSweep = -Infinity;
  private readonly closing = new AbortController();

  constructor(
    private readonly config: Config,
    private readonly log: Log,
    private readonly countItems: ItemCounter,
  ) {}

  /** It does not wait for the store to open, and leaves an empty one for its first use. */
  open(): Promise<void> {
    return (this.started ??= this.start());
  }

  use<T>(step: (store: FlowStore) => Promise<T>, deadlineMs?: number): Promise<T> {
    return this.withFaultsExplained(async () => {
      this.supervising ??= this.supervise();
      const deadline = deadlineMs ?? this.backend.deadlineMs;
      const end = performance.now() + deadline;
      // The wait for the store has its own deadline. Otherwise a step that was refused would still run once the store came up.
      const store = await withDeadline(this.store as Promise<FlowStore>, deadline);
      return withDeadline(step(store), end - performance.now());
    });
  }

  async isUnused(): Promise<boolean> {
    await this.open();
    return this.isNew;
  }

  throwIfFaulty(): void {
    if (this.fault) throw this.fault;
  }

  checkReady(deadlineMs: number): Promise<void> {
    return this.withFaultsExplained(async () => {
      if (this.isNew) return withDeadline(this.backend.inspect(), deadlineMs);
      await this.use((store) => store.check(), deadlineMs);
      this.throwIfFaulty();
    });
  }

  async depth(deadlineMs: number): Promise<Depth> {
    return (await this.isUnused())
      ? { waiting: 0, active: 0, jobs: 0 }
      : this.use((store) => store.depth(), deadlineMs);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.started?.catch(() => undefined);
    await this.supervising;
    await this.backend?.close();
  }

  private async start(): Promise<void> {
    const backend = (this.backend = await createBackend(this.config, this.log));
    const inspected = backend.inspect().then(
      () => undefined,
      (error: Error) => this.toFault(error),
    );
    const fault = await withDeadline(inspected, START_WAIT_MS).catch(() => undefined);
    if (fault?.nature === "bad setting") throw new Error(`${fault.message} (${fault.evidence})`);
    if (fault) this.report(fault);
    this.isNew = fault === undefined && backend.isEmpty();
    if (!this.isNew) this.supervising ??= this.supervise();
    // The verdict may come late, as when the lock of another host has to be watched.
    else void inspected.then((late) => late && (this.supervising ??= this.supervise()));
  }

  private toFault(error: Error): QueueFault {
    if (error instanceof QueueFault) return error;
    const shortage = asShortage(error);
    return shortage ? new QueueFault(shortage.message, error.message) : this.backend.explain(error);
  }

  private async withFaultsExplained<T>(work: () => Promise<T>): Promise<T> {
    await this.open();
    try {
      return await work();
    } catch (error) {
      if (error instanceof HttpError || error instanceof InputError) throw error;
      if (this.fault) throw this.fault;
      const fault = this.toFault(error as Error);
      this.log.warn({ cause: fault.evidence }, fault.message);
      throw fault;
    }
  }

  private async supervise(): Promise<void> {
    const { signal } = this.closing;
    let pauseMs = PAUSE_MS.least;
    do {
      const start = performance.now();
      const ended = new AbortController();
      const connecting = this.connect();
      this.store = connecting.then(({ store }) => store);
      this.store.catch(() => undefined);
      const { link, store } = await connecting.catch(() => ({ link: undefined, store: undefined }));
      this.isNew = false;
      const sweeping = store && this.sweepUntil(store, ended.signal);
      void link?.lost.then(() => ended.abort());
      while (store && this.fault?.nature === "full" && !signal.aborted && !ended.signal.aborted) {
        await pause(CHECK_EVERY_MS, signal);
        await this.checkStore(store);
      }
      if (link && !this.fault) await this.workUntilFault(link, store);
      if (performance.now() - start > PAUSE_MS.resetAfter) pauseMs = PAUSE_MS.least;
      // A link that still answers serves reads during the pause.
      await pause(pauseMs, signal);
      pauseMs = Math.min(PAUSE_MS.most, 2 * pauseMs);
      ended.abort();
      if (link) await this.drop(link, store);
      await sweeping;
    } while (!signal.aborted);
  }

  /** Afterwards `fault` says whether the store takes writes. */
  private async connect(): Promise<{ link: Link; store: FlowStore }> {
    // Closing gives up a link that is being made. One that is in use must first take back the worker's chunks.
    const giveUp = new AbortController();
    const abort = (): void => giveUp.abort();
    this.closing.signal.addEventListener("abort", abort);
    try {
      this.closing.signal.throwIfAborted();
      const { FlowStore } = await import("./flow-store.js");
      const link = await this.backend.connect(giveUp.signal);
      const store = new FlowStore(link, this.config, this.log);
      await this.checkStore(store);
      return { link, store };
    } catch (error) {
      this.report(this.toFault(error as Error));
      throw error;
    } finally {
      this.closing.signal.removeEventListener("abort", abort);
    }
  }

  private checkStore(store: FlowStore): Promise<void> {
    return store.check().then(
      () => this.report(undefined),
      (error: Error) => this.report(this.toFault(error)),
    );
  }

  /** Also returns when the queue closes. */
  private async workUntilFault(link: Link, store: FlowStore): Promise<void> {
    const { signal } = this.closing;
    const ended = new AbortController();
    const end = (): void => ended.abort();
    const fail = (error: Error): void => {
      if (!ended.signal.aborted) this.report(this.toFault(error));
      end();
    };
    void link.lost.then(fail);
    const { WORKER_THREADS: threadCount } = this.config;
    const threads = new Threads(threadCount, { limits: limitsOf(this.config), catalogue: new Map() });
    const workers: JobWorker[] = [];
    const startWorkers = async (): Promise<void> => {
      const { JobWorker } = await import("./worker.js");
      const parts = { threads, threadCount, log: this.log, countItems: this.countItems, onFault: fail };
      if (workers.length === 0 && !ended.signal.aborted) workers.push(new JobWorker(store.current, parts));
      // A worker costs a connection, so the earlier formats get one only once they have work.
      if (workers.length > 1 || Object.values(await store.earlier.depth()).every((count) => count === 0)) return;
      if (workers.length === 1 && !ended.signal.aborted) workers.push(new JobWorker(store.earlier, parts));
    };
    signal.addEventListener("abort", end);
    if (threadCount > 0) this.log.info({ threads: threadCount }, "Worker started.");
    while (!signal.aborted && !ended.signal.aborted) {
      // Nothing here waits for the store: the backend ends a link that has gone silent.
      if (threadCount > 0) startWorkers().catch(fail);
      await pause(CHECK_EVERY_MS, ended.signal);
      if (!ended.signal.aborted) store.check().catch(fail);
    }
    signal.removeEventListener("abort", end);
    end();
    await Promise.all(workers.map((worker) => worker.stop()));
    await threads.close();
  }

  private async drop(link: Link, store: FlowStore): Promise<void> {
    const ids = this.closing.signal.aborted && (await withDeadline(store.ids(), LAST_LOOK_MS).catch(() => undefined));
    await link.close(Array.isArray(ids) && ids.length === 0);
    await store.close().catch(() => undefined);
  }

  private async sweepUntil(store: FlowStore, signal: AbortSignal): Promise<void> {
    const everyMs = Math.min(SWEEP_EVERY_MS, 1000 * this.config.JOB_RETENTION_SECONDS);
    while (!signal.aborted) {
      await pause(Math.max(0, this.lastSweep + everyMs - performance.now()), signal);
      if (signal.aborted) return;
      this.lastSweep = performance.now();
      await store.sweep().catch(({ message }: Error) => {
        if (!this.fault && !signal.aborted) this.log.warn({ cause: message }, "Expired jobs could not be deleted.");
      });
    }
  }

  /** Logs each change, and a fault that lasts once a minute. */
  private report(fault: QueueFault | undefined): void {
    const [before, now] = [this.fault, performance.now()];
    this.fault = fault;
    if (this.closing.signal.aborted) return;
    if (fault === undefined) return this.log[before ? "warn" : "info"](`The queue is ${before ? "up again" : "up"}.`);
    if (fault.message === before?.message && now - this.lastReport < REMIND_EVERY_MS) return;
    this.lastReport = now;
    this.log.error({ cause: fault.evidence }, fault.message);
  }
}
