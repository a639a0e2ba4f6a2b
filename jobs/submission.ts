// Stores a planned job, or recognizes the job that its Idempotency-Key has already made.
import { packedBytes } from "../src/chunks/packing.js";
import { InputError } from "../src/common/input-error.js";
import type { Limits } from "../src/common/limits.js";
import { HttpError } from "../src/service/http-error.js";
import { JOB_KINDS, type KindName } from "../src/tasks/job-kinds.js";
import type { Planned } from "../src/tasks/job-work.js";
import { LostPart } from "./fault.js";
import { BULK_DEADLINE_MS, type JobQueue, type JobStore, type StoredJob } from "./store.js";

/** A bad request is refused quickly, whatever state the queue is in. */
const REFUSAL_DEADLINE_MS = 1000;
const KEY_IN_USE = "This key was used for another request. Send that request again, or use a new key.";

export interface Submission {
  readonly kind: KindName;
  readonly request: unknown;
  readonly planned: Planned;
  readonly limits: Limits;
  readonly hasKey: boolean;
}

async function isRepeatOf(job: StoredJob, { kind, request, planned }: Submission): Promise<boolean> {
  if ((await job.fingerprint()) === planned.fingerprint) return true;
  const { isSameJob } = JOB_KINDS[kind];
  if (!isSameJob || "refusal" in planned) return false;
  const stored = await job.request().catch((error) => (error instanceof LostPart ? undefined : Promise.reject(error)));
  return stored !== undefined && isSameJob(stored.spec, planned.plan.spec, request as never);
}

export async function submit(queue: JobQueue, id: string, submission: Submission): ReturnType<JobStore["add"]> {
  const { kind, planned, limits, hasKey } = submission;
  if ("refusal" in planned) {
    // The limits or the catalogue may have changed since this request was first taken.
    const findSame = async (store: JobStore): Promise<StoredJob | undefined> => {
      const job = await store.find(id);
      return job && (await isRepeatOf(job, submission)) ? job : undefined;
    };
    const job =
      hasKey && !(await queue.isUnused()) && (await queue.use(findSame, REFUSAL_DEADLINE_MS).catch(() => null));
    if (job) return { job, isNew: false };
    throw new InputError(planned.refusal.code, planned.refusal.field, planned.refusal.message);
  }

  const { plan, ...rest } = planned;
  const resultBytes = packedBytes(plan.items, JOB_KINDS[kind].rowWidth(plan.spec), plan.chunks);
  // This first look has the usual short deadline, so a store that is down gives a quick 503.
  const known = await queue.use((store) => store.find(id));
  if (!known) queue.throwIfFaulty();
  return queue.use(async (store) => {
    const added = known
      ? { job: known, isNew: false }
      : await store.add(id, { ...plan, ...rest, kind, limits, resultBytes });
    if (added.isNew || (await isRepeatOf(added.job, submission))) return added;
    throw new HttpError("idempotency_conflict", KEY_IN_USE, "Idempotency-Key");
  }, BULK_DEADLINE_MS);
}
