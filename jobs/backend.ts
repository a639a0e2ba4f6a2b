import type { BackendFactory, ConnectionOptions, RedisQueueBackend } from "bullmq";
import type { Log } from "../src/service/log.js";
import type { QueueFault } from "./fault.js";

/** Where BullMQ keeps its jobs. A backend never retries or reconnects: JobQueue decides when to. */
export interface Backend {
  /** A request that waits longer than this for the store gets a 503. */
  readonly deadlineMs: number;
  /** Throws what would keep the store from opening, as far as that shows without the cost of opening it. */
  inspect(): Promise<void>;
  /** Whether the store is known to hold no job, and to get none from another process. */
  isEmpty(): boolean;
  connect(signal: AbortSignal): Promise<Link>;
  explain(error: Error): QueueFault;
  close(): Promise<void>;
}

/** One connection to the store. Once it has failed, all that uses it fails at once. */
export interface Link {
  readonly connection: ConnectionOptions;
  readonly factory: BackendFactory<RedisQueueBackend>;
  /** Resolves with the reason, when the connection ends. */
  readonly lost: Promise<Error>;
  /** Throws if the store is too full to work. */
  checkRoom(): Promise<void>;
  /**
   * Runs `work`, which reads and then adds one flow on the connection that it is given. If another process changes one
   * of the keys meanwhile, nothing is added and `work` runs again.
   */
  unlessChanged<T>(keys: string[], work: (connection: ConnectionOptions) => Promise<T>): Promise<T>;
  /** @param isEmpty whether the store holds no job */
  close(isEmpty?: boolean): Promise<void>;
}

export async function createBackend(
  { REDIS_URL, DATA_DIR }: { REDIS_URL?: string; DATA_DIR: string },
  log: Log,
): Promise<Backend> {
  return REDIS_URL === undefined
    ? new (await import("./embedded/backend.js")).EmbeddedBackend(DATA_DIR, log)
    : new (await import("./redis.js")).RedisBackend(REDIS_URL, log);
}
