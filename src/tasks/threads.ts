// A pool of threads. It is not piscina, which stops starting threads for good once one of them has failed to start.
import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import { InputError } from "../common/input-error.js";
import { hansenLookups } from "../hansen/cache.js";
import { roomUnderCap } from "../service/memory-cap.js";
import { asShortage, outOfMemory, threadUnavailable } from "../service/shortage.js";
import type { Context } from "./operation.js";
import type { Task, TaskAnswer } from "./operations.js";
import { Semaphore } from "./semaphore.js";
import type { Outcome, ThreadData } from "./thread.js";

const THREAD_FILE = createRequire(import.meta.url).resolve("#thread");
/** A thread keeps the memory of its largest task, so an idle one is ended. */
const IDLE_THREAD_MS = 60_000;
/** The addresses that a thread reserves for compiled JavaScript. The default of 512 MB would fill a cap on memory. */
const CODE_RANGE_MB = 64;
/** The virtual memory that a thread needs to start. Without it V8 aborts the whole process. */
const START_BYTES = 256 * 2 ** 20;

/** Threads of any pool that are starting, and so may not yet have reserved their memory. */
const starting = new Set<Worker>();

/** Sends one task to a thread. The result is rejected if the thread fails or is ended first. */
function exchange(thread: Worker, task: Task): Promise<Outcome> {
  return new Promise<Outcome>((resolve, reject) => {
    const ended = (): void => reject(threadUnavailable("it was ended"));
    thread.once("error", reject).once("exit", ended);
    thread.once("message", (outcome: Outcome) => {
      thread.off("error", reject).off("exit", ended);
      resolve(outcome);
    });
    thread.postMessage(task);
  });
}

/**
 * Runs tasks off the event loop. No thread starts before it is needed, and none stays long after. A thread that fails
 * takes only its own task with it.
 */
export class Threads {
  private readonly places: Semaphore;
  private readonly all = new Set<Worker>();
  /** Each idle thread, with the timer that will end it. */
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private isClosed = false;

  constructor(
    size: number,
    private readonly context: Pick<Context, "limits" | "catalogue">,
  ) {
    this.places = new Semaphore(size);
  }

  /** Whether a thread has loaded its code and is free, so that a task would start at once. */
  get isWarm(): boolean {
    return this.idle.size > 0;
  }

  /**
   * On `signal`, a waiting task is dropped and a running one has its thread ended.
   *
   * @throws InputError for a refused task, or an HttpError of status 503 if the system refuses a thread or memory
   */
  async run(task: Task, signal?: AbortSignal): Promise<TaskAnswer> {
    const outcome = await this.places
      .run(() => this.runInFreeThread(task, signal), signal)
      .catch((error: unknown) => Promise.reject(signal?.aborted ? signal.reason : (asShortage(error) ?? error)));
    if ("answer" in outcome) return outcome.answer;
    throw new InputError(outcome.refusal.code, outcome.refusal.field, outcome.refusal.message);
  }

  /** Ends the threads, and rejects the tasks that run or wait. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.all].map((thread) => this.end(thread)));
  }

  private async runInFreeThread(task: Task, signal?: AbortSignal): Promise<Outcome> {
    signal?.throwIfAborted();
    if (this.isClosed) throw threadUnavailable("its pool is closed");
    // The thread that was used last goes first, so that the others can reach their idle time.
    const thread = [...this.idle.keys()].at(-1) ?? this.start();
    const end = (): void => void this.end(thread);
    this.leaveIdle(thread);
    thread.ref();
    signal?.addEventListener("abort", end);
    try {
      const outcome = await exchange(thread, task);
      // An outcome can still arrive from a thread that is being ended.
      if (this.all.has(thread)) this.idle.set(thread, setTimeout(end, IDLE_THREAD_MS).unref());
      thread.unref();
      return outcome;
    } catch (error) {
      await this.end(thread);
      throw error;
    } finally {
      signal?.removeEventListener("abort", end);
    }
  }

  private start(): Worker {
    if (roomUnderCap() < START_BYTES * (starting.size + 1)) throw outOfMemory();
    const { limits, catalogue } = this.context;
    const thread = new Worker(THREAD_FILE, {
      workerData: { limits, catalogue, hansenLookups } satisfies ThreadData,
      resourceLimits: { codeRangeSizeMb: CODE_RANGE_MB },
    });
    this.all.add(thread);
    starting.add(thread);
    for (const event of ["online", "exit"]) thread.once(event, () => starting.delete(thread));
    return thread.on("error", () => void this.end(thread));
  }

  private leaveIdle(thread: Worker): void {
    clearTimeout(this.idle.get(thread));
    this.idle.delete(thread);
  }

  private async end(thread: Worker): Promise<void> {
    this.leaveIdle(thread);
    this.all.delete(thread);
    await thread.terminate();
  }
}
