import type { Static, TSchema } from "typebox";
import type { Output } from "../../openapi/schemas/formats.js";
import type { Limits } from "../common/limits.js";
import { jsonAnswer, type Answer } from "../formats/answer.js";
import type { Catalogue } from "../noise/catalogue.js";
import type { Allocate } from "../waveform/signal.js";

/** What an operation may use beside its request. */
export interface Context {
  readonly limits: Limits;
  readonly catalogue: Catalogue;
  readonly allocate?: Allocate;
}

/** Work that any thread can do. Its input is plain data, so that it can be sent to one. */
export interface Work<Input, Result> {
  compute(input: Input, context: Context): Result;
  encode(result: NoInfer<Result>, output: Output, context: Context): Answer | Promise<Answer>;
  /** Rough microseconds for both. If it is not known, the work never runs on the event loop. */
  cost?(input: Input, output: Output): number;
  /** The input with what was left open filled in, if anything was. It has the same answer. */
  spelledOut?(input: Input, result: Result): Input | undefined;
}

/** From a request to its result, and on to bytes. Routes, commands and the library all go this way. */
export interface Operation<Schema extends TSchema, Input, Result> extends Work<Input, Result> {
  readonly schema: Schema;
  /** Spells out defaults and refuses what it can. It does no physics, so a cache hit does none. */
  resolve(request: Static<Schema>, context: Context): Input;
}

/** Lets the compiler infer the three types. */
export const operation = <Schema extends TSchema, Input, Result>(
  parts: Operation<Schema, Input, Result>,
): Operation<Schema, Input, Result> => parts;

/** An operation that works on its request as it is, and answers in JSON. */
export const jsonOperation = <Schema extends TSchema, Result extends object>(
  schema: Schema,
  compute: (request: Static<Schema>, context: Context) => Result,
): Operation<Schema, Static<Schema>, Result> => ({
  schema,
  resolve: (request) => request,
  compute,
  encode: jsonAnswer,
});
