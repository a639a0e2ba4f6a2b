import { statusOf, type ErrorCode } from "../common/codes.js";

/** A refusal that only a service can give, and the library never does. */
export class HttpError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly field?: string,
    readonly retryAfterSeconds = statusOf(code) === 503 ? 1 : undefined,
  ) {
    super(message);
  }
}
