/** A refusal that is no fault of a request's fields, and so has a status of its own. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly field?: string,
    readonly retryAfterSeconds = status === 503 ? 1 : undefined,
  ) {
    super(message);
  }
}
