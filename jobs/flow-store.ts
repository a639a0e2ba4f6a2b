import type { Config } from "../src/service/config.js";
import type { Log } from "../src/service/log.js";
import { Semaphore } from "../src/tasks/semaphore.js";
import { checkQueueLength, checkSize } from "./admission.js";
import type { Link } from "./backend.js";
import type { FlowQueues } from "./flow.js";
import { Format2Queues } from "./format-2.js";
import { draftOf, Format3Queues } from "./format-3.js";
import type { Depth, JobStore, NewJob, StoredJob } from "./store.js";

/** Nothing reads BullMQ's events, and by default it would keep the last 10,000. */
const EVENT_CAP = { field: "opts.maxLenEvents", value: 10 };
/** Far more than a chunk takes. Where each unfinished chunk can have this much, the jobs need not be asked one by one. */
const AMPLE_CHUNK_BYTES = 2 ** 20;

/** The jobs of all formats in BullMQ. It lasts as long as its link. */
export class FlowStore implements JobStore {
  readonly current: Format3Queues;
  readonly earlier: Format2Queues;
  private readonly formats: FlowQueues[];
  private readonly submissions = new Semaphore(1);
  private checking?: Promise<void>;
  private hasSetCap = false;

  constructor(
    private readonly link: Link,
    private readonly config: Pick<Config, "MAX_QUEUED_JOBS" | "JOB_RETENTION_SECONDS">,
    private readonly log: Log,
  ) {
    this.current = new Format3Queues(link);
    this.earlier = new Format2Queues(link);
    this.formats = [this.earlier, this.current];
  }

  /** Throws unless the store can be read and written. What it writes is the cap on events, which a flush would lift. */
  check(): Promise<void> {
    return (this.checking ??= this.readAndWrite().finally(() => (this.checking = undefined)));
  }

  async find(id: string): Promise<StoredJob | undefined> {
    return (await this.current.find(id)) ?? this.earlier.find(id);
  }

  add(id: string, job: NewJob): ReturnType<JobStore["add"]> {
    return this.submissions.run(() =>
      this.link.exclusively(async (connection) => {
        const known = await this.find(id);
        if (known) return { job: known, isNew: false };
        await this.current.discardBrokenSubmission();
        const draft = draftOf(id, job);
        await this.admit(draft.peakBytes);
        return { job: await this.current.write(draft, connection), isNew: true };
      }),
    );
  }

  async ids(): Promise<string[]> {
    return [...new Set((await Promise.all(this.formats.map((queues) => queues.ids()))).flat())];
  }

  async depth(): Promise<Depth> {
    const [a, b] = await Promise.all(this.formats.map((queues) => queues.depth()));
    return { waiting: a.waiting + b.waiting, active: a.active + b.active, jobs: a.jobs + b.jobs };
  }

  /** Deletes the jobs that have expired. */
  async sweep(): Promise<void> {
    for (const queues of this.formats) await queues.sweep(Date.now() - 1000 * this.config.JOB_RETENTION_SECONDS);
  }

  async close(): Promise<void> {
    await Promise.all(this.formats.map((queues) => queues.close()));
  }

  private async admit(bytes: number): Promise<void> {
    const { jobs, waiting, active } = await this.depth();
    checkQueueLength(jobs, this.config.MAX_QUEUED_JOBS);
    if (bytes + (waiting + active) * AMPLE_CHUNK_BYTES <= (await this.link.freeBytes())) return;
    await this.sweep();
    // In this order, a chunk that is written meanwhile is counted twice rather than not at all.
    const promised = (await this.earlier.bytesToCome()) + (await this.current.bytesToCome());
    checkSize(bytes, (await this.link.freeBytes()) - promised);
  }

  private async readAndWrite(): Promise<void> {
    await this.link.checkRoom();
    await this.depth();
    const { field, value } = EVENT_CAP;
    const cap = await this.current.work.getBackend().getQueueMetaField(field);
    if (this.hasSetCap && Number(cap) !== value)
      this.log.warn("The queue's store was emptied from outside. Submit its jobs again.");
    for (const queue of [this.current.records, this.current.work])
      await queue.getBackend().setQueueMeta({ [field]: value });
    this.hasSetCap = true;
  }
}
