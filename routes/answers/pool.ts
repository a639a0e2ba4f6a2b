import type { ServerResponse } from "node:http";
import type { Answer } from "../../src/formats/answer.js";
import { HttpError } from "../plugins/errors.js";
import type { Task } from "../../src/tasks/tasks.js";
import { Threads } from "../../src/tasks/threads.js";

const NICENESS = 15;

/** Keeps the long work of requests off the event loop, and refuses work rather than letting it pile up. */
export class RequestPool {
  private readonly threads: Threads;
  /** Tasks that run or wait. */
  depth = 0;

  constructor(
    private readonly size: number,
    private readonly queue: number,
  ) {
    this.threads = new Threads(size, NICENESS);
  }

  /** The task stops if `client` hangs up. */
  async run(task: Task, client: ServerResponse): Promise<Answer> {
    if (this.depth >= this.size + this.queue) {
      throw new HttpError(503, "pool_full", "Every thread is busy. Send the request again in a second.");
    }
    const hangUp = new AbortController();
    const abort = (): void => hangUp.abort();
    if (client.destroyed) abort();
    client.once("close", abort);
    this.depth++;
    try {
      return await this.threads.run(task, hangUp.signal);
    } catch (error) {
      throw hangUp.signal.aborted ? new HttpError(499, "client_closed", "The client hung up.") : error;
    } finally {
      this.depth--;
      client.off("close", abort);
    }
  }

  close(): Promise<void> {
    return this.threads.close();
  }
}
