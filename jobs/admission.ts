// The two reasons for which a store refuses a good job. Too much work is refused earlier, by the job's kind.
import { HttpError } from "../src/service/http-error.js";

const QUEUE_FULL_RETRY_SECONDS = 10;

const megabytes = (bytes: number): number => Number((Math.max(0, bytes) / 1e6).toPrecision(3));

export function checkQueueLength(unfinished: number, limit: number): void {
  if (unfinished < limit) return;
  const message = `There are ${unfinished} unfinished jobs, and the limit is ${limit}. Wait for one to end, or cancel one.`;
  throw new HttpError("queue_full", message, undefined, QUEUE_FULL_RETRY_SECONDS);
}

/** It is no 429, since clients would then ask again and again, and a job that ends frees no room. */
export function checkSize(neededBytes: number, roomBytes: number): void {
  if (neededBytes <= roomBytes) return;
  const message = `This job needs ${megabytes(neededBytes)} MB in the store of jobs, which has ${megabytes(roomBytes)} MB left once its other jobs have finished. Send DELETE to the /result of jobs that you no longer need, submit a smaller job, or give the store more room.`;
  throw new HttpError("store_full", message);
}
