import { move, transferableSymbol, valueSymbol, workerData } from "piscina";
import type { Answer } from "../formats/answer.js";
import { countLookupsIn } from "../hansen/cache.js";
import { InputError } from "../common/input-error.js";
import { setLimits, type Limits } from "../common/limits.js";
import { runTask, type Task } from "./tasks.js";

export interface ThreadData {
  readonly limits: Limits;
  readonly hansenLookups: BigInt64Array;
}

/** An error loses its class and fields between threads, so a refusal travels as data. */
export type Outcome = { answer: Answer } | { refusal: Pick<InputError, "code" | "field" | "message"> };

const { limits, hansenLookups } = workerData as ThreadData;
setLimits(limits);
countLookupsIn(hansenLookups);

export default async function runInThread(task: Task): Promise<unknown> {
  try {
    const answer = await runTask(task);
    const handover = { [transferableSymbol]: [answer.body.buffer], [valueSymbol]: { answer } satisfies Outcome };
    return move(handover as Parameters<typeof move>[0]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { refusal: { code: error.code, field: error.field, message: error.message } } satisfies Outcome;
  }
}
