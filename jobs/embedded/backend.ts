import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { createPostgresBackend, runMigrations } from "bullmq";
import type { Log } from "../../src/service/log.js";
import type { Backend } from "../backend.js";
import { lockFolder } from "./lock.js";
import { Session } from "./session.js";

/** The database cannot be unreachable, only starting or busy, so a request waits for it. */
const DEADLINE_MS = 60_000;
const VACUUM_EVERY_MS = 300_000;

/** BullMQ's PostgreSQL backend on PGlite, in a folder. */
export async function openEmbedded(folder: string, log: Log): Promise<Backend> {
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const unlock = await lockFolder(folder);
  const session = new Session(join(folder, "queue"));
  const report = (err: unknown): void => log.error({ err }, "The embedded queue failed.");
  const ready = runMigrations(session);
  ready.catch(report);
  // PGlite has no background processes, so nothing else frees the rows of finished chunks.
  const vacuum = setInterval(
    () =>
      session
        .query("VACUUM")
        .then(() => session.query("CHECKPOINT"))
        .catch(report),
    VACUUM_EVERY_MS,
  ).unref();
  // BullMQ's types are those of Redis unless every class is told otherwise. The calls are the same.
  const connection = session as unknown as Backend["connection"];
  return {
    ready,
    deadlineMs: DEADLINE_MS,
    connection,
    workerConnection: connection,
    factory: createPostgresBackend as unknown as Backend["factory"],
    async close() {
      clearInterval(vacuum);
      await ready.catch(() => undefined);
      await session.end();
      unlock();
    },
  };
}
