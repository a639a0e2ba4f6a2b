// What each thread of `Threads` runs: it receives one task at a time, and posts the outcome.
import { parentPort, workerData } from "node:worker_threads";
import { InputError } from "../common/input-error.js";
import { countLookupsIn } from "../hansen/cache.js";
import type { Context } from "./operation.js";
import { runTask, type Task, type TaskAnswer } from "./operations.js";

export interface ThreadData extends Pick<Context, "limits" | "catalogue"> {
  readonly hansenLookups: BigInt64Array;
}

/** A posted error loses its class and fields, so a refusal travels as data. */
export type Outcome = { answer: TaskAnswer } | { refusal: Pick<InputError, "code" | "field" | "message"> };

const { hansenLookups, ...context } = workerData as ThreadData;
countLookupsIn(hansenLookups);

parentPort?.on("message", async (task: Task) => {
  try {
    const answer = await runTask(task, context);
    parentPort?.postMessage({ answer } satisfies Outcome, [answer.body.buffer as ArrayBuffer]);
  } catch (error) {
    // Any other error ends the thread. It might otherwise stay broken, since Node never retries a failed import.
    if (!(error instanceof InputError)) throw error;
    const { code, field, message } = error;
    parentPort?.postMessage({ refusal: { code, field, message } } satisfies Outcome);
  }
});
