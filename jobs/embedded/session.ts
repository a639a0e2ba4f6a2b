import { EventEmitter } from "node:events";
import { createRequire } from "node:module";
import { Duplex } from "node:stream";
import { Worker } from "node:worker_threads";
import type { PgQueryResult } from "bullmq";
import pg from "pg";
import { withDeadline } from "../../src/service/deadline.js";

export const DATABASE_PROGRAM = createRequire(import.meta.url).resolve("#database");
/** The first query also waits for the database to recover. Any other that takes so long has hung. */
const LONGEST_QUERY_MS = { first: 300_000, later: 60_000 };
/** The thread makes little garbage, so a larger heap for it would only hold memory. */
const THREAD_HEAP = { maxYoungGenerationSizeMb: 2 };
const LONGEST_CLOSE_MS = 2000;
/** A query adds about 4 kB to the log, and its values three times. The log is cut back before it has grown by a file. */
const LOG_BYTES = { query: 4096, character: 3, betweenTidyings: 8 * 2 ** 20 };
/** SQLSTATE's classes for a lack of room, a failure of the system, and damage. The rest are faults of one query. */
const SERVER_FAULT = /^(53|58|XX)/;

/** What pg takes for a socket, with the database's thread at the other end. There is no port to guard. */
function socketTo(thread: Worker): Duplex {
  const socket = new Duplex({
    read: () => undefined,
    writev(writes, done) {
      // pg writes one whole message at a time. The copy leaves behind the shared buffer that it is a part of.
      thread.postMessage(writes.map(({ chunk }) => new Uint8Array(chunk)));
      done();
    },
  });
  thread.on("message", (reply: Uint8Array | string) =>
    typeof reply === "string" ? socket.destroy(new Error(reply)) : socket.push(reply),
  );
  thread.on("error", (error) => socket.destroy(new Error(error?.message ?? String(error))));
  thread.on("exit", () => socket.destroy(new Error("The database's thread has ended.")));
  const connect = (): void => process.nextTick(() => socket.emit("connect"));
  return Object.assign(socket, { connect, setNoDelay: () => socket });
}

/**
 * PGlite in a thread, with the face of a pg pool. PGlite has one session, in which the statements of two connections
 * would mix. So all of BullMQ's connections share one client, and take turns a query at a time.
 */
export class Session extends EventEmitter {
  /** Resolves with the reason, once the thread has gone. */
  readonly lost: Promise<Error>;
  private readonly thread: Worker;
  private readonly client: pg.Client;
  private lastQuery: Promise<unknown>;
  private failure?: Error;
  private logBytes = 0;

  /** @param confirmLock throws if the folder may no longer be written */
  constructor(
    folder: string,
    private readonly confirmLock: () => Promise<void>,
  ) {
    super();
    this.thread = new Worker(DATABASE_PROGRAM, { workerData: folder, resourceLimits: THREAD_HEAP });
    const socket = socketTo(this.thread).on("error", (error) => this.kill(error));
    this.client = new pg.Client({ user: "postgres", database: "postgres", ssl: false, stream: () => socket });
    this.client.on("error", (error) => this.kill(error));
    this.client.on("notification", (notification) => this.emit("notification", notification));
    this.lost = new Promise((resolve) => socket.once("close", resolve)).then(async () => {
      await this.thread.terminate();
      return this.failure as Error;
    });
    this.lastQuery = withDeadline(this.client.connect(), LONGEST_QUERY_MS.first).catch((error) => this.kill(error));
  }

  query<Row>(text: string, values?: readonly unknown[]): Promise<PgQueryResult<Row>> {
    const result = this.lastQuery.then(async () => {
      if (this.failure) throw this.failure;
      try {
        await this.confirmLock();
        return await withDeadline(this.client.query(text, values?.slice()), LONGEST_QUERY_MS.later);
      } catch (error) {
        if (!(error instanceof pg.DatabaseError) || SERVER_FAULT.test(error.code ?? "")) this.kill(error as Error);
        throw this.failure ?? error;
      }
    });
    this.lastQuery = result.catch(() => undefined);
    this.logBytes += LOG_BYTES.query + LOG_BYTES.character * String(values).length;
    if (this.logBytes > LOG_BYTES.betweenTidyings) this.tidy().catch(() => undefined);
    return result;
  }

  /** PGlite has no background processes, so nothing else frees dead rows and the log. Nothing reads BullMQ's events. */
  async tidy(): Promise<void> {
    this.logBytes = 0;
    for (const text of ["DELETE FROM event", "VACUUM", "CHECKPOINT"]) await this.query(text);
  }

  /** BullMQ takes a client of its own to listen for new jobs. */
  async connect(): Promise<EventEmitter> {
    const client = new EventEmitter();
    const forward = (notification: unknown): boolean => client.emit("notification", notification);
    this.on("notification", forward);
    return Object.assign(client, { query: this.query.bind(this), release: () => this.off("notification", forward) });
  }

  /** Nothing that was committed is lost: the next session recovers it from the write-ahead log. */
  kill(reason: Error): void {
    this.failure ??= reason;
    void this.thread.terminate();
  }

  /** Closes the database in good order if that is quick. Resolves with why the session ended. */
  async end(): Promise<Error> {
    const closed = this.query("SELECT").then(() => {
      this.failure ??= new Error("The embedded queue is closed.");
      this.thread.postMessage([]);
      return this.lost;
    });
    await withDeadline(closed, LONGEST_CLOSE_MS).catch((error) => this.kill(error));
    return this.lost;
  }
}
