// What Node and PostgreSQL say when the fault lies around the database, and what the operator can do about it.
import { asShortage } from "../../src/service/shortage.js";
import { QueueFault } from "../fault.js";

const FULL =
  "The disk of the DATA_DIR is full. Send DELETE to the /result of jobs that are no longer needed, or make room on it, and work resumes.";
const EXPLANATIONS: [RegExp, string][] = [
  [/ENOSPC|EDQUOT|EFBIG|No space left|quota exceeded|File too large/i, FULL],
  [
    /EROFS|EACCES|EPERM|Read-only file system|Permission denied|not permitted/i,
    "The DATA_DIR is read-only, or holds another user's files. Let the service write to it, or give another DATA_DIR.",
  ],
  [
    /(EEXIST|ENOTDIR|ENOENT).*, mkdir '(?!.*pg_)/,
    "The DATA_DIR is no folder, and cannot be made one. Give another DATA_DIR.",
  ],
  [
    /\bEIO\b|ESTALE|I\/O error|Input\/output error/i,
    "The disk of the DATA_DIR fails. Check it, or give another DATA_DIR.",
  ],
  [
    /ENOMEM|E[MN]FILE|out of memory|allocat|memory alloc|Too many open files|No file descriptors/i,
    "The embedded queue has run out of memory or of open files. Raise the service's limits (`ulimit -v` and `-n`).",
  ],
  [/No answer within/, "The embedded queue is starting or busy. Try again shortly; waveforms need no queue."],
];
const UNKNOWN = "The embedded queue failed, and is being started again. The log has the cause.";

const explanationOf = (message: string): string | undefined =>
  EXPLANATIONS.find(([pattern]) => pattern.test(message))?.[1];

export const isFaultOfSystem = (error: Error): boolean => !!(explanationOf(error.message) ?? asShortage(error));

export function explainFault({ message }: Error, folder: string): QueueFault {
  const words = explanationOf(message) ?? UNKNOWN;
  return new QueueFault(words, `${message} (DATA_DIR is ${folder})`, words === FULL ? "full" : undefined);
}
