import { existsSync } from "node:fs";
import { access, mkdir, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Log } from "../../src/service/log.js";
import type { Backend, Link } from "../backend.js";
import type { QueueFault } from "../fault.js";
import type { Database } from "./database.js";
import { explainFault } from "./faults.js";
import { checkRoom, ROOM_BYTES } from "./folder.js";
import { FolderLock } from "./lock.js";

/** The database cannot be unreachable, only starting or busy, so a request waits for it. */
const DEADLINE_MS = 60_000;
const VACUUM_EVERY_MS = 300_000;

/** BullMQ's PostgreSQL backend on PGlite, in a folder. Neither is loaded before `connect`. */
export class EmbeddedBackend implements Backend {
  readonly deadlineMs = DEADLINE_MS;
  private readonly folder: string;
  private readonly databaseFolder: string;
  /** This file says that the database held no job when it was last closed. */
  private readonly emptyMark: string;
  private database?: Database;
  private lock?: FolderLock;
  private locking?: Promise<FolderLock>;

  constructor(
    folder: string,
    private readonly log: Log,
  ) {
    this.folder = resolve(folder);
    this.databaseFolder = join(this.folder, "queue");
    this.emptyMark = join(this.databaseFolder, "no-jobs");
  }

  async inspect(): Promise<void> {
    await this.holdLock();
    await checkRoom(this.folder, existsSync(this.databaseFolder) ? ROOM_BYTES.toWork : ROOM_BYTES.toCreate);
  }

  isEmpty(): boolean {
    return !existsSync(this.databaseFolder) || existsSync(this.emptyMark);
  }

  async connect(signal: AbortSignal): Promise<Link> {
    const lock = await this.holdLock();
    await checkRoom(this.folder, ROOM_BYTES.toWork);
    const [{ createPostgresBackend }, { Database }] = await Promise.all([import("bullmq"), import("./database.js")]);
    if (existsSync(this.emptyMark)) await rm(this.emptyMark);
    const session = await (this.database ??= new Database(this.databaseFolder, this.log)).open(lock, signal);
    // PGlite has no background processes, so nothing else frees the rows of finished chunks.
    const vacuum = setInterval(
      () =>
        session
          .query("VACUUM")
          .then(() => session.query("CHECKPOINT"))
          .catch(({ message }) => this.log.warn({ cause: message }, "The embedded queue could not be tidied.")),
      VACUUM_EVERY_MS,
    ).unref();
    // BullMQ's types are those of Redis unless every class is told otherwise. The calls are the same.
    const connection = session as unknown as Link["connection"];
    return {
      connection,
      factory: createPostgresBackend as unknown as Link["factory"],
      lost: session.lost,
      checkRoom: async () => {
        // PostgreSQL would go on writing to files that have been deleted under it.
        await access(join(this.databaseFolder, "PG_VERSION"));
        await checkRoom(this.folder, ROOM_BYTES.toWork);
      },
      // No other process can change anything.
      unlessChanged: (_, work) => work(connection),
      close: async (isEmpty) => {
        clearInterval(vacuum);
        await session.end();
        if (isEmpty) await writeFile(this.emptyMark, "").catch(() => undefined);
      },
    };
  }

  explain(error: Error): QueueFault {
    return explainFault(error, this.folder);
  }

  async close(): Promise<void> {
    await this.lock?.release();
  }

  private async holdLock(): Promise<FolderLock> {
    if (this.lock && !this.lock.isOver) return this.lock;
    this.locking ??= mkdir(this.folder, { recursive: true, mode: 0o700 })
      .then(async () => (this.lock = await FolderLock.take(this.folder)))
      .finally(() => (this.locking = undefined));
    return this.locking;
  }
}
