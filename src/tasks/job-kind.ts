import type { Static, TObject } from "typebox";
import type { Output } from "../../openapi/schemas/formats.js";
import type { Warning } from "../common/warning.js";
import type { Chunk, Row } from "../chunks/chunk.js";
import type { ResultTable } from "../chunks/table.js";
import type { Limits } from "../common/limits.js";
import type { Answer, Format } from "../formats/answer.js";
import type { Context } from "./operation.js";

/** A request, resolved and split into chunks. */
export interface JobPlan<Spec = unknown> {
  /** What all chunks need, with nothing left to look up. It is stored as JSON, and sent to a thread with each chunk. */
  readonly spec: Spec;
  readonly items: number;
  /** `chunkCountFor` picks this. Progress takes the chunks to be of equal size, so they should nearly be. */
  readonly chunks: number;
  /** What each chunk alone needs. It is stored only until the job ends. */
  readonly chunkInputs?: Uint8Array[];
}

/** A finished job, as its formats get it. */
export interface JobResult<Spec = unknown> {
  readonly spec: Spec;
  readonly table: ResultTable;
  /** Those of the kind, and any about the job itself. */
  readonly warnings: Warning[];
}

/** All that the queue, the routes and the commands know of a kind of job. */
export interface JobKind<Schema extends TObject = TObject, Spec = unknown> {
  readonly schema: Schema;
  /** The query of its result. */
  readonly query: TObject;
  /** JSON first, and then the one that /file gives by default. */
  readonly formats: readonly Format[];
  /** What its items are called, in the plural. */
  readonly itemName: string;
  /** What a file of its result is called. */
  readonly fileName: string;

  /** Equal for requests that are to give the same job under one Idempotency-Key. No later release may change it. */
  fingerprint(request: Static<Schema>): string;
  /** Whether a request with another fingerprint is still the stored job in other words. `spec` is that request resolved. */
  isSameJob?(stored: Spec, spec: Spec, request: Static<Schema>): boolean;

  /** Resolves, counts and splits. It refuses a bad request and too much work, and may time a few items to judge that. */
  plan(request: Static<Schema>, context: Context): JobPlan<Spec>;
  /** Whether `plan` takes about a millisecond. Otherwise it runs in a thread. */
  isQuickToPlan?(request: Static<Schema>): boolean;

  /** How many numbers a row has. */
  rowWidth(spec: Spec): number;
  /** The release that last changed this job's numbers. A result whose chunks differ in it gets a warning. */
  physicsVersion(spec: Spec): string;
  /** Runs in a thread. The rows may be in any order, and all chunks together give each item once. */
  computeChunk(spec: Spec, chunk: Chunk, limits: Limits): Row[];

  /** Runs on the event loop, so it should do little for each item. */
  warnings(spec: Spec, table: ResultTable): Warning[];
  /** JSON and CSV. The pieces are made on the event loop as the client reads, so each should take under a millisecond. */
  encodeText(result: JobResult<Spec>, format: "json" | "csv"): Iterable<string>;
  /** Any other format, whole. It runs in a thread. */
  encodeFile(result: JobResult<Spec>, output: Output): Promise<Answer>;
}
