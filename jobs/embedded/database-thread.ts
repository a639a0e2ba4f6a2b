// PGlite on one folder, which it makes a database of if it is none.
import { on } from "node:events";
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";

/** The default of 128 MB would double the idle service's memory. The system's file cache does the same work. */
const SETTINGS = ["shared_buffers=8MB", "min_wal_size=32MB", "max_wal_size=64MB"];

const port = parentPort as MessagePort;

/** PGlite swallows a crash of PostgreSQL, and then runs the dead server in a loop for ever. */
function die(reason: string): never {
  port.postMessage(reason);
  process.exit(1);
}

const database = await PGlite.create(workerData as string, {
  startParams: [...PGlite.defaultStartParams, ...SETTINGS.flatMap((setting) => ["-c", setting])],
  onStderr(line) {
    const crash = /\b(PANIC|FATAL): .*/.exec(line);
    return crash ? die(crash[0]) : false;
  },
});
await database.exec("SET search_path TO bullmq, public");

// In come lists of whole PostgreSQL protocol messages, and an empty list at the end. Out go the server's bytes.
for await (const [messages] of on(port, "message") as AsyncIterable<[Uint8Array[]]>) {
  if (messages.length === 0) break;
  const replies: Uint8Array[] = [];
  for (const message of messages) {
    await database.execProtocolRawStream(message, { onRawData: (bytes) => replies.push(bytes.slice()) });
  }
  port.postMessage(Buffer.concat(replies));
}
await database.close();
