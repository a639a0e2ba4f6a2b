// What each thread of `Threads` runs.
import { move, transferableSymbol, valueSymbol, workerData } from "piscina";
import { InputError } from "../common/input-error.js";
import { countLookupsIn } from "../hansen/cache.js";
import type { Context } from "./operation.js";
import { runTask, type Task, type TaskAnswer } from "./operations.js";

export interface ThreadData extends Pick<Context, "limits" | "catalogue"> {
  readonly hansenLookups: BigInt64Array;
}

/** An error loses its class and fields between threads, so a refusal travels as data. */
export type Outcome = { answer: TaskAnswer } | { refusal: Pick<InputError, "code" | "field" | "message"> };

const { hansenLookups, ...context } = workerData as ThreadData;
countLookupsIn(hansenLookups);

export default async function runInThread(task: Task): Promise<unknown> {
  try {
    const answer = await runTask(task, context);
    const handover = { [transferableSymbol]: [answer.body.buffer], [valueSymbol]: { answer } satisfies Outcome };
    return move(handover as Parameters<typeof move>[0]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { refusal: { code: error.code, field: error.field, message: error.message } } satisfies Outcome;
  }
}
