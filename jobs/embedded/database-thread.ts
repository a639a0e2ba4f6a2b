import { existsSync, renameSync, rmSync } from "node:fs";
import { on } from "node:events";
import { parentPort, workerData, type MessagePort } from "node:worker_threads";
import { PGlite } from "@electric-sql/pglite";

const folder = workerData as string;
const port = parentPort as MessagePort;

// A database is made beside its place and then moved, so that a kill never leaves half of one.
if (!existsSync(folder)) {
  const draft = `${folder}.new`;
  rmSync(draft, { recursive: true, force: true });
  await (await PGlite.create(draft)).close();
  renameSync(draft, folder);
}

const database = await PGlite.create(folder);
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
