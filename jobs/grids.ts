import { randomBytes } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import type { GridJob, GridPage, GridRequest } from "../openapi/schemas/grids.js";
import { chunkCount } from "../src/grids/chunks.js";
import { cellCount, resolveGrid, type Grid } from "../src/grids/grid.js";
import type { Config } from "../src/service/config.js";
import { HttpError } from "../src/service/http-error.js";
import type { Context } from "../src/tasks/operation.js";
import { fingerprintOf, isSameGrid } from "../src/tasks/grid-fingerprint.js";
import type { JobQueue } from "./queue.js";
import { cancellationOf, digest, FORMAT_VERSION, fromSpec, toSpec, type Ending, type RootData } from "./records.js";
import type { JobStore, Root } from "./store.js";

const ID_LENGTH = 32;
const ID = /^[\da-f]{32}$/;
/** A long poll looks again after a twentieth of the time that it has waited, within these bounds. */
const POLL_MS = { least: 20, most: 500 };
/** Moving tens of megabytes, or a thousand chunks, is no outage. The store has just answered by then. */
const BULK_DEADLINE_MS = 60_000;
/** A bad request is refused quickly, whatever state the queue is in. */
const REFUSAL_DEADLINE_MS = 1000;
const QUEUE_FULL_RETRY_SECONDS = 10;

export const isFinished = ({ status }: Pick<GridJob, "status">): boolean => status !== "queued" && status !== "running";

const notFound = (): HttpError =>
  new HttpError(404, "not_found", "There is no job with this id, or it has expired.", "id");

const keyInUse = (): HttpError =>
  new HttpError(
    409,
    "idempotency_conflict",
    "This key was used for another request. Send that request again, or use a new key.",
    "Idempotency-Key",
  );

const queued = (id: string, { data, timestamp }: Root): GridJob => ({
  id,
  status: "queued",
  progress: { done: 0, total: data.cells },
  created_at: new Date(timestamp).toISOString(),
});

/** One caller's grid jobs. The owner is a part of each stored id, so no other caller's job can be named. */
export class Grids {
  constructor(
    private readonly queue: JobQueue,
    private readonly config: Config,
    private readonly owner: string,
  ) {}

  async submit(request: GridRequest, { catalogue, limits }: Context, key?: string): Promise<GridJob> {
    const id =
      key === undefined
        ? randomBytes(ID_LENGTH / 2).toString("hex")
        : digest(`${this.owner} ${key}`).slice(0, ID_LENGTH);
    const stored = this.storedId(id);
    const fingerprint = fingerprintOf(request);
    let grid: Grid | undefined;
    /** Undefined if the key has no job yet. */
    const isRepeat = async (store: JobStore): Promise<boolean | undefined> => {
      const spec = key === undefined ? undefined : await store.spec(stored);
      return spec && (spec.fingerprint === fingerprint || (!!grid && isSameGrid(fromSpec(spec).grid, grid, request)));
    };
    const refuseOtherRequest = async (store: JobStore): Promise<void> => {
      if ((await isRepeat(store)) === false) throw keyInUse();
    };

    let data: RootData;
    try {
      grid = resolveGrid(request, catalogue, limits);
      data = { version: FORMAT_VERSION, cells: cellCount(grid), chunks: chunkCount(grid, limits) };
    } catch (refusal) {
      // The limits or the catalogue may have changed since this request was first taken.
      const mayBeKnown = key !== undefined && !(await this.queue.isUnused());
      const known = mayBeKnown && (await this.queue.use(isRepeat, REFUSAL_DEADLINE_MS).catch(() => false));
      if (!known) throw refusal;
      return (await this.look(id)).job;
    }

    const spec = toSpec({ grid, limits }, fingerprint);
    const known = await this.queue.use(async (store) => (await store.root(stored)) ?? this.checkRoom(store));
    return this.queue.use(async (store) => {
      const admit = (): Promise<void> => this.checkRoom(store).then(() => refuseOtherRequest(store));
      const root = known ?? (await store.add(stored, spec, data, admit));
      // Only a root that was read from the store is another submission's.
      if (root.data === data) return queued(id, root);
      await refuseOtherRequest(store);
      return this.describe(store, id, root);
    }, BULK_DEADLINE_MS);
  }

  /** Waits up to `seconds` for the job to end, or until `giveUp` says so. */
  async status(id: string, seconds: number, giveUp: () => boolean): Promise<GridJob> {
    const start = Date.now();
    for (;;) {
      const waited = Date.now() - start;
      const last = waited >= 1000 * seconds || giveUp();
      const job = await this.queue.use(async (store) => {
        const root = await this.find(store, id);
        return last || root.finishedOn || cancellationOf(root) ? this.describe(store, id, root) : undefined;
      });
      if (job) return job;
      await setTimeout(Math.min(POLL_MS.most, Math.max(POLL_MS.least, waited / 20), 1000 * seconds - waited));
    }
  }

  async list(limit: number, cursor?: string): Promise<GridPage> {
    const prefix = this.storedId("");
    const all = await this.queue.use((store) => store.ids());
    const ids = all.flatMap((stored) => (stored.startsWith(prefix) ? [stored.slice(prefix.length)] : [])).reverse();
    const from = cursor === undefined ? 0 : ids.indexOf(cursor) + 1;
    if (cursor !== undefined && from === 0) {
      throw new HttpError(
        400,
        "invalid_value",
        "This cursor is unknown or has expired. Start again with none.",
        "cursor",
      );
    }
    const jobs: GridJob[] = [];
    let next = from;
    // An id may have no job, so a page can take several rounds to fill. One job more shows that there is another page.
    while (jobs.length <= limit && next < ids.length) {
      const described = ids.slice(next, (next += limit + 1 - jobs.length)).map((id) =>
        this.queue.use(async (store) => {
          const root = await store.root(this.storedId(id));
          return root ? [await this.describe(store, id, root)] : [];
        }),
      );
      jobs.push(...(await Promise.all(described)).flat());
    }
    return { jobs: jobs.slice(0, limit), next_cursor: jobs.length > limit ? jobs[limit - 1].id : undefined };
  }

  /** Waiting chunks are deleted. A worker sees the mark within half a second, and stops its threads. */
  async cancel(id: string): Promise<GridJob> {
    const { root, job } = await this.look(id);
    if (job.status === "completed" || job.status === "failed") {
      throw new HttpError(409, "job_finished", `This job has ${job.status}, so there is nothing to cancel.`, "id");
    }
    return this.queue.use(async (store) => {
      if (job.status !== "cancelled")
        await root.updateProgress({ status: "cancelled", done: job.progress.done } satisfies Ending);
      await store.dropChunks(this.storedId(id), root);
      return this.describe(store, id, await this.find(store, id));
    }, BULK_DEADLINE_MS);
  }

  /** Checks that the job has a result, and gives what loads it: the grid, and the JSON of each of its chunks. */
  async findResult(id: string): Promise<() => Promise<{ grid: Grid; chunks: string[] }>> {
    const { root, job } = await this.look(id);
    if (job.status !== "completed") {
      const remedy = isFinished(job)
        ? "Submit the grid again, with a new Idempotency-Key if any."
        : "Wait for it with ?wait= on its own route.";
      throw new HttpError(
        409,
        "not_completed",
        `This job's status is ${job.status}, so it has no result. ${remedy}`,
        "id",
      );
    }
    return () =>
      this.queue.use(async (store) => {
        const chunks = await store.chunks(root);
        const spec = await store.spec(this.storedId(id));
        if (spec === undefined || chunks.length !== root.data.chunks) throw notFound();
        return { grid: fromSpec(spec).grid, chunks };
      }, BULK_DEADLINE_MS);
  }

  private storedId(id: string): string {
    return `${this.owner}-${id}`;
  }

  private async find(store: JobStore, id: string): Promise<Root> {
    const root = ID.test(id) ? await store.root(this.storedId(id)) : undefined;
    if (root === undefined) throw notFound();
    return root;
  }

  private look(id: string): Promise<{ root: Root; job: GridJob }> {
    return this.queue.use(async (store) => {
      const root = await this.find(store, id);
      return { root, job: await this.describe(store, id, root) };
    });
  }

  private async checkRoom(store: JobStore): Promise<undefined> {
    this.queue.throwIfFaulty();
    const { jobs } = await store.depth();
    if (jobs < this.config.MAX_QUEUED_JOBS) return undefined;
    const message = `There are ${jobs} unfinished jobs, and the limit is ${this.config.MAX_QUEUED_JOBS}. Wait for one to end, or cancel one.`;
    throw new HttpError(429, "queue_full", message, undefined, QUEUE_FULL_RETRY_SECONDS);
  }

  private async describe(store: JobStore, id: string, root: Root): Promise<GridJob> {
    const { finishedOn, timestamp, data } = root;
    const ending = root.returnvalue ?? cancellationOf(root);
    const done = ending?.done ?? (await store.cellsDone(root));
    const status =
      ending?.status ??
      (finishedOn ? "failed" : done > 0 || (await store.hasStarted(this.storedId(id))) ? "running" : "queued");
    return {
      id,
      status,
      progress: { done, total: data.cells },
      created_at: new Date(timestamp).toISOString(),
      expires_at: finishedOn
        ? new Date(finishedOn + 1000 * this.config.JOB_RETENTION_SECONDS).toISOString()
        : undefined,
      error:
        status === "failed"
          ? "A part of the grid failed on every attempt, or was lost by the store. The workers' log has the cause, under this job's id."
          : undefined,
    };
  }
}
