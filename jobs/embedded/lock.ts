import { createHash } from "node:crypto";
import { once } from "node:events";
import { realpathSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** The longest path of a Unix socket on every platform. */
const LONGEST_SOCKET_PATH = 100;

function lockAddress(folder: string): string {
  const inside = join(realpathSync(folder), "lock");
  const name = `fmode-flyby-${createHash("sha256").update(inside).digest("hex").slice(0, 16)}`;
  if (process.platform === "win32") return `\\\\.\\pipe\\${name}`;
  return Buffer.byteLength(inside) <= LONGEST_SOCKET_PATH ? inside : join(tmpdir(), name);
}

async function isHeld(address: string): Promise<boolean> {
  const socket = connect(address);
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/**
 * Keeps other processes out of a folder, until the result is called. The lock is a listening socket that says nothing:
 * unlike a file with a process id, it ends with its process, however that ends.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  const address = lockAddress(folder);
  const server = createServer((socket) => socket.destroy()).unref();
  const listen = (): Promise<unknown> => once(server.listen(address), "listening");
  await listen().catch(async (error: NodeJS.ErrnoException) => {
    if (error.code !== "EADDRINUSE") throw error;
    if (await isHeld(address)) {
      throw new Error(
        `Another process is using the DATA_DIR ${folder}. Stop it, give another DATA_DIR, or share a queue through REDIS_URL.`,
      );
    }
    rmSync(address, { force: true });
    await listen();
  });
  return () => server.close();
}
