import { createRequire } from "node:module";
import { Piscina } from "piscina";
import type { Answer } from "../formats/answer.js";
import { hansenLookups } from "../hansen/cache.js";
import { InputError } from "../common/input-error.js";
import { limits } from "../common/limits.js";
import type { Task } from "./tasks.js";
import type { Outcome, ThreadData } from "./thread.js";

const IDLE_THREAD_MS = 60_000;

/** Runs tasks off the event loop. No thread starts before the first task. */
export class Threads {
  private pool?: Piscina<Task, Outcome>;

  /** @param niceness how far the threads yield to the event loop, on Linux */
  constructor(
    private readonly size: number,
    private readonly niceness: number,
  ) {}

  /** On `signal`, a waiting task is dropped and a running one has its thread stopped. */
  async run(task: Task, signal: AbortSignal): Promise<Answer> {
    this.pool ??= new Piscina({
      filename: createRequire(import.meta.url).resolve("#thread"),
      minThreads: 1,
      maxThreads: this.size,
      idleTimeout: IDLE_THREAD_MS,
      niceIncrement: this.niceness,
      workerData: { limits, hansenLookups } satisfies ThreadData,
    });
    const outcome = await this.pool.run(task, { signal });
    if ("answer" in outcome) return outcome.answer;
    throw new InputError(outcome.refusal.code, outcome.refusal.field, outcome.refusal.message);
  }

  async close(): Promise<void> {
    await this.pool?.destroy();
  }
}
