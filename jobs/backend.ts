import type { BackendFactory, ConnectionOptions, RedisQueueBackend } from "bullmq";
import type { Blobs } from "./blobs.js";
import type { QueueFault } from "./fault.js";

/** Where BullMQ keeps its jobs. A backend never retries or reconnects: SupervisedQueue decides when to. */
export interface Backend {
  /** A request that waits longer than this for the store gets a 503. */
  readonly deadlineMs: number;
  /** Throws what would keep the store from taking a job, as far as that shows without the cost of opening it. */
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
  blobsOf(rootId: string): Blobs;
  /** Throws if the store is too full to work. */
  checkRoom(): Promise<void>;
  /** How much more can be stored without `checkRoom` ever failing for it. */
  freeBytes(): Promise<number>;
  /** Tells a store that frees room only when asked that BullMQ jobs with large values have been deleted. */
  noteDeletion?(): void;
  /** Runs `work` while no other process does. It is given a connection on which to add a flow. */
  exclusively<T>(work: (connection: ConnectionOptions) => Promise<T>): Promise<T>;
  /** @param isEmpty whether the store holds no job */
  close(isEmpty?: boolean): Promise<void>;
}
