import { FlowProducer, Queue, type ConnectionOptions, type FlowJob, type Job, type JobsOptions } from "bullmq";
import type { Log } from "../src/service/log.js";
import type { Link } from "./backend.js";
import {
  chunkId,
  SPEC_QUEUE,
  WORK_QUEUE,
  type ChunkData,
  type ChunkValue,
  type Ending,
  type RootData,
  type Spec,
} from "./records.js";

export type Root = Job<RootData, Ending | null>;

export type Depth = {
  /** Chunks. */
  readonly waiting: number;
  readonly active: number;
  /** Unfinished jobs. */
  readonly jobs: number;
};

const RETRIES: JobsOptions = { attempts: 3, backoff: { type: "exponential", delay: 500 } };
/** Version 0.1 stored a spec and then its flow. A spec with no root is such a submission that broke off, once it is this old. */
const ORPHAN_AGE_MS = 60_000;
/** Nothing reads BullMQ's events, and by default the last 10,000 would each keep a copy of a chunk's value. */
const EVENT_CAP = { field: "opts.maxLenEvents", value: 10 };
const OPTIONS = { skipWaitingForReady: true, skipVersionCheck: true, skipMetasUpdate: true };

/** A chunk's priority is its place in its job. So the first chunks of a new job go before the rest of an old one. */
function flowOf(id: string, data: RootData): FlowJob {
  const children = Array.from({ length: data.chunks }, (_, index) => ({
    name: "chunk",
    queueName: WORK_QUEUE,
    data: { root: id, index } satisfies ChunkData,
    opts: {
      ...RETRIES,
      jobId: chunkId(id, index),
      priority: index + 1,
      failParentOnFailure: true,
      removeOnComplete: true,
      removeOnFail: true,
    },
  }));
  return { name: "root", queueName: WORK_QUEUE, data, opts: { ...RETRIES, jobId: id }, children };
}

/** BullMQ's `addBulk` drops the errors that its backend returns. This backend throws them. */
const throwing =
  (factory: Link["factory"]): Link["factory"] =>
  (...settings) => {
    const backend = factory(...settings);
    const addFlow = backend.addFlow.bind(backend);
    backend.addFlow = async (entries) => {
      const results = await addFlow(entries);
      for (const [error] of results) if (error) throw error;
      return results;
    };
    return backend;
  };

/** The jobs in BullMQ, by the id of their root. It lasts as long as its link. */
export class JobStore {
  private readonly work: Queue;
  private readonly specs: Queue<Spec>;
  private readonly producers = new WeakMap<ConnectionOptions, FlowProducer>();
  private lastSubmission: Promise<unknown> = Promise.resolve();
  private checking?: Promise<void>;
  private hasSetCap = false;

  constructor(
    private readonly link: Link,
    private readonly log: Log,
  ) {
    const options = { connection: link.connection, ...OPTIONS };
    this.work = new Queue(WORK_QUEUE, options, link.factory);
    this.specs = new Queue<Spec>(SPEC_QUEUE, options, link.factory);
    // The link reports its own end, and each operation its own failure.
    this.work.on("error", () => undefined);
    this.specs.on("error", () => undefined);
  }

  /** Throws unless the store can be read and written. What it writes is the cap on events, which a flush would lift. */
  check(): Promise<void> {
    return (this.checking ??= this.readAndWrite().finally(() => (this.checking = undefined)));
  }

  root(id: string): Promise<Root | undefined> {
    return this.work.getJob(id);
  }

  async spec(id: string): Promise<Spec | undefined> {
    return (await this.specs.getJob(id))?.data;
  }

  /**
   * Adds a job in one step, unless it is there or `admit` throws, and gives its root. No other submission, of any process,
   * comes between the look and the step. A spec that is already there stays.
   */
  add(id: string, spec: Spec, data: RootData, admit: () => Promise<void>): Promise<Root> {
    const keys = [this.work.toKey(id), this.specs.toKey(id), this.work.toKey("waiting-children")];
    const added = this.lastSubmission.then(() =>
      this.link.unlessChanged(keys, async (connection) => {
        const known = await this.root(id);
        if (known) return known;
        await admit();
        const stored = { name: "spec", queueName: SPEC_QUEUE, data: spec, opts: { jobId: id } };
        const flows = [flowOf(id, data), ...((await this.spec(id)) ? [] : [stored])];
        return (await this.producerOn(connection).addBulk(flows))[0].job;
      }),
    );
    this.lastSubmission = added.catch(() => undefined);
    return added;
  }

  /**
   * Deletes a job's chunks, but for those in work. The root is released with the last one, so this may break off anywhere.
   * BullMQ's `removeUnprocessedChildren` will not do: on PostgreSQL it leaves the root waiting for ever.
   */
  async dropChunks(id: string, { data }: Root): Promise<void> {
    for (let index = 0; index < data.chunks; index++)
      await this.work.remove(chunkId(id, index), { removeChildren: false });
  }

  /** Oldest first. */
  ids(): Promise<string[]> {
    return this.specs.getRanges(["waiting"], 0, -1, true);
  }

  /** Chunks are equal to within a cell. */
  async cellsDone(root: Root): Promise<number> {
    return Math.floor((root.data.cells * (await this.chunksDone(root))) / root.data.chunks);
  }

  async chunksDone(root: Root): Promise<number> {
    return (await root.getDependenciesCount({ processed: true })).processed ?? 0;
  }

  async hasStarted(id: string): Promise<boolean> {
    return !["prioritized", "waiting"].includes(await this.work.getJobState(chunkId(id, 0)));
  }

  /** The JSON of each chunk of a completed job, in order. */
  async chunks(root: Root): Promise<string[]> {
    const values = Object.values(await root.getChildrenValues<ChunkValue>());
    return values.sort((a, b) => a.index - b.index).map(({ cells }) => cells);
  }

  async depth(): Promise<Depth> {
    const counts = await this.work.getJobCounts("waiting", "prioritized", "delayed", "active", "waiting-children");
    return {
      waiting: counts.waiting + counts.prioritized + counts.delayed,
      active: counts.active,
      jobs: counts["waiting-children"],
    };
  }

  /** Deletes the jobs that ended over `retentionMs` ago, and the specs that have no job. */
  async sweep(retentionMs: number): Promise<void> {
    const known = new Set(await this.work.getRanges(["completed", "failed", "waiting-children"], 0, -1));
    let restAreYoung = false;
    for (const id of await this.ids()) {
      if (restAreYoung && known.has(id)) continue;
      const root = await this.root(id);
      if (root === undefined) {
        const spec = await this.specs.getJob(id);
        if (spec && spec.timestamp < Date.now() - Math.min(ORPHAN_AGE_MS, retentionMs) && !(await this.root(id)))
          await this.specs.remove(id);
      } else if (root.timestamp > Date.now() - retentionMs) {
        restAreYoung = true;
      } else if (root.finishedOn && root.finishedOn < Date.now() - retentionMs) {
        if (await this.work.remove(id)) await this.specs.remove(id);
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.work.close(), this.specs.close()]);
  }

  /** It holds nothing but the connection, which the link closes. */
  private producerOn(connection: ConnectionOptions): FlowProducer {
    const producer =
      this.producers.get(connection) ??
      new FlowProducer({ connection, ...OPTIONS }, throwing(this.link.factory)).on("error", () => undefined);
    this.producers.set(connection, producer);
    return producer;
  }

  private async readAndWrite(): Promise<void> {
    await this.link.checkRoom();
    await this.depth();
    const { field, value } = EVENT_CAP;
    const wasEmptied = this.hasSetCap && Number(await this.work.getBackend().getQueueMetaField(field)) !== value;
    if (wasEmptied) this.log.warn("The queue's store was emptied from outside. Submit its jobs again.");
    for (const queue of [this.specs, this.work]) await queue.getBackend().setQueueMeta({ [field]: value });
    this.hasSetCap = true;
  }
}
