// A job in BullMQ, whatever its format: a record, and a flow of one root with a child for each chunk.
//
// The records lie in a queue that no worker takes from, in the order of submission. While a job has its root, the root
// tells its state. Stopping a job deletes the root, which a full store allows too, and leaves the ending in the record.
import { Queue, type Job } from "bullmq";
import type { ChunkRows } from "../src/chunks/packing.js";
import type { KindName } from "../src/tasks/job-kinds.js";
import type { Link } from "./backend.js";
import type { Depth, Ending, StoredJob, StoredRequest } from "./store.js";

export const CONNECTION_OPTIONS = { skipWaitingForReady: true, skipVersionCheck: true, skipMetasUpdate: true };
const REMOVALS_AT_A_TIME = 50;

/** The data of a chunk's child job. */
export interface ChunkTicket {
  readonly root: string;
  readonly index: number;
}

/** What is known of a job without its request. */
export interface FlowHeader {
  /** The job's id, which is also that of its record. */
  readonly id: string;
  readonly rootId: string;
  readonly kind: KindName;
  readonly items: number;
  readonly chunks: number;
  readonly createdAt: number;
  readonly resultBytes: number;
}

/** A request as it is read, with the length of its JSON. */
export type FlowRequest = StoredRequest & { readonly jsonLength: number };

/** The progress of a stopped job's record. */
export interface StopNote {
  readonly header: FlowHeader;
  readonly ending: Ending;
}

export const ticketId = (root: string, index: number): string => `${root}-${index}`;

export const progressOf = <T>(job?: Job): T | undefined =>
  typeof job?.progress === "object" && job.progress !== null ? (job.progress as T) : undefined;

/** Runs `step` for 0 to count − 1, a batch at a time, so that other requests get their turn on the connection. */
export async function inBatches(
  count: number,
  batchSize: number,
  step: (index: number) => Promise<unknown>,
): Promise<void> {
  for (let from = 0; from < count; from += batchSize)
    await Promise.all(Array.from({ length: Math.min(batchSize, count - from) }, (_, j) => step(from + j)));
}

/** The two BullMQ queues that hold the jobs of a format. They last as long as their link. */
export abstract class FlowQueues {
  readonly work: Queue;
  readonly records: Queue;

  constructor(
    readonly link: Link,
    names: { work: string; records: string },
  ) {
    // The link reports its own end, and each operation its own failure.
    const open = (name: string): Queue =>
      new Queue(name, { connection: link.connection, ...CONNECTION_OPTIONS }, link.factory).on(
        "error",
        () => undefined,
      );
    this.work = open(names.work);
    this.records = open(names.records);
  }

  abstract find(id: string): Promise<Flow | undefined>;

  abstract withRoot(root: Job): Flow;

  /** Deletes a record, and whatever else a job without a root has in the store. */
  abstract discard(id: string): Promise<void>;

  async findByRoot(rootId: string): Promise<Flow | undefined> {
    const root = await this.work.getJob(rootId);
    return root && this.withRoot(root);
  }

  /** Oldest first. */
  ids(): Promise<string[]> {
    return this.records.getRanges(["waiting"], 0, -1, true);
  }

  async depth(): Promise<Depth> {
    const counts = await this.work.getJobCounts("waiting", "prioritized", "delayed", "active", "waiting-children");
    return {
      waiting: counts.waiting + counts.prioritized + counts.delayed,
      active: counts.active,
      jobs: counts["waiting-children"],
    };
  }

  /** What the unfinished jobs have yet to write. */
  async bytesToCome(): Promise<number> {
    const bytesOf = async (rootId: string): Promise<number> => {
      const flow = await this.findByRoot(rootId);
      return flow ? flow.header.resultBytes * (1 - (await flow.itemsDone()) / flow.items) : 0;
    };
    const shares = await Promise.all((await this.work.getRanges(["waiting-children"], 0, -1)).map(bytesOf));
    return shares.reduce((sum, bytes) => sum + bytes, 0);
  }

  /** Deletes the jobs that ended before a time, and what is left of submissions that broke off before it. */
  async sweep(before: number): Promise<void> {
    for (const id of await this.ids()) {
      const flow = await this.find(id);
      if ((flow?.createdAt ?? (await this.records.getJob(id))?.timestamp ?? 0) > before) return;
      if (flow === undefined) await this.discard(id);
      else if (flow.ending && flow.ending.time < before) await flow.remove();
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.work.close(), this.records.close()]);
  }
}

export abstract class Flow<Header extends FlowHeader = FlowHeader> implements StoredJob {
  readonly items: number;
  readonly createdAt: number;
  abstract readonly bytes: number;

  /** @param state the job's root, or the ending of a job that was stopped */
  constructor(
    protected readonly queues: FlowQueues,
    readonly header: Header,
    private readonly state: Job | Ending,
  ) {
    this.items = header.items;
    this.createdAt = header.createdAt;
  }

  protected get root(): Job | undefined {
    return "status" in this.state ? undefined : this.state;
  }

  get ending(): Ending | undefined {
    if ("status" in this.state) return this.state;
    // Formats 1 and 2 were cancelled by a note in the root's progress.
    const noted: Omit<Ending, "time"> | undefined = this.state.returnvalue ?? progressOf(this.state);
    const time = this.state.finishedOn;
    if (noted) return { ...noted, time: time ?? this.createdAt };
    return time ? { status: "failed", time } : undefined;
  }

  /** Version 0.1 could add the chunks of a completed job again. Their values replace the stored ones, so must be real. */
  get wantsChunks(): boolean {
    return this.ending ? this.ending.status === "completed" : !this.root?.deferredFailure;
  }

  abstract fingerprint(): Promise<string>;

  abstract request(): Promise<FlowRequest>;

  abstract chunks(): AsyncIterable<ChunkRows[]>;

  abstract chunkInput(index: number): Promise<Uint8Array | undefined>;

  /** Stores a computed chunk, and gives the value that its child job is to return. */
  abstract keepChunk(index: number, packed: Uint8Array): Promise<unknown>;

  /** Frees what the job holds beside its record and its flow. */
  protected abstract freeRoom(): Promise<void>;

  /** Called when no chunk is left to compute. False if the store has lost a part of the job. */
  async finish(): Promise<boolean> {
    return (await this.itemsDone()) === this.items;
  }

  async itemsDone(): Promise<number> {
    if (this.ending?.done !== undefined) return this.ending.done;
    const { processed = 0 } = (await this.root?.getDependenciesCount({ processed: true })) ?? {};
    return Math.floor((this.items * processed) / this.header.chunks);
  }

  async hasStarted(): Promise<boolean> {
    return !["prioritized", "waiting"].includes(await this.queues.work.getJobState(ticketId(this.header.rootId, 0)));
  }

  async stop(status: "cancelled" | "failed"): Promise<Ending | undefined> {
    const ending = { status, done: await this.itemsDone(), time: Date.now(), ...this.ending };
    const note: StopNote = { header: this.header, ending };
    const takeNote = (): Promise<boolean> =>
      this.queues.records.updateJobProgress(this.header.id, note).then(
        () => true,
        () => false,
      );
    const isNoted = await takeNote();
    if (!(await this.removeFlow())) return undefined;
    // A full store may take the note now. If it does not, the job is forgotten.
    if (!isNoted && !(await takeNote())) await this.queues.discard(this.header.id);
    return ending;
  }

  async remove(): Promise<boolean> {
    if (!(await this.removeFlow())) return false;
    await this.queues.discard(this.header.id);
    return true;
  }

  /** The root goes first. A worker then drops any chunk that it has or takes, so this may break off anywhere. */
  private async removeFlow(): Promise<boolean> {
    const { rootId, chunks } = this.header;
    const remove = (id: string): Promise<number> => this.queues.work.remove(id, { removeChildren: false });
    await remove(rootId);
    if (await this.queues.work.getJob(rootId)) return false;
    await this.freeRoom();
    if (this.root && this.ending?.status !== "completed")
      await inBatches(chunks, REMOVALS_AT_A_TIME, (index) => remove(ticketId(rootId, index)));
    return true;
  }
}
