import { move, transferableSymbol, valueSymbol } from "piscina";
import { InputError } from "../input-error.js";
import { runTask, type Answer, type Task } from "./tasks.js";

/** An error loses its class and fields between threads, so a refusal travels as data. */
export type Outcome = { answer: Answer } | { refusal: Pick<InputError, "code" | "field" | "message"> };

export default function runInThread(task: Task): unknown {
  try {
    const answer = runTask(task);
    const handover = { [transferableSymbol]: [answer.body.buffer], [valueSymbol]: { answer } satisfies Outcome };
    return move(handover as Parameters<typeof move>[0]);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { refusal: { code: error.code, field: error.field, message: error.message } } satisfies Outcome;
  }
}
