import { InputError } from "./input-error.js";

/** Does the `work` unless its key has the same JSON as last time. A refusal is remembered too. */
export type Memory<Result> = (key: unknown, work: () => Result) => Result;

export function rememberLast<Result>(): Memory<Result> {
  let last: { json: string; result?: Result; refusal?: InputError } | undefined;
  return (key, work) => {
    const json = JSON.stringify(key);
    try {
      if (last?.json !== json) last = { json, result: work() };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      last = { json, refusal: error };
    }
    if (last.refusal) throw last.refusal;
    return last.result as Result;
  };
}
