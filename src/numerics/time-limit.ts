// Lets the service give up a computation that has held its event loop for too long, and run it again in a thread.
// A long loop calls `checkTimeLimit` wherever an exception would leave no cache half filled.

/** A computation has used up its time. A `catch` in the physics must let this error pass. */
export class OutOfTime extends Error {}

/**
 * On the clock of `performance.now()`. It is infinite outside `withTimeLimit`, and so in threads and in the library.
 */
let deadline = Infinity;

/** Runs the synchronous part of `work`, in which `checkTimeLimit` throws once `ms` milliseconds have passed. */
export function withTimeLimit<T>(ms: number, work: () => T): T {
  deadline = performance.now() + ms;
  try {
    return work();
  } finally {
    deadline = Infinity;
  }
}

/** Throws `OutOfTime` if the time is up, or would be after `comingMs` of work that cannot be interrupted. */
export function checkTimeLimit(comingMs = 0): void {
  if (deadline !== Infinity && performance.now() + comingMs > deadline) throw new OutOfTime();
}
