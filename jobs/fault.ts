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
    super("queue_unavailable", message);
  }
}

/** A part of a job cannot be read: the job has just been deleted, Redis has evicted it, or its file is damaged. */
export class LostPart extends HttpError {
  constructor(
    part: string,
    override readonly cause?: unknown,
  ) {
    super("not_found", `The store no longer has this job's ${part}. Delete its result, and submit it again.`, "id");
  }
}

/** Runs `decode` on what the store gave. Its failure says nothing against the store as a whole. */
export function decodePart<T>(part: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw new LostPart(part, error);
  }
}
