import { createHash, randomBytes } from "node:crypto";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Job, JobPage } from "../openapi/schemas/jobs.js";
import { addChunks, emptyTable } from "../src/chunks/table.js";
import { limitsOf } from "../src/common/limits.js";
import type { Config } from "../src/service/config.js";
import { HttpError } from "../src/service/http-error.js";
import type { JobResult } from "../src/tasks/job-kind.js";
import { JOB_KINDS, type KindName } from "../src/tasks/job-kinds.js";
import { resultOf, type Planned } from "../src/tasks/job-work.js";
import { BULK_DEADLINE_MS, type JobQueue, type JobStore, type StoredJob } from "./store.js";
import { submit } from "./submission.js";

const ID_LENGTH = 32;
const ID = /^[\da-f]{32}$/;
/**
 * A long poll looks again after a share of the time that it has waited, within these bounds. It also pauses for several
 * times its quickest look, since a look at the embedded store takes milliseconds from the cores that do the job.
 */
const POLL = { share: 1 / 100, leastMs: 10, looks: 20, slowStoreMs: 50, mostMs: 500 };
const FAILURE =
  "A part of the job failed on every attempt, or was lost by the store. The workers' log has the cause, under this job's id.";

const notFound = (): HttpError => new HttpError("not_found", "There is no job with this id, or it has expired.", "id");

const alreadyEnded = (how: string): HttpError => {
  const message = `This job ${how}, so there is nothing to cancel. To free its room, send DELETE to its /result.`;
  return new HttpError("job_finished", message, "id");
};

/** One caller's jobs of one kind. Both are a part of each stored id, so no other job can be named. */
export class Jobs {
  /** The stored ids of grids name no kind, since they were the only one. */
  private readonly prefix: string;

  constructor(
    private readonly queue: JobQueue,
    private readonly config: Config,
    readonly kind: KindName,
    private readonly owner: string,
  ) {
    this.prefix = kind === "grid" ? `${owner}-` : `${owner}-${kind}-`;
  }

  async submit(planned: Planned, request: unknown, key?: string): Promise<Job> {
    const bytes =
      key === undefined ? randomBytes(ID_LENGTH) : createHash("sha256").update(`${this.owner} ${key}`).digest();
    const id = bytes.toString("hex").slice(0, ID_LENGTH);
    const submission = { kind: this.kind, request, planned, limits: limitsOf(this.config), hasKey: key !== undefined };
    const { job, isNew } = await submit(this.queue, this.prefix + id, submission);
    return isNew ? this.show(id, job, "queued", 0) : this.queue.use(() => this.describe(id, job));
  }

  /** Waits up to `seconds` for the job to end, or until `giveUp` says so. */
  async status(id: string, seconds = 0, giveUp = () => false): Promise<Job> {
    const start = performance.now();
    for (let quickestLook = Infinity; ;) {
      const waited = performance.now() - start;
      const isLastLook = waited >= 1000 * seconds || giveUp();
      const described = await this.queue.use(async (store) => {
        const job = await this.find(store, id);
        return isLastLook || job.ending ? this.describe(id, job) : undefined;
      });
      if (described) return described;
      quickestLook = Math.min(quickestLook, performance.now() - start - waited);
      const pause = Math.max(POLL.leastMs, waited * POLL.share, Math.min(POLL.looks * quickestLook, POLL.slowStoreMs));
      await setTimeout(Math.min(POLL.mostMs, pause, 1000 * seconds - waited));
    }
  }

  async list(limit: number, cursor?: string): Promise<JobPage> {
    const all = await this.queue.use((store) => store.ids());
    const ids = all
      .flatMap((stored) => (stored.startsWith(this.prefix) ? [stored.slice(this.prefix.length)] : []))
      .filter((id) => ID.test(id))
      .reverse();
    const from = cursor === undefined ? 0 : ids.indexOf(cursor) + 1;
    if (cursor !== undefined && from === 0) {
      const message = "This cursor is unknown or has expired. Start again with none.";
      throw new HttpError("invalid_value", message, "cursor");
    }
    const jobs: Job[] = [];
    let next = from;
    // An id may have no job, so a page can take several rounds to fill. One job more shows that there is another page.
    while (jobs.length <= limit && next < ids.length) {
      const described = ids.slice(next, (next += limit + 1 - jobs.length)).map((id) =>
        this.queue.use(async (store) => {
          const job = await store.find(this.prefix + id);
          return job ? [await this.describe(id, job)] : [];
        }),
      );
      jobs.push(...(await Promise.all(described)).flat());
    }
    return { jobs: jobs.slice(0, limit), next_cursor: jobs.length > limit ? jobs[limit - 1].id : undefined };
  }

  /** The job's room is free at once. A worker notices within half a second, and stops its threads. */
  async cancel(id: string): Promise<Job> {
    const job = await this.lookUp(id);
    if (job.ending && job.ending.status !== "cancelled") throw alreadyEnded(`has ${job.ending.status}`);
    const ending = await this.queue.use(() => job.stop("cancelled"), BULK_DEADLINE_MS);
    if (ending?.status !== "cancelled") throw alreadyEnded("is ending");
    return this.show(id, { ...job, ending }, ending.status, ending.done ?? 0);
  }

  /** Deletes a job in any state, with its result. */
  async remove(id: string): Promise<void> {
    const job = await this.lookUp(id);
    if (await this.queue.use(() => job.remove(), BULK_DEADLINE_MS)) return;
    throw new HttpError("not_completed", "A worker is just completing this job. Ask again in a second.", "id");
  }

  /** Throws unless the job has a result. */
  async findCompleted(id: string): Promise<StoredJob> {
    const job = await this.lookUp(id);
    if (job.ending?.status === "completed") return job;
    const { status } = await this.queue.use(() => this.describe(id, job));
    const remedy = job.ending
      ? `Submit the ${this.kind} again, with a new Idempotency-Key if any.`
      : "Wait for it with ?wait= on its own route.";
    throw new HttpError("not_completed", `This job's status is ${status}, so it has no result. ${remedy}`, "id");
  }

  /** Reads a completed job's chunks into a table, and gives the event loop a turn after each few. */
  loadResult(id: string): Promise<JobResult> {
    return this.queue.use(async (store) => {
      const job = await this.find(store, id);
      if (job.ending?.status !== "completed") throw notFound();
      const { spec } = await job.request();
      const table = emptyTable(job.items, JOB_KINDS[this.kind].rowWidth(spec));
      for await (const chunks of job.chunks()) {
        addChunks(table, chunks);
        await setImmediate();
      }
      return resultOf(this.kind, spec, table);
    }, BULK_DEADLINE_MS);
  }

  private async find(store: JobStore, id: string): Promise<StoredJob> {
    const job = ID.test(id) ? await store.find(this.prefix + id) : undefined;
    if (job === undefined) throw notFound();
    return job;
  }

  private lookUp(id: string): Promise<StoredJob> {
    return this.queue.use((store) => this.find(store, id));
  }

  private async describe(id: string, job: StoredJob): Promise<Job> {
    const done = await job.itemsDone();
    const status = job.ending?.status ?? (done > 0 || (await job.hasStarted()) ? "running" : "queued");
    return this.show(id, job, status, done);
  }

  private show(
    id: string,
    { items, createdAt, ending }: Pick<StoredJob, "items" | "createdAt" | "ending">,
    status: Job["status"],
    done: number,
  ): Job {
    return {
      id,
      status,
      progress: { done, total: items },
      created_at: new Date(createdAt).toISOString(),
      expires_at: ending && new Date(ending.time + 1000 * this.config.JOB_RETENTION_SECONDS).toISOString(),
      error: status === "failed" ? (ending?.cause ?? FAILURE) : undefined,
    };
  }
}
