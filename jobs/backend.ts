import type { BackendFactory, ConnectionOptions, RedisQueueBackend } from "bullmq";
import type { Log } from "../src/service/log.js";

/** Where BullMQ keeps its jobs. Only the two files that open one know which it is. */
export interface Backend {
  /** Resolves when the store has answered for the first time. */
  readonly ready: Promise<unknown>;
  /** An operation that takes longer than this counts as an outage. */
  readonly deadlineMs: number;
  /** For requests: it fails at once during an outage. */
  readonly connection: ConnectionOptions;
  /** For workers: it waits out an outage. */
  readonly workerConnection: ConnectionOptions;
  readonly factory: BackendFactory<RedisQueueBackend>;
  close(): Promise<void>;
}

/** Returns before the store is ready. It throws only if the store can never be had. */
export async function openBackend(
  { REDIS_URL, DATA_DIR }: { REDIS_URL?: string; DATA_DIR: string },
  log: Log,
): Promise<Backend> {
  return REDIS_URL === undefined
    ? (await import("./embedded/backend.js")).openEmbedded(DATA_DIR, log)
    : (await import("./redis.js")).openRedis(REDIS_URL, log);
}
