import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import type { Jobs } from "../jobs/jobs.js";
import type { Output } from "../openapi/schemas/formats.js";
import { MEDIA_TYPES } from "../src/formats/answer.js";
import { HttpError } from "../src/service/http-error.js";
import type { JobResult } from "../src/tasks/job-kind.js";
import { JOB_KINDS } from "../src/tasks/job-kinds.js";
import { isText, textBlocks } from "../src/tasks/job-work.js";
import { Semaphore } from "../src/tasks/semaphore.js";
import { uncached, type Answers } from "./answers/answers.js";
import { headersOf } from "./answers/headers.js";

const LARGE_RESULT_BYTES = 2 ** 20;

async function* inTurnsOfTheEventLoop(blocks: Iterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for (const block of blocks) {
    yield block;
    await setImmediate();
  }
}

/** Sends the results of jobs. Text is written as the client reads it, and other formats are made whole in a thread. */
export class ResultSender {
  /** Large results are loaded one at a time. That bounds their memory until the outbox counts it, and the load on the store. */
  private readonly largeResults = new Semaphore(1);

  constructor(private readonly answers: Answers) {}

  async send(reply: FastifyReply, jobs: Jobs, id: string, output: Output): Promise<FastifyReply> {
    const { bytes } = await jobs.findCompleted(id);
    const start = (): Promise<void> => this.loadAndStart(reply, jobs, id, output);
    await (bytes < LARGE_RESULT_BYTES ? start() : this.largeResults.run(start));
    return reply;
  }

  /** It resolves when the answer has begun, and not when the client has read it. */
  private async loadAndStart(reply: FastifyReply, jobs: Jobs, id: string, output: Output): Promise<void> {
    if (reply.raw.destroyed) throw new HttpError("client_closed", "The client hung up.");
    const { kind } = jobs;
    const result = await jobs.loadResult(id);
    if (isText(output.format)) return this.startText(reply, jobs, result, output.format);
    const file = await this.answers.run({ name: "jobFile", input: { kind, result }, output }, reply.raw);
    void this.answers.send(reply, uncached(file));
  }

  private async startText(
    reply: FastifyReply,
    { kind }: Jobs,
    result: JobResult,
    format: "json" | "csv",
  ): Promise<void> {
    const { outbox } = this.answers;
    // The outbox counts the table in place of the text, which never exists as a whole.
    const tableMemory = new Uint8Array(result.table.labelIndex.buffer);
    await outbox.waitForRoom(tableMemory, reply.raw);
    reply.raw.on("finish", outbox.hold(tableMemory, reply.raw));
    const asFile = format === "csv" && { name: JOB_KINDS[kind].fileName, facts: { warnings: result.warnings } };
    reply.headers(headersOf({ body: tableMemory, format, ...asFile }));
    if (reply.routeOptions.config.sendsPlainBytes) reply.type(MEDIA_TYPES.binary);
    void reply.send(Readable.from(inTurnsOfTheEventLoop(textBlocks(kind, result, format)), { objectMode: false }));
  }
}
