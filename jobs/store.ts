// What the routes need of a store of jobs. There are two: BullMQ's flows, and the memory of a private service.
import type { ChunkRows } from "../src/chunks/packing.js";
import type { Limits } from "../src/common/limits.js";
import type { JobPlan } from "../src/tasks/job-kind.js";
import type { KindName } from "../src/tasks/job-kinds.js";

/** Moving tens of megabytes, or a thousand chunks, is no outage. The store has just answered by then. */
export const BULK_DEADLINE_MS = 120_000;

/** All that decides a job's numbers, beside the inputs of its chunks. */
export interface StoredRequest {
  readonly spec: unknown;
  /** The limits of the API that took the job. */
  readonly limits: Limits;
}

export interface NewJob extends StoredRequest, JobPlan {
  readonly kind: KindName;
  readonly fingerprint: string;
  readonly specJson: Uint8Array;
  /** A little more than its packed chunks will take. */
  readonly resultBytes: number;
}

export interface Ending {
  readonly status: "completed" | "failed" | "cancelled";
  /** Items that had been computed. Formats 1 and 2 did not note this of a failed job. */
  readonly done?: number;
  /** In milliseconds since 1970. */
  readonly time: number;
  /** Why it failed, where the caller may know that: in a private service. */
  readonly cause?: string;
}

/** A job as it was when it was looked up. */
export interface StoredJob {
  readonly items: number;
  /** About how much has to be read for its result. */
  readonly bytes: number;
  /** In milliseconds since 1970. */
  readonly createdAt: number;
  readonly ending?: Ending;
  itemsDone(): Promise<number>;
  hasStarted(): Promise<boolean>;
  fingerprint(): Promise<string>;
  /** A job that was stopped may have given this up with its room. */
  request(): Promise<StoredRequest>;
  /** The chunks of a completed job, read a few at a time, in any order. */
  chunks(): AsyncIterable<ChunkRows[]>;
  /** Ends the job and frees its room, with no worker. Gives nothing if a worker is just completing it. */
  stop(status: "cancelled" | "failed"): Promise<Ending | undefined>;
  /** Deletes the job whole. False if a worker is just completing it. */
  remove(): Promise<boolean>;
}

export type Depth = {
  /** Chunks that wait for a worker. */
  readonly waiting: number;
  /** Chunks that are being computed. */
  readonly active: number;
  /** Unfinished jobs. */
  readonly jobs: number;
};

export interface JobStore {
  find(id: string): Promise<StoredJob | undefined>;
  /**
   * Adds a job unless its id is taken, or it is refused for lack of room (see admission.ts). No other submission, of any
   * process, comes between the look and the step.
   */
  add(id: string, job: NewJob): Promise<{ job: StoredJob; isNew: boolean }>;
  /** Oldest first. An id may have no job. */
  ids(): Promise<string[]>;
  depth(): Promise<Depth>;
}

/** A process's way to its store, and the worker on it. */
export interface JobQueue {
  /** Throws only for a bad setting. */
  open(): Promise<void>;
  /** Runs one step of a request. Any failure of the store, and any wait past the deadline, becomes a 503. */
  use<T>(step: (store: JobStore) => Promise<T>, deadlineMs?: number): Promise<T>;
  /** Whether the queue is known to hold no job without being asked. */
  isUnused(): Promise<boolean>;
  /** A store that takes no writes may still be read. So a submission calls this first. */
  throwIfFaulty(): void;
  /** Throws a 503 unless the store takes writes. It does not open an unused queue. */
  checkReady(deadlineMs: number): Promise<void>;
  /** It does not open an unused queue. */
  depth(deadlineMs: number): Promise<Depth>;
  close(): Promise<void>;
}

/** Told of each chunk that this process computes. */
export type ItemCounter = (items: number, kind: KindName) => void;
