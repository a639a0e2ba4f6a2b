import type { ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import type { Output } from "../../openapi/schemas/formats.js";
import { MEDIA_TYPES, type Answer } from "../../src/formats/answer.js";
import { checkTimeLimit, OutOfTime, withTimeLimit } from "../../src/numerics/time-limit.js";
import type { Config } from "../../src/service/config.js";
import { encodingCost } from "../../src/tasks/cost.js";
import type { Context } from "../../src/tasks/operation.js";
import { runTask, taskCost, toTask, type OperationName, type Task } from "../../src/tasks/operations.js";
import { AnswerCache, type Served } from "./cache.js";
import { headersOf } from "./headers.js";
import { Outbox } from "./outbox.js";
import { RequestPool } from "./pool.js";
import { inSlices, SLICE_BYTES } from "./slices.js";

/** Work that is expected to take more microseconds goes to a thread. Starting a thread takes 150,000. */
const EVENT_LOOP_BUDGET = { usual: 2000, untilAThreadIsUp: 30_000 };
/** Whatever was expected, work that has held the event loop for this long is abandoned, and run again in a thread. */
const TIME_LIMIT_MS = 20;
/** What one number of an answer costs at the least: its fresh memory, and one pass that writes it. */
const FILLING_MICROSECONDS = 0.01;
const CACHED: readonly OperationName[] = ["waveform", "spectrum", "strains", "stars"];
/** Writing out a key for a longer list would cost more than the spectrum does. */
const MOST_FREQUENCIES_IN_A_KEY = 10_000;
/** A group is limited, since the outbox does not count its answers until they are sent. */
const LARGEST_GROUP = 16;
const AS_JSON: Output = { format: "json" };

/** An answer with its headers, for `send`. */
export const uncached = (answer: Answer, cache?: "miss"): Served => ({ ...answer, headers: headersOf(answer), cache });

/** Gets an answer the cheapest way, from the cache, on the event loop or in a thread, and sends it. */
export class Answers {
  readonly cache: AnswerCache;
  readonly pool: RequestPool;
  readonly outbox = new Outbox();
  private readonly context: Context;
  private groupSize = 0;
  private lastConnection?: object;

  constructor(config: Config, context: Context) {
    this.cache = new AnswerCache(config.CACHE_BYTES);
    this.pool = new RequestPool(config.POOL_THREADS, config.POOL_QUEUE, context, this.outbox);
    this.context = context;
  }

  /** Answers a request, which is all that most routes do. `request` has passed the operation's schema. */
  async serve(reply: FastifyReply, name: OperationName, request: unknown, output = AS_JSON): Promise<FastifyReply> {
    return this.send(reply, await this.get(name, request, output, reply.raw, reply.request.rawRequestKey));
  }

  /** The answer to a request, from the cache if it is there. `client` tells the work when to stop. */
  get(
    name: OperationName,
    request: unknown,
    output: Output,
    client: ServerResponse,
    rawRequestKey?: string,
  ): Served | Promise<Served> {
    const task = toTask(name, request, output, this.context);
    if (!CACHED.includes(name)) return this.run(task, client).then(uncached);
    if (
      task.name === "spectrum" &&
      "frequencies" in task.input &&
      task.input.frequencies.length > MOST_FREQUENCIES_IN_A_KEY
    ) {
      return this.run(task, client).then((answer) => uncached(answer, "miss"));
    }
    const key = JSON.stringify(task);
    return (
      this.cache.find(key, rawRequestKey) ??
      this.run(task, client).then((answer) =>
        this.cache.add(
          key,
          answer,
          answer.spelledOut ? JSON.stringify({ ...task, input: answer.spelledOut }) : undefined,
        ),
      )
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
  run(task: Task, client: ServerResponse): ReturnType<typeof runTask> {
    const cost = taskCost(task);
    if (cost <= EVENT_LOOP_BUDGET.usual) {
      // The same socket as last time means one client, so there is no group to wait for.
      const isAlone = client.req.socket === this.lastConnection;
      this.lastConnection = client.req.socket;
      return isAlone || this.groupSize >= LARGEST_GROUP
        ? this.onEventLoop(task, client)
        : this.computeInGroup(task, client);
    }
    if (cost <= EVENT_LOOP_BUDGET.untilAThreadIsUp && !this.pool.warmUp()) return this.onEventLoop(task, client);
    return this.pool.run(() => task, client);
  }

  private async onEventLoop(task: Task, client: ServerResponse): ReturnType<typeof runTask> {
    // Filling and encoding an answer cannot be interrupted, so its true size is checked first.
    const allocate: Context["allocate"] = (length, willOverwrite) => {
      checkTimeLimit((length * FILLING_MICROSECONDS + encodingCost(length, task.output.format)) / 1000);
      return this.cache.spareMemory.allocate(length, willOverwrite);
    };
    try {
      return await withTimeLimit(TIME_LIMIT_MS, () => runTask(task, { ...this.context, allocate }));
    } catch (error) {
      if (error instanceof OutOfTime) return this.pool.run(() => task, client);
      throw error;
    }
  }

  /**
   * Requests that arrive together are all parsed, then all computed, then all sent. Each step then finds its code in
   * the processor's cache, which saves a tenth of a cache miss on eight connections.
   */
  private async computeInGroup(task: Task, client: ServerResponse): ReturnType<typeof runTask> {
    this.groupSize++;
    try {
      await setImmediate();
      const answer = await this.onEventLoop(task, client);
      await setImmediate();
      return answer;
    } finally {
      this.groupSize--;
    }
  }
}
