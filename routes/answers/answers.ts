import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import type { Output } from "../../openapi/schemas/formats.js";
import { MEDIA_TYPES, type Answer } from "../../src/formats/answer.js";
import { checkTimeLimit, OutOfTime, withTimeLimit } from "../../src/numerics/time-limit.js";
import type { Config } from "../../src/service/config.js";
import { encodingCost } from "../../src/tasks/cost.js";
import type { Context } from "../../src/tasks/operation.js";
import {
  runTask,
  taskCost,
  toTask,
  type OperationName,
  type Task,
  type TaskAnswer,
} from "../../src/tasks/operations.js";
import { AnswerCache, type Served } from "./cache.js";
import { headersOf } from "./headers.js";
import { Outbox } from "./outbox.js";
import { RequestPool } from "./pool.js";
import { inSlices, SLICE_BYTES } from "./slices.js";

/**
 * What the event loop takes on, in milliseconds. Work that is `expected` to take longer goes to a thread. Work that
 * reaches the `limit`, whatever was expected, is abandoned and run again in a thread.
 */
const LOOP_MS = {
  usual: { expected: 2, limit: 20 },
  /** Starting a thread takes 150 ms, and the first answers run code that is not yet compiled. */
  untilAThreadIsUp: { expected: 30, limit: 50 },
  /** A private service with one caller keeps nobody else waiting, and a hop to a thread would double a sampler's call. */
  soleCaller: { expected: 200, limit: 500 },
};
/** What one number of an answer costs at the least: its fresh memory, and one pass that writes it. */
const FILLING_MICROSECONDS = 0.01;
const CACHED: readonly OperationName[] = ["waveform", "spectrum", "strains", "stars"];
/** Writing out a key for a longer list would cost more than the spectrum does. */
const MOST_FREQUENCIES_IN_A_KEY = 10_000;
/** A group is limited, since the outbox does not count its answers until they are sent. */
const LARGEST_GROUP = 16;
const AS_JSON: Output = { format: "json" };

/** An answer with its headers, for `send`. */
export const uncached = (answer: Answer): Served => ({ ...answer, headers: headersOf(answer) });

const listsManyFrequencies = (task: Task): boolean =>
  task.name === "spectrum" && "frequencies" in task.input && task.input.frequencies.length > MOST_FREQUENCIES_IN_A_KEY;

/** Gets an answer the cheapest way, from the cache, on the event loop or in a thread, and sends it. */
export class Answers {
  readonly cache: AnswerCache;
  readonly pool: RequestPool;
  readonly outbox = new Outbox();
  private groupSize = 0;
  private lastSocket?: Socket;

  constructor(
    private readonly config: Config,
    private readonly context: Context,
  ) {
    this.cache = new AnswerCache(config.CACHE_BYTES);
    this.pool = new RequestPool(config.POOL_THREADS, config.POOL_QUEUE, context, this.outbox);
  }

  /** Answers a request, which is all that most routes do. `request` has passed the operation's schema. */
  async serve(reply: FastifyReply, name: OperationName, request: unknown, output = AS_JSON): Promise<FastifyReply> {
    return this.send(reply, await this.get(name, request, output, reply.raw, reply.request.rawRequestKey));
  }

  /** The answer to a request, from the cache if it is there. The work stops if `client` hangs up. */
  get(
    name: OperationName,
    request: unknown,
    output: Output,
    client: ServerResponse,
    rawRequestKey?: string,
  ): Served | Promise<Served> {
    const task = toTask(name, request, output, this.context);
    if (!CACHED.includes(name)) return this.run(task, client).then(uncached);
    if (this.config.CACHE_BYTES === 0 || listsManyFrequencies(task)) {
      return this.run(task, client).then((answer) => this.cache.add(answer));
    }
    const key = JSON.stringify(task);
    return (
      this.cache.find(key, rawRequestKey) ??
      this.run(task, client).then((answer) => {
        const alias = answer.spelledOut ? JSON.stringify({ ...task, input: answer.spelledOut }) : undefined;
        return this.cache.add(answer, key, alias);
      })
    );
  }

  /** Sends an answer. It throws a 503 if the outbox has no room for it. */
  send(reply: FastifyReply, { body, headers, cache, release }: Served): FastifyReply {
    const delivered = this.outbox.hold(body, reply.raw);
    reply.raw.on("finish", () => {
      delivered();
      release?.();
    });
    reply.headers(headers);
    if (cache) reply.header("x-cache", cache);
    if (reply.routeOptions.config.sendsPlainBytes) reply.type(MEDIA_TYPES.binary);
    if (body.length <= SLICE_BYTES) return reply.send(body);
    return reply.header("content-length", body.length).send(Readable.from(inSlices(body)));
  }

  async close(): Promise<void> {
    this.outbox.close();
    await this.pool.close();
  }

  /** Does a task on the event loop or in a thread, by its cost, and without the cache. */
  run(task: Task, client: ServerResponse): Promise<TaskAnswer> {
    const expectedMs = taskCost(task) / 1000;
    // The same socket as last time means one client. Several, as in a sampler's pool of processes, need the threads.
    const { socket } = client.req;
    const isAlone = this.lastSocket === undefined || this.lastSocket === socket || this.lastSocket.destroyed;
    this.lastSocket = socket;
    const { usual, untilAThreadIsUp, soleCaller } = LOOP_MS;
    const loop = isAlone && this.config.isPrivate ? soleCaller : this.pool.isWarm ? usual : untilAThreadIsUp;
    if (!(expectedMs <= loop.expected)) return this.pool.run(task, client);
    if (loop === untilAThreadIsUp && expectedMs > usual.expected) this.pool.warmUp();
    const work = (): Promise<TaskAnswer> => this.onEventLoop(task, client, loop.limit);
    return isAlone || this.groupSize >= LARGEST_GROUP ? work() : this.inGroup(work);
  }

  private async onEventLoop(task: Task, client: ServerResponse, limitMs: number): Promise<TaskAnswer> {
    const { limits, catalogue } = this.context;
    // Filling and encoding an answer cannot be interrupted, so its true size is checked first.
    const allocate: Context["allocate"] = (length, willOverwrite) => {
      checkTimeLimit((length * FILLING_MICROSECONDS + encodingCost(length, task.output.format)) / 1000);
      return this.cache.spareMemory.allocate(length, willOverwrite);
    };
    try {
      return await withTimeLimit(limitMs, () => runTask(task, { limits, catalogue, allocate }));
    } catch (error) {
      if (error instanceof OutOfTime) return this.pool.run(task, client);
      throw error;
    }
  }

  /**
   * Requests that arrive together are all parsed, then all computed, then all sent. Each step then finds its code in
   * the processor's cache, which saves a tenth of a cache miss on eight connections.
   */
  private async inGroup(work: () => Promise<TaskAnswer>): Promise<TaskAnswer> {
    this.groupSize++;
    try {
      await setImmediate();
      const answer = await work();
      await setImmediate();
      return answer;
    } finally {
      this.groupSize--;
    }
  }
}
