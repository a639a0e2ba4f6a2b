import { randomUUID } from "node:crypto";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Redis } from "ioredis";

/** The bytes that one job keeps beside BullMQ, by name. A full store still lets them be read and removed. */
export interface Blobs {
  write(name: string, bytes: Uint8Array): Promise<unknown>;
  /** Gives null for a blob that is not there. */
  read(names: string[]): Promise<(Uint8Array | null)[]>;
  remove(names: string[]): Promise<unknown>;
  removeAll(): Promise<void>;
}

/** On Redis, a job's blobs are the fields of one hash. */
export const blobsInHash = (redis: Redis, key: string): Blobs => ({
  write: (name, bytes) => redis.hset(key, name, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)),
  read: (names) => redis.hmgetBuffer(key, ...names),
  remove: (names) => redis.hdel(key, ...names),
  removeAll: async () => void (await redis.del(key)),
});

const nullIfMissing = (error: NodeJS.ErrnoException): Promise<null> =>
  error.code === "ENOENT" ? Promise.resolve(null) : Promise.reject(error);

/** Beside the embedded queue, they are the files of one folder. None is ever seen half written. */
export const blobsInFolder = (folder: string): Blobs => ({
  async write(name, bytes) {
    const draft = join(folder, randomUUID());
    await mkdir(folder, { recursive: true });
    await writeFile(draft, bytes, { flush: true });
    await rename(draft, join(folder, name));
  },
  read: (names) => Promise.all(names.map((name) => readFile(join(folder, name)).catch(nullIfMissing))),
  remove: (names) => Promise.all(names.map((name) => rm(join(folder, name), { force: true }))),
  removeAll: () => rm(folder, { recursive: true, force: true, maxRetries: 3 }),
});
