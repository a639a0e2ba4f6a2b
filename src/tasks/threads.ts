import { createRequire } from "node:module";
import { Piscina } from "piscina";
import { InputError } from "../common/input-error.js";
import { hansenLookups } from "../hansen/cache.js";
import type { Context } from "./operation.js";
import type { Task, TaskAnswer } from "./operations.js";
import type { Outcome, ThreadData } from "./thread.js";

/** A thread keeps the memory of its largest task, so an idle one is ended. */
const IDLE_THREAD_MS = 60_000;

/** Runs tasks off the event loop. No thread starts before it is needed, and none stays long after. */
export class Threads {
  private pool?: Piscina<Task, Outcome>;
  private running = 0;
  private idleTimer?: NodeJS.Timeout;
  /** Whether a thread has loaded its code, so that a task would start at once. */
  isWarm = false;

  /** @param niceness how far the threads yield to the event loop, on Linux */
  constructor(
    private readonly size: number,
    private readonly niceness: number,
    private readonly context: Pick<Context, "limits" | "catalogue">,
  ) {}

  /** On `signal`, a waiting task is dropped and a running one has its thread stopped. */
  async run(task: Task, signal?: AbortSignal): Promise<TaskAnswer> {
    const { limits, catalogue } = this.context;
    this.pool ??= new Piscina({
      filename: createRequire(import.meta.url).resolve("#thread"),
      minThreads: 1,
      maxThreads: this.size,
      idleTimeout: IDLE_THREAD_MS,
      niceIncrement: this.niceness,
      // Otherwise a thread waits for its next task without turning its event loop, and no finalizer frees its memory.
      atomics: "disabled",
      workerData: { limits, catalogue, hansenLookups } satisfies ThreadData,
    });
    clearTimeout(this.idleTimer);
    this.running++;
    try {
      const outcome = await this.pool.run(task, { signal });
      this.isWarm = true;
      if ("answer" in outcome) return outcome.answer;
      throw new InputError(outcome.refusal.code, outcome.refusal.field, outcome.refusal.message);
    } finally {
      if (--this.running === 0) this.idleTimer = setTimeout(() => void this.close(), IDLE_THREAD_MS).unref();
    }
  }

  /** Ends the threads. Another task would start new ones. */
  async close(): Promise<void> {
    const { pool } = this;
    this.pool = undefined;
    this.isWarm = false;
    await pool?.destroy();
  }
}
