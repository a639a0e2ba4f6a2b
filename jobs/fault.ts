import { HttpError } from "../src/service/http-error.js";

/** Why the queue cannot work. The message has the cause and the remedy. Callers read it, so it names no path or host. */
export class QueueFault extends HttpError {
  /**
   * @param evidence what the store or the system said, for the log
   * @param nature `bad setting` if waiting cannot help, so that the service should not start; `full` if jobs can still
   *   be read and deleted
   */
  constructor(
    message: string,
    readonly evidence?: string,
    readonly nature?: "bad setting" | "full",
  ) {
    super(503, "queue_unavailable", message);
  }
}

/** A part of a job is not in the store: the job has just been deleted, or Redis has evicted it. */
export class LostPart extends HttpError {
  constructor(part: string) {
    super(
      404,
      "not_found",
      `The store no longer has this job's ${part}. Delete its result, and submit it again.`,
      "id",
    );
  }
}
