import { withDeadline } from "../src/service/deadline.js";
import { InputError } from "../src/common/input-error.js";
import type { Config } from "../src/service/config.js";
import type { Log } from "../src/service/log.js";
import { HttpError } from "../src/service/http-error.js";
import { openBackend, type Backend } from "./backend.js";
import type { JobStore } from "./store.js";
import type { GridWorker } from "./worker.js";

interface Opened {
  readonly backend: Backend;
  readonly store: Promise<JobStore>;
}

/** A process's link to the queue: its backend, its store and, unless turned off, its worker. */
export class JobQueue {
  private opened?: Promise<Opened>;
  private store?: JobStore;
  private worker?: GridWorker;
  private closed = false;

  /** @param onCells is told of each chunk that this process computes */
  constructor(
    private readonly config: Config,
    private readonly log: Log,
    private readonly onCells: (count: number) => void,
  ) {}

  /** Does not wait for the store to boot or to answer. */
  async open(): Promise<void> {
    await this.opening();
  }

  /** Runs one step of a request. Any failure of the store, and any wait past the deadline, becomes a 503. */
  async use<T>(step: (store: JobStore) => Promise<T>, deadlineMs?: number): Promise<T> {
    try {
      const { backend, store } = await this.opening();
      const deadline = deadlineMs ?? backend.deadlineMs;
      const end = Date.now() + deadline;
      // Apart, so that a step which has had its 503 does not run when the store comes up.
      const ready = await withDeadline(store, deadline);
      return await withDeadline(step(ready), end - Date.now());
    } catch (error) {
      if (error instanceof HttpError || error instanceof InputError) throw error;
      this.log.warn({ cause: (error as Error).message }, "The queue does not answer.");
      throw new HttpError(
        503,
        "queue_unavailable",
        "The job queue does not answer. Try again shortly; waveforms need no queue.",
      );
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    const opened = await this.opened?.catch(() => undefined);
    await this.worker?.stop();
    await this.store?.close();
    await opened?.backend.close();
  }

  private opening(): Promise<Opened> {
    return (this.opened ??= openBackend(this.config, this.log).then((backend) => {
      const store = this.start(backend);
      // Each request that needs the store reports this failure.
      store.catch(() => undefined);
      return { backend, store };
    }));
  }

  private async start(backend: Backend): Promise<JobStore> {
    const [{ JobStore }, { GridWorker }] = await Promise.all([
      import("./store.js"),
      import("./worker.js"),
      backend.ready,
    ]);
    if (this.closed) throw new Error("The queue is closed.");
    this.store = new JobStore(backend, this.log);
    if (this.config.WORKER_THREADS > 0)
      this.worker = new GridWorker(backend, this.store, this.config, this.log, this.onCells);
    return this.store;
  }
}
