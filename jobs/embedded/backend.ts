import { existsSync } from "node:fs";
import { access, mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import type { Log } from "../../src/service/log.js";
import type { Backend, Link } from "../backend.js";
import { blobsInFolder } from "../blobs.js";
import type { QueueFault } from "../fault.js";
import type { Database } from "./database.js";
import { explainFault } from "./faults.js";
import { checkRoom, freeBytes, ROOM_BYTES, tryWriting } from "./folder.js";
import { FolderLock } from "./lock.js";

/** The database cannot be unreachable, only starting or busy, so a request waits for it. */
const DEADLINE_MS = 60_000;
/** PostgreSQL keeps two files of its log, and has only one at first. The rest is for the tickets of chunks. */
const RESERVED_BYTES = { logFile: 16 * 2 ** 20, tables: 4 * 2 ** 20 };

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

  isEmpty = (): boolean => !existsSync(this.databaseFolder) || existsSync(this.emptyMark);

  explain = (error: Error): QueueFault => explainFault(error, this.folder);

  async connect(signal: AbortSignal): Promise<Link> {
    const lock = await this.holdLock();
    const [{ createPostgresBackend }, { Database }] = await Promise.all([import("bullmq"), import("./database.js")]);
    if (existsSync(this.emptyMark)) await rm(this.emptyMark);
    const session = await (this.database ??= new Database(this.databaseFolder, this.log)).open(lock, signal);
    let [hasWritten, mayHoldDeadRows] = [false, true];
    const tidyIfShort = async (): Promise<void> => {
      if (!mayHoldDeadRows || (await freeBytes(this.folder)) > ROOM_BYTES.ample) return;
      mayHoldDeadRows = false;
      await session.tidy();
    };
    // BullMQ's types are those of Redis unless every class is told otherwise. The calls are the same.
    const connection = session as unknown as Link["connection"];
    return {
      connection,
      factory: createPostgresBackend as unknown as Link["factory"],
      lost: session.lost,
      blobsOf: (rootId) => blobsInFolder(join(this.databaseFolder, "blobs", rootId)),
      checkRoom: async () => {
        // PostgreSQL would go on writing to files that have been deleted under it.
        await access(join(this.databaseFolder, "PG_VERSION"));
        await tidyIfShort().then(() => checkRoom(this.folder, ROOM_BYTES.toWork));
        hasWritten ||= await tryWriting(this.folder).then(() => true);
      },
      freeBytes: async () => {
        await tidyIfShort();
        const logFiles = (await readdir(join(this.databaseFolder, "pg_wal"))).filter((name) => /^\d/.test(name));
        const reserved = RESERVED_BYTES.tables + (logFiles.length < 2 ? RESERVED_BYTES.logFile : 0);
        return (await freeBytes(this.folder)) - ROOM_BYTES.toWork - reserved;
      },
      noteDeletion: () => void (mayHoldDeadRows = true),
      // No other process can change anything.
      exclusively: (work) => work(connection),
      close: async (isEmpty) => {
        await session.end();
        if (isEmpty) await writeFile(this.emptyMark, "").catch(() => undefined);
      },
    };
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
