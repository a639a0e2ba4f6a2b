// Opens the database of a DATA_DIR, whatever state it is in. No job is ever deleted on the way.
import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir, rename, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { runMigrations, SchemaVersionMismatchError } from "bullmq";
import type { Log } from "../../src/service/log.js";
import { QueueFault } from "../fault.js";
import { isFaultOfSystem } from "./faults.js";
import { checkAccess, checkRoom, repair, ROOM_BYTES, tryWriting } from "./folder.js";
import type { FolderLock } from "./lock.js";
import { DATABASE_PROGRAM, Session } from "./session.js";

/** A database is given up when it has failed so often in a row, with nothing wrong around it. */
const TRIES = 2;
const LONGEST_CREATION_MS = 300_000;
/** Whoever held these locks has gone. Their times, and those of retries, would lie ahead if the clock was set back since. */
const FORGET_LAST_SESSION = `UPDATE job SET locked_until_ms = 0, stalled_marked = true WHERE state = 'active';
  UPDATE job SET process_at_ms = 0 WHERE state = 'delayed'; DELETE FROM meta WHERE field = 'stalled-check'`;
const NEWER = "The DATA_DIR was written by a later release. Upgrade the service, or give another DATA_DIR.";
const SET_ASIDE =
  "The embedded queue is damaged. It was moved aside whole, and an empty one takes its place. Submit its jobs again, " +
  "or stop the service and put a backup at DATA_DIR/queue. Delete the moved folder when you no longer want it.";

/** The codes are SQLSTATE for an internal error, damaged data, a damaged index and a missing file. */
const isDamage = (error: Error & { code?: string }): boolean =>
  /^(XX00[012]|58P01)$/.test(error.code ?? "") && !isFaultOfSystem(error);

/** It takes 700 MB for some seconds, and a thread would not give all of that back. Code that runs once is not optimized. */
function createInProcess(folder: string, signal: AbortSignal): Promise<void> {
  const command = ["--no-wasm-dynamic-tiering", "--no-wasm-tier-up", DATABASE_PROGRAM, folder];
  return new Promise((resolve, reject) =>
    execFile(process.execPath, command, { signal, timeout: LONGEST_CREATION_MS }, (error, reason) =>
      error ? reject(new Error(reason || `No database could be made: ${error.signal ?? error.code}.`)) : resolve(),
    ),
  );
}

export class Database {
  /** The failures since the database last worked. */
  private failures: Error[] = [];

  constructor(
    private readonly folder: string,
    private readonly log: Log,
  ) {}

  async open(lock: FolderLock, signal: AbortSignal): Promise<Session> {
    for (let isFresh = false; ;) {
      if (!existsSync(this.folder) || this.failures.length >= TRIES) {
        if (isFresh) throw this.failures.at(-1);
        await this.startAfresh(lock, signal);
        isFresh = true;
      }
      try {
        await checkAccess(this.folder);
        const restored = await repair(this.folder);
        if (restored.length > 0) this.log.warn({ folder: this.folder, restored }, "The embedded queue was repaired.");
        const session = await this.start(lock, signal);
        // Some damage shows only when a query meets it.
        void session.lost.then((error) => (isDamage(error) ? this.failures.push(error) : (this.failures = [])));
        return session;
      } catch (error) {
        if (error instanceof SchemaVersionMismatchError) throw new QueueFault(NEWER, error.message);
        if (signal.aborted || error instanceof QueueFault || isFaultOfSystem(error as Error)) throw error;
        await tryWriting(dirname(this.folder));
        this.failures.push(error as Error);
      }
    }
  }

  private async start(lock: FolderLock, signal: AbortSignal): Promise<Session> {
    signal.throwIfAborted();
    const session = new Session(this.folder, () => lock.confirm());
    const giveUp = (): void => session.kill(signal.reason);
    signal.addEventListener("abort", giveUp);
    try {
      await runMigrations(session);
      await session.query(FORGET_LAST_SESSION);
      return session;
    } catch (error) {
      await session.end();
      throw error;
    } finally {
      signal.removeEventListener("abort", giveUp);
    }
  }

  /**
   * A database is made beside its place and then moved, so that a kill never leaves half of one. That it could be made
   * also shows that the old one's failure was its own.
   */
  private async startAfresh(lock: FolderLock, signal: AbortSignal): Promise<void> {
    const parent = dirname(this.folder);
    const drafts = (await readdir(parent)).filter((name) => name.startsWith(`${basename(this.folder)}.new`));
    const discard = (folder: string): Promise<void> => rm(folder, { recursive: true, force: true, maxRetries: 3 });
    // The process that makes a draft can outlive a killed service, so no two drafts share a name.
    await Promise.allSettled(drafts.map((name) => discard(join(parent, name))));
    await checkRoom(parent, ROOM_BYTES.toCreate).then(() => tryWriting(parent));
    const draft = `${this.folder}.new-${randomUUID()}`;
    await createInProcess(draft, signal).catch((error) => discard(draft).then(() => Promise.reject(error)));
    await lock.confirm();
    if (existsSync(this.folder)) {
      const folder = `${this.folder}.damaged-${new Date().toISOString().replaceAll(":", "")}`;
      await rename(this.folder, folder);
      this.log.error({ folder, cause: this.failures.at(-1)?.message }, SET_ASIDE);
    }
    await rename(draft, this.folder);
    this.failures = [];
  }
}
