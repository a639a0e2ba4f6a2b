// The steps of any job that may run in a thread: planning it, computing a chunk, and making a file of its result.
import { deserialize, serialize } from "node:v8";
import { parser } from "../../openapi/validation.js";
import type { Chunk } from "../chunks/chunk.js";
import { gatherRows, packChunk } from "../chunks/packing.js";
import type { ResultTable } from "../chunks/table.js";
import { InputError } from "../common/input-error.js";
import { CEILINGS, MAX_JSON_PARTS, type Limits } from "../common/limits.js";
import type { Answer, Format } from "../formats/answer.js";
import { utf8Blocks } from "../formats/text.js";
import type { JobPlan, JobResult } from "./job-kind.js";
import { JOB_KINDS, type KindName } from "./job-kinds.js";
import type { Work } from "./operation.js";

const QUICK_PLAN_MICROSECONDS = 1000;
/** So much text takes about a millisecond to make. */
const BLOCK_LENGTH = 2 ** 18;

/** A refused request has its fingerprint too, since it may have been taken before under other limits. */
export type Planned = { readonly fingerprint: string } & (
  | { readonly plan: JobPlan; readonly specJson: Uint8Array }
  | { readonly refusal: Pick<InputError, "code" | "field" | "message"> }
);

/** A parsed list, object or string takes some fifty bytes, so a body of tiny ones would fill the heap before it is refused. */
function checkPartCount(body: Uint8Array): void {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  let room = CEILINGS.MAX_SURVEY_POINTS + MAX_JSON_PARTS;
  for (const mark of Buffer.from('[{"'))
    for (let at = bytes.indexOf(mark); at >= 0 && room >= 0; at = bytes.indexOf(mark, at + 1)) room--;
  if (room >= 0) return;
  const message = `The body holds more lists than a job of ${CEILINGS.MAX_SURVEY_POINTS} points can. Split it into several jobs.`;
  throw new InputError("too_many_points", "body", message);
}

function parseBody(kind: KindName, body: Uint8Array): never {
  checkPartCount(body);
  let request: unknown;
  try {
    request = JSON.parse(new TextDecoder().decode(body));
  } catch (error) {
    throw new InputError("malformed_request", "body", `The body is not JSON. ${(error as Error).message}.`);
  }
  return parser(JOB_KINDS[kind].schema)(request) as never;
}

/** `request` has passed the kind's schema, or is the JSON of a body that is too large to parse on the event loop. */
const jobPlan: Work<{ kind: KindName; request: unknown }, Planned> = {
  cost: ({ kind, request }) =>
    !(request instanceof Uint8Array) && JOB_KINDS[kind].isQuickToPlan?.(request as never)
      ? QUICK_PLAN_MICROSECONDS
      : Infinity,
  compute({ kind, request: given }, context) {
    const request = given instanceof Uint8Array ? parseBody(kind, given) : (given as never);
    const fingerprint = JOB_KINDS[kind].fingerprint(request);
    try {
      const plan = JOB_KINDS[kind].plan(request, context);
      return { fingerprint, plan, specJson: new TextEncoder().encode(JSON.stringify(plan.spec)) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { fingerprint, refusal: { code: error.code, field: error.field, message: error.message } };
    }
  },
  encode: (planned) => ({ body: new Uint8Array(serialize(planned)), format: "binary" }),
};

export const decodePlanned = ({ body }: Pick<Answer, "body">): Planned => deserialize(body);

type ChunkWork = { kind: KindName; spec: unknown; chunk: Chunk; limits: Limits };

/** The task that computes a chunk. Its input is copied, since a thread would be sent all of a larger buffer around it. */
export const chunkTask = (
  job: Omit<ChunkWork, "chunk">,
  { index, count, input }: Chunk,
): { name: "jobChunk"; input: ChunkWork; output: { format: "binary" } } => ({
  name: "jobChunk",
  input: {
    kind: job.kind,
    spec: job.spec,
    limits: job.limits,
    chunk: { index, count, input: input && new Uint8Array(input) },
  },
  output: { format: "binary" },
});

/** A chunk has its job's limits, and not those of the worker that happens to take it. */
const jobChunk: Work<ChunkWork, Uint8Array> = {
  compute({ kind: name, spec, chunk, limits }) {
    const kind = JOB_KINDS[name];
    return packChunk(
      gatherRows(kind.computeChunk(spec, chunk, limits), kind.rowWidth(spec), kind.physicsVersion(spec)),
    );
  },
  encode: (body) => ({ body, format: "binary" }),
};

const jobFile: Work<{ kind: KindName; result: JobResult }, { kind: KindName; result: JobResult }> = {
  compute: (input) => input,
  encode: async ({ kind, result }, output) => ({
    ...(await JOB_KINDS[kind].encodeFile(result, output)),
    name: JOB_KINDS[kind].fileName,
    facts: { warnings: result.warnings },
  }),
};

export const JOB_WORK = { jobPlan, jobChunk, jobFile };

/** Whether a result in this format is streamed. */
export const isText = (format: Format): format is "json" | "csv" => format === "json" || format === "csv";

/** A result's text as UTF-8, in blocks that are made one by one. */
export function* textBlocks(kind: KindName, result: JobResult, format: "json" | "csv"): Generator<Uint8Array> {
  yield* utf8Blocks(JOB_KINDS[kind].encodeText(result, format), BLOCK_LENGTH);
}

/** The result of a job whose table is full. */
export function resultOf(kind: KindName, spec: unknown, table: ResultTable): JobResult {
  const warnings = JOB_KINDS[kind].warnings(spec, table);
  const versions = Object.entries(table.itemsByPhysics).sort();
  if (versions.length > 1) {
    const shares = versions.map(([version, items]) => `${items} ${JOB_KINDS[kind].itemName} by version ${version}`);
    const message = `The model's numbers changed in an upgrade while this job ran, and it mixes both: ${shares.join(", and ")}. Submit it again, with a new Idempotency-Key if any.`;
    warnings.push({ code: "mixed_model_versions", message });
  }
  return { spec, table, warnings };
}
