import { destination, pino, type Logger } from "pino";

export type Log = Pick<Logger, "fatal" | "error" | "warn" | "info" | "debug">;

/** Lines are written in the background, many at a time and ten times a second: a write each costs a third of a cache hit. */
export const createLogger = (level: string, fileDescriptor = 1): Logger =>
  pino({ level }, destination({ dest: fileDescriptor, sync: false, minLength: 8192, periodicFlush: 100 }));
