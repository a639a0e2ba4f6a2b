import type { ErrorCode } from "./codes.js";

/** Input that is malformed, unphysical or past a limit. The message says what would work. */
export class InputError extends Error {
  override readonly name = "InputError";

  /**
   * @param code stable, snake_case; programs branch on it
   * @param field the request field to change, as a dotted path
   */
  constructor(
    readonly code: ErrorCode,
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

export const incompatibleOptions = (field: string, remedy: string): InputError =>
  new InputError("incompatible_options", field, remedy);

/** Runs work on a part of a request, so that its errors name their field by the whole path. */
export function within<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.code, `${path}.${error.field}`, error.message) : error;
  }
}
