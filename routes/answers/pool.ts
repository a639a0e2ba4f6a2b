import type { ServerResponse } from "node:http";
import { HttpError } from "../../src/service/http-error.js";
import type { Context } from "../../src/tasks/operation.js";
import type { Task, TaskAnswer } from "../../src/tasks/operations.js";
import { Threads } from "../../src/tasks/threads.js";
import type { Outbox } from "./outbox.js";

const NICENESS = 15;
const TRIVIAL_TASK: Task = { name: "star", input: { preset: "SLy4" }, output: { format: "json" } };

/** Keeps the long work of requests off the event loop, and refuses work rather than letting it pile up. */
export class RequestPool {
  private readonly threads: Threads;
  /** Each gives a free place to the request that has waited longest. */
  private readonly waiting = new Set<() => void>();
  private placesTaken = 0;
  private warmingUp?: Promise<unknown>;

  constructor(
    private readonly size: number,
    private readonly queue: number,
    context: Context,
    private readonly outbox: Outbox,
  ) {
    this.threads = new Threads(size, NICENESS, context);
  }

  /** Tasks that run or wait. */
  get depth(): number {
    return this.placesTaken + this.waiting.size;
  }

  /** Whether a task would start at once. If not, a thread starts in the background. */
  isWarm(): boolean {
    if (this.threads.isWarm || this.placesTaken > 0) return true;
    this.warmingUp ??= this.threads
      .run(TRIVIAL_TASK)
      .catch(() => undefined)
      .finally(() => (this.warmingUp = undefined));
    return false;
  }

  /** The task is loaded only once it has a place, since it may be large. It stops if `client` hangs up. */
  async run(load: () => Task | Promise<Task>, client: ServerResponse): Promise<TaskAnswer> {
    if (this.depth >= this.size + this.queue) {
      throw new HttpError(503, "pool_full", "Every thread is busy. Send the request again in a second.");
    }
    const hangUp = new AbortController();
    const abort = (): void => hangUp.abort();
    if (client.destroyed) abort();
    client.once("close", abort);
    try {
      await this.takePlace(hangUp.signal);
      try {
        const answer = await this.threads.run(await load(), hangUp.signal);
        await this.outbox.waitForRoom(answer.body, client);
        return answer;
      } finally {
        this.leavePlace();
      }
    } catch (error) {
      throw hangUp.signal.aborted ? new HttpError(499, "client_closed", "The client hung up.") : error;
    } finally {
      client.off("close", abort);
    }
  }

  close(): Promise<void> {
    return this.threads.close();
  }

  private async takePlace(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    if (this.placesTaken < this.size) return void this.placesTaken++;
    await new Promise<void>((resolve, reject) => {
      this.waiting.add(resolve);
      signal.addEventListener("abort", () => this.waiting.delete(resolve) && reject(signal.reason));
    });
  }

  private leavePlace(): void {
    const [next] = this.waiting;
    if (this.waiting.delete(next)) next();
    else this.placesTaken--;
  }
}
