import type { ServerResponse } from "node:http";
import { HttpError } from "../../src/service/http-error.js";
import type { Context } from "../../src/tasks/operation.js";
import type { Task, TaskAnswer } from "../../src/tasks/operations.js";
import { Semaphore } from "../../src/tasks/semaphore.js";
import { Threads } from "../../src/tasks/threads.js";
import type { Outbox } from "./outbox.js";

const TRIVIAL_TASK: Task = { name: "star", input: { preset: "SLy4" }, output: { format: "json" } };

/** Keeps the long work of requests off the event loop, and refuses work rather than letting it pile up. */
export class RequestPool {
  private readonly threads: Threads;
  /** A request holds its place until the outbox has room for its answer. */
  private readonly places: Semaphore;
  private warmingUp?: Promise<unknown>;

  /** @param queue how many requests may wait for one of the `size` threads */
  constructor(
    private readonly size: number,
    private readonly queue: number,
    context: Context,
    private readonly outbox: Outbox,
  ) {
    this.threads = new Threads(size, context);
    this.places = new Semaphore(size);
  }

  /** The tasks that run or wait. */
  get depth(): number {
    return this.places.depth;
  }

  /** Whether a thread is up, or is starting for a request. */
  get isWarm(): boolean {
    return this.threads.isWarm || this.depth > 0;
  }

  /** Starts a thread in the background. */
  warmUp(): void {
    this.warmingUp ??= this.threads
      .run(TRIVIAL_TASK)
      .catch(() => undefined)
      .finally(() => (this.warmingUp = undefined));
  }

  /** Runs a task in a thread, which is ended if `client` hangs up. */
  async run(task: Task, client: ServerResponse): Promise<TaskAnswer> {
    if (this.depth >= this.size + this.queue) {
      throw new HttpError("pool_full", "Every thread is busy. Send the request again in a second.");
    }
    const hangUp = new AbortController();
    const abort = (): void => hangUp.abort(new HttpError("client_closed", "The client hung up."));
    if (client.destroyed) abort();
    client.once("close", abort);
    try {
      return await this.places.run(async () => {
        const answer = await this.threads.run(task, hangUp.signal);
        await this.outbox.waitForRoom(answer.body, client);
        return answer;
      }, hangUp.signal);
    } finally {
      client.off("close", abort);
    }
  }

  close(): Promise<void> {
    return this.threads.close();
  }
}
