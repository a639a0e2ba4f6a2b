import { HttpError } from "../src/service/http-error.js";

/** Why the queue cannot work. The message has the cause and the remedy. Callers read it, so it names no path or host. */
export class QueueFault extends HttpError {
  /**
   * @param evidence what the store or the system said, for the log
   * @param isBadSetting whether waiting cannot help, so that the service should not start
   */
  constructor(
    message: string,
    readonly evidence?: string,
    readonly isBadSetting = false,
  ) {
    super(503, "queue_unavailable", message);
  }
}
