// PGlite on one folder. As a thread it serves the database there. As a process it only makes a new one.
import { on } from "node:events";
import { writeSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";

/** The default of 128 MB would double the idle service's memory. The system's file cache does the same work. */
const SETTINGS = ["shared_buffers=8MB", "min_wal_size=32MB", "max_wal_size=32MB"];
const WASI_ERRORS = { EACCES: 2, EDQUOT: 19, EFBIG: 22, EIO: 29, ENOSPC: 51, EROFS: 69 };

/** PGlite swallows a crash of PostgreSQL, and then runs the dead server in a loop for ever. */
function die(reason: string): never {
  if (parentPort) parentPort.postMessage(reason);
  else writeSync(process.stdout.fd, reason);
  process.exit(1);
}

/** The errors of Emscripten's files have only a number, which is that of WASI. */
const describe = ({ message, errno }: { message?: string; errno?: number }): string =>
  message ?? Object.entries(WASI_ERRORS).find(([, number]) => number === errno)?.[0] ?? `Error ${errno} of a file.`;

const database = await PGlite.create(parentPort ? workerData : process.argv[2], {
  startParams: [...PGlite.defaultStartParams, ...SETTINGS.flatMap((setting) => ["-c", setting])],
  onStderr(line) {
    const crash = /(\bPANIC:|\bFATAL:|^Aborted\().*/.exec(line);
    return crash ? die(crash[0]) : false;
  },
}).catch((error) => die(describe(error)));

if (parentPort) {
  await database.exec("SET search_path TO bullmq, public");
  // In come lists of whole PostgreSQL protocol messages, and an empty list at the end. Out go the server's bytes.
  for await (const [messages] of on(parentPort, "message") as AsyncIterable<[Uint8Array[]]>) {
    if (messages.length === 0) break;
    const replies: Uint8Array[] = [];
    for (const message of messages) {
      await database.execProtocolRawStream(message, { onRawData: (bytes) => replies.push(bytes.slice()) });
    }
    parentPort.postMessage(Buffer.concat(replies));
  }
} else {
  // The service would make BullMQ's tables too, but keep the memory that this takes.
  const { runMigrations } = await import("bullmq");
  const query = async (text: string, values?: readonly unknown[]): Promise<never> =>
    (values ? await database.query(text, [...values]) : (await database.exec(text)).at(-1)) as never;
  await runMigrations({ query }).catch((error) => die(describe(error)));
}
await database.close();
