import { EventEmitter, once } from "node:events";
import { createRequire } from "node:module";
import { Duplex } from "node:stream";
import { Worker } from "node:worker_threads";
import type { PgQueryResult } from "bullmq";
import pg from "pg";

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
  thread.on("message", (bytes: Uint8Array) => socket.push(bytes));
  thread.on("error", (error) => socket.destroy(error)).on("exit", () => socket.destroy());
  return Object.assign(socket, {
    setNoDelay: () => socket,
    connect: () => process.nextTick(() => socket.emit("connect")),
  });
}

/**
 * PGlite in a thread, with the face of a pg pool. PGlite has one session, in which the statements of two connections
 * would mix. So all of BullMQ's connections share one client, and take turns a query at a time.
 */
export class Session extends EventEmitter {
  private open?: { readonly thread: Worker; readonly client: Promise<pg.Client> };
  private lastQuery: Promise<unknown> = Promise.resolve();
  private ended = false;

  constructor(private readonly folder: string) {
    super();
  }

  query<Row>(text: string, values?: readonly unknown[]): Promise<PgQueryResult<Row>> {
    const result = this.lastQuery.then(async () => (await this.client()).query(text, values?.slice()));
    this.lastQuery = result.catch(() => undefined);
    return result;
  }

  /** BullMQ takes a client of its own to listen for new jobs. */
  async connect(): Promise<EventEmitter> {
    const client = new EventEmitter();
    const forward = (notification: unknown): boolean => client.emit("notification", notification);
    this.on("notification", forward);
    return Object.assign(client, { query: this.query.bind(this), release: () => this.off("notification", forward) });
  }

  async end(): Promise<void> {
    await this.lastQuery;
    this.ended = true;
    if (this.open === undefined) return;
    this.open.thread.postMessage([]);
    await once(this.open.thread, "exit");
  }

  /** If the thread has died, the next query starts another, which recovers from the write-ahead log. */
  private client(): Promise<pg.Client> {
    if (this.ended) throw new Error("The embedded queue is closed.");
    if (this.open === undefined) {
      const thread = new Worker(createRequire(import.meta.url).resolve("#database"), { workerData: this.folder });
      const client = new pg.Client({
        user: "postgres",
        database: "postgres",
        ssl: false,
        stream: () => socketTo(thread),
      });
      // A query in flight reports the same error.
      client.on("error", () => undefined).on("notification", (notification) => this.emit("notification", notification));
      thread.once("exit", () => (this.open = undefined));
      this.open = { thread, client: client.connect().then(() => client) };
    }
    return this.open.client;
  }
}
