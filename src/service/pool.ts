import type { ServerResponse } from "node:http";
import { createRequire } from "node:module";
import { Piscina } from "piscina";
import { InputError } from "../input-error.js";
import { HttpError } from "./problem.js";
import type { Answer, Task } from "./tasks.js";
import type { Outcome } from "./thread.js";

const IDLE_THREAD_MS = 60_000;

/** Keeps long work off the event loop, and refuses work rather than letting it pile up. */
export class ThreadPool {
  private threads?: Piscina<Task, Outcome>;
  private taken = 0;

  constructor(
    private readonly size: number,
    private readonly queue: number,
  ) {}

  /** If `client` hangs up, a waiting task is dropped and a running one has its thread stopped. */
  async run(task: Task, client: ServerResponse): Promise<Answer> {
    if (this.taken >= this.size + this.queue) {
      throw new HttpError(503, "pool_full", "Every thread is busy. Send the request again in a second.");
    }
    this.threads ??= new Piscina({
      filename: createRequire(import.meta.url).resolve("#thread"),
      minThreads: 1,
      maxThreads: this.size,
      idleTimeout: IDLE_THREAD_MS,
    });
    const hangUp = new AbortController();
    const abort = (): void => hangUp.abort();
    if (client.destroyed) abort();
    client.once("close", abort);
    this.taken++;
    try {
      const outcome = await this.threads.run(task, { signal: hangUp.signal });
      if ("answer" in outcome) return outcome.answer;
      throw new InputError(outcome.refusal.code, outcome.refusal.field, outcome.refusal.message);
    } catch (error) {
      throw hangUp.signal.aborted ? new HttpError(499, "client_closed", "The client hung up.") : error;
    } finally {
      this.taken--;
      client.off("close", abort);
    }
  }

  async close(): Promise<void> {
    await this.threads?.destroy();
  }
}
