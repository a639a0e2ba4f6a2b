import { FlowProducer, Queue, type Job, type JobsOptions } from "bullmq";
import type { Log } from "../src/service/log.js";
import type { Backend } from "./backend.js";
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

const RETRIES: JobsOptions = { attempts: 3, backoff: { type: "exponential", delay: 500 } };
/** A spec with no root is a submission that broke off, once it is this old. */
const ORPHAN_AGE_MS = 600_000;

/** The jobs in BullMQ, by the id of their root. */
export class JobStore {
  private readonly work: Queue;
  private readonly specs: Queue<Spec>;
  private readonly flows: FlowProducer;

  constructor({ connection, factory }: Backend, log: Log) {
    // Nothing reads BullMQ's events, and by default the last 10,000 would each keep a copy of a chunk's value.
    const streams = { events: { maxLen: 10 } };
    const options = { connection, streams, skipWaitingForReady: true, skipVersionCheck: true };
    this.work = new Queue(WORK_QUEUE, options, factory);
    this.specs = new Queue<Spec>(SPEC_QUEUE, options, factory);
    this.flows = new FlowProducer(options, factory);
    // The backend reports an outage once, and each operation reports its own failure.
    const note = (error: Error): void => log.debug({ cause: error.message }, "queue error");
    this.work.on("error", note);
    this.specs.on("error", note);
    this.flows.on("error", note);
  }

  root(id: string): Promise<Root | undefined> {
    return this.work.getJob(id);
  }

  async spec(id: string): Promise<Spec | undefined> {
    return (await this.specs.getJob(id))?.data;
  }

  /** Of two specs with one id, the first stays. */
  async addSpec(id: string, spec: Spec): Promise<void> {
    await this.specs.add("spec", spec, { jobId: id });
  }

  /** A chunk's priority is its place in its job. So the first chunks of a new job go before the rest of an old one. */
  async addFlow(id: string, data: RootData): Promise<Root> {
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
    return (
      await this.flows.add({ name: "root", queueName: WORK_QUEUE, data, opts: { ...RETRIES, jobId: id }, children })
    ).job;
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
    const { processed = 0 } = await root.getDependenciesCount({ processed: true });
    return Math.floor((root.data.cells * processed) / root.data.chunks);
  }

  async hasStarted(id: string): Promise<boolean> {
    return !["prioritized", "waiting"].includes(await this.work.getJobState(chunkId(id, 0)));
  }

  /** The JSON of each chunk of a completed job, in order. */
  async chunks(root: Root): Promise<string[]> {
    const values = Object.values(await root.getChildrenValues<ChunkValue>());
    return values.sort((a, b) => a.index - b.index).map(({ cells }) => cells);
  }

  async depth(): Promise<{ waiting: number; active: number; jobs: number }> {
    const counts = await this.work.getJobCounts("waiting", "prioritized", "delayed", "active", "waiting-children");
    return {
      waiting: counts.waiting + counts.prioritized + counts.delayed,
      active: counts.active,
      jobs: counts["waiting-children"],
    };
  }

  /** Deletes the jobs that ended over `retentionMs` ago. */
  async sweep(retentionMs: number): Promise<void> {
    for (const id of await this.ids()) {
      const root = await this.root(id);
      if (root === undefined) {
        const spec = await this.specs.getJob(id);
        if (spec && spec.timestamp < Date.now() - ORPHAN_AGE_MS) await this.specs.remove(id);
      } else if (root.timestamp > Date.now() - retentionMs) {
        return;
      } else if (root.finishedOn && root.finishedOn < Date.now() - retentionMs) {
        if (await this.work.remove(id)) await this.specs.remove(id);
      }
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.work.close(), this.specs.close(), this.flows.close()]);
  }
}
