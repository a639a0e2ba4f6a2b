// What the routes of all kinds of job share.
import { Type, type Static } from "typebox";
import { DEFAULTS } from "../../src/common/defaults.js";
import { choice, named, query } from "./common.js";

export const SubmissionHeaders = Type.Object({
  "idempotency-key": Type.Optional(
    Type.String({
      description: "Any text of 1 to 255 characters. Sending the same request with it again gives the same job.",
      minLength: 1,
      maxLength: 255,
      example: "paper-panels-1",
    }),
  ),
});

export const JobParams = Type.Object({
  id: Type.String({ description: "The job's id.", example: "0123456789abcdef0123456789abcdef" }),
});

const Job = named("Job", {
  id: Type.String(),
  status: choice(["queued", "running", "completed", "failed", "cancelled"]),
  progress: named(
    "Progress",
    { done: Type.Integer(), total: Type.Integer() },
    { description: "A grid's cells, which are its stars × the two axes, or a survey's points." },
  ),
  created_at: Type.String({ format: "date-time" }),
  expires_at: Type.Optional(Type.String({ format: "date-time", description: "When a finished job is deleted." })),
  error: Type.Optional(Type.String({ description: "Why the job failed." })),
});
export type Job = Static<typeof Job>;

export const WaitQuery = query({
  wait: Type.Optional(
    Type.Number({
      description: "Seconds to wait for the job to end before answering.",
      minimum: 0,
      maximum: 600,
      default: 0,
      example: 30,
    }),
  ),
});

export const PageQuery = query({
  limit: Type.Optional(
    Type.Integer({ description: "Jobs on a page.", minimum: 1, maximum: 200, default: DEFAULTS.limit, example: 50 }),
  ),
  cursor: Type.Optional(Type.String({ description: "The next_cursor of the page before.", maxLength: 100 })),
});

const JobPage = named("JobPage", {
  jobs: Type.Array(Job, { description: "Newest first." }),
  next_cursor: Type.Optional(Type.String({ description: "Absent on the last page." })),
});
export type JobPage = Static<typeof JobPage>;

/** A job and a page of jobs, under the names that one kind's routes give them in generated clients. */
export function jobSchemas(noun: string): { job: object; page: object } {
  const job = named(`${noun}Job`, Job.properties);
  const jobs = { ...JobPage.properties.jobs, items: job };
  return { job, page: named(`${noun}Page`, { ...JobPage.properties, jobs }) };
}
