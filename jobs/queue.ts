import { setTimeout } from "node:timers/promises";
import { InputError } from "../src/common/input-error.js";
import type { Config } from "../src/service/config.js";
import { withDeadline } from "../src/service/deadline.js";
import { HttpError } from "../src/service/http-error.js";
import type { Log } from "../src/service/log.js";
import { createBackend, type Backend, type Link } from "./backend.js";
import { QueueFault } from "./fault.js";
import type { Depth, JobStore } from "./store.js";
import type { GridWorker } from "./worker.js";

/** How long the start waits to learn that a setting is bad. After that, grid routes and the log say so. */
const START_WAIT_MS = 3000;
const CHECK_EVERY_MS = 2000;
/** The pause between two links doubles within these bounds, until one has lasted for `resetAfter`. */
const PAUSE_MS = { least: 250, most: 4000, resetAfter: 30_000 };
const REMIND_EVERY_MS = 60_000;
const SWEEP_EVERY_MS = 60_000;
const LAST_LOOK_MS = 1000;

const pause = (ms: number, signal: AbortSignal): Promise<void> =>
  setTimeout(ms, undefined, { signal }).catch(() => undefined);

/**
 * A process's supervisor of the queue. It keeps one link to the store, and a worker on it while the store takes writes.
 * Every fault has the same cure: say why, stop the worker, drop the link, pause, and make a new one.
 */
export class JobQueue {
  private backend?: Promise<Backend>;
  private started?: Promise<void>;
  private supervising?: Promise<void>;
  /** The store of the newest link. It is rejected from the end of one link until the next is tried. */
  private store?: Promise<JobStore>;
  /** Set while the queue is unopened or first opening, because it held no job at the start. */
  private isNew = false;
  private fault?: QueueFault;
  private lastReport = 0;
  private lastSweep = 0;
  private readonly closing = new AbortController();

  /** @param onCells is told of each chunk that this process computes */
  constructor(
    private readonly config: Config,
    private readonly log: Log,
    private readonly onCells: (count: number) => void,
  ) {}

  /** Throws only for a bad setting. It does not wait for the store to open, and leaves an empty one for its first use. */
  open(): Promise<void> {
    return (this.started ??= this.start());
  }

  /** Runs one step of a request. Any failure of the store, and any wait past the deadline, becomes a 503. */
  use<T>(step: (store: JobStore) => Promise<T>, deadlineMs?: number): Promise<T> {
    return this.explaining(async (backend) => {
      this.supervising ??= this.supervise(backend);
      const deadline = deadlineMs ?? backend.deadlineMs;
      const end = Date.now() + deadline;
      // The wait for the store has its own deadline. Otherwise a step that was refused would still run once the store came up.
      const store = await withDeadline(this.store as Promise<JobStore>, deadline);
      return withDeadline(step(store), end - Date.now());
    });
  }

  /** Whether the queue is known to hold no job without being asked. */
  async isUnused(): Promise<boolean> {
    await this.open();
    return this.isNew;
  }

  /** A store that takes no writes may still be read. So what writes calls this first. */
  throwIfFaulty(): void {
    if (this.fault) throw this.fault;
  }

  /** Throws a 503 unless a job would be taken now. It does not open an unused queue. */
  checkReady(deadlineMs: number): Promise<void> {
    return this.explaining(async (backend) => {
      if (this.isNew) return withDeadline(backend.inspect(), deadlineMs);
      await this.use((store) => store.check(), deadlineMs);
      this.throwIfFaulty();
    });
  }

  /** It does not open an unused queue. */
  async depth(deadlineMs: number): Promise<Depth> {
    return (await this.isUnused())
      ? { waiting: 0, active: 0, jobs: 0 }
      : this.use((store) => store.depth(), deadlineMs);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.supervising;
    await (await this.backend)?.close();
  }

  private async start(): Promise<void> {
    const backend = await (this.backend = createBackend(this.config, this.log));
    const inspected = backend.inspect().then(
      () => undefined,
      (error: Error) => this.toFault(backend, error),
    );
    const fault = await withDeadline(inspected, START_WAIT_MS).catch(() => undefined);
    if (fault?.isBadSetting) throw new Error(`${fault.message} (${fault.evidence})`);
    if (fault) this.report(fault);
    this.isNew = fault === undefined && backend.isEmpty();
    if (!this.isNew) this.supervising ??= this.supervise(backend);
    // The verdict may come late, as when the lock of another host has to be watched.
    else void inspected.then((late) => late && (this.supervising ??= this.supervise(backend)));
  }

  private toFault(backend: Backend, error: Error): QueueFault {
    return error instanceof QueueFault ? error : backend.explain(error);
  }

  private async explaining<T>(work: (backend: Backend) => Promise<T>): Promise<T> {
    await this.open();
    const backend = await (this.backend as Promise<Backend>);
    try {
      return await work(backend);
    } catch (error) {
      if (error instanceof HttpError || error instanceof InputError) throw error;
      if (this.fault) throw this.fault;
      const fault = backend.explain(error as Error);
      this.log.warn({ cause: fault.evidence }, fault.message);
      throw fault;
    }
  }

  private async supervise(backend: Backend): Promise<void> {
    const { signal } = this.closing;
    let pauseMs = PAUSE_MS.least;
    do {
      const start = Date.now();
      const ended = new AbortController();
      const connecting = this.connect(backend);
      this.offer(connecting.then(({ store }) => store));
      const { link, store } = await connecting.catch(() => ({ link: undefined, store: undefined }));
      this.isNew = false;
      const sweeping = store && this.sweepUntil(store, ended.signal);
      if (link && !this.fault) await this.workUntilFault(backend, link, store);
      if (Date.now() - start > PAUSE_MS.resetAfter) pauseMs = PAUSE_MS.least;
      // A link that still answers serves reads during the pause, and its sweep may make the room that is missing.
      await pause(pauseMs, signal);
      pauseMs = Math.min(PAUSE_MS.most, 2 * pauseMs);
      ended.abort();
      if (link) await this.drop(link, store);
      await sweeping;
    } while (!signal.aborted);
  }

  private offer(store: Promise<JobStore>): void {
    this.store = store;
    store.catch(() => undefined);
  }

  /** Afterwards `fault` says whether the store takes writes. */
  private async connect(backend: Backend): Promise<{ link: Link; store: JobStore }> {
    // Closing gives up a link that is being made. One that is in use must first take back the worker's chunks.
    const giveUp = new AbortController();
    const abort = (): void => giveUp.abort();
    this.closing.signal.addEventListener("abort", abort);
    try {
      this.closing.signal.throwIfAborted();
      const { JobStore } = await import("./store.js");
      const link = await backend.connect(giveUp.signal);
      const store = new JobStore(link, this.log);
      await store.check().then(
        () => this.report(undefined),
        (error: Error) => this.report(this.toFault(backend, error)),
      );
      return { link, store };
    } catch (error) {
      this.report(this.toFault(backend, error as Error));
      throw error;
    } finally {
      this.closing.signal.removeEventListener("abort", abort);
    }
  }

  /** Also returns when the queue closes. */
  private async workUntilFault(backend: Backend, link: Link, store: JobStore): Promise<void> {
    const { signal } = this.closing;
    const ended = new AbortController();
    const end = (): void => ended.abort();
    const fail = (error: Error): void => {
      if (!ended.signal.aborted) this.report(this.toFault(backend, error));
      end();
    };
    void link.lost.then(fail);
    let worker: GridWorker | undefined;
    if (this.config.WORKER_THREADS > 0) {
      const { GridWorker } = await import("./worker.js");
      worker = new GridWorker(link, store, this.config, this.log, { onCells: this.onCells, onFault: fail });
    }
    signal.addEventListener("abort", end);
    while (!signal.aborted && !ended.signal.aborted) {
      await pause(CHECK_EVERY_MS, ended.signal);
      // Not awaited: the backend ends a link that has gone silent.
      if (!ended.signal.aborted) store.check().catch(fail);
    }
    signal.removeEventListener("abort", end);
    await worker?.stop();
  }

  private async drop(link: Link, store: JobStore): Promise<void> {
    const ids = this.closing.signal.aborted && (await withDeadline(store.ids(), LAST_LOOK_MS).catch(() => undefined));
    await link.close(Array.isArray(ids) && ids.length === 0);
    await store.close().catch(() => undefined);
  }

  /** Only workers sweep, so that one setting of theirs decides how long a job is kept. */
  private async sweepUntil(store: JobStore, signal: AbortSignal): Promise<void> {
    const retentionMs = 1000 * this.config.JOB_RETENTION_SECONDS;
    const everyMs = Math.min(SWEEP_EVERY_MS, retentionMs);
    while (this.config.WORKER_THREADS > 0 && !signal.aborted) {
      await pause(Math.max(0, this.lastSweep + everyMs - Date.now()), signal);
      if (signal.aborted) return;
      this.lastSweep = Date.now();
      await store.sweep(retentionMs).catch(({ message }: Error) => {
        if (!this.fault && !signal.aborted) this.log.warn({ cause: message }, "Expired jobs could not be deleted.");
      });
    }
  }

  /** Logs each change, and a fault that lasts once a minute. */
  private report(fault: QueueFault | undefined): void {
    const [before, now] = [this.fault, Date.now()];
    this.fault = fault;
    if (this.closing.signal.aborted) return;
    if (fault === undefined) return this.log[before ? "warn" : "info"](`The queue is ${before ? "up again" : "up"}.`);
    if (fault.message === before?.message && now - this.lastReport < REMIND_EVERY_MS) return;
    this.lastReport = now;
    this.log.error({ cause: fault.evidence }, fault.message);
  }
}
