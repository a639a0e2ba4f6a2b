import { availableParallelism } from "node:os";
import { Type, type Static } from "typebox";
import { Value } from "typebox/value";
import { CEILINGS, LIMIT_NAMES, type Limits } from "../common/limits.js";
import { MEMORY_CAP } from "./memory-cap.js";

/** The virtual memory, in bytes, that is set aside for the rest of the process and for each thread at work. */
const VIRTUAL_BYTES = { process: 2 ** 31, thread: 2 ** 29 };
/** One thread for each core, or as many as fit in each of the two pools under a cap on memory. */
const THREADS = Math.max(
  1,
  Math.min(availableParallelism(), Math.floor((MEMORY_CAP - VIRTUAL_BYTES.process) / (2 * VIRTUAL_BYTES.thread))),
);

const wholeNumber = (minimum: number, maximum: number, fallback?: number): Type.TInteger =>
  Type.Integer({ minimum, maximum, default: fallback, description: `a whole number from ${minimum} to ${maximum}` });

const limitSettings = Object.fromEntries(
  LIMIT_NAMES.map((name) => [name, wholeNumber(1, CEILINGS[name], CEILINGS[name])]),
);

/** ioredis would take a path that is no number for database 0, and the end of a password with a slash for a path. */
function isRedisUrl(text: string): boolean {
  try {
    const { username, password, pathname, search, searchParams, hash } = new URL(text);
    decodeURIComponent(username + password);
    const database = pathname.slice(1) + (searchParams.get("db") ?? "");
    return /^rediss?:\/\/\S+$/.test(text) && /^\d*$/.test(database) && hash === "" && !/^[^=]*@/.test(search);
  } catch {
    return false;
  }
}

const Settings = Type.Object({
  PORT: wholeNumber(0, 65535, 3000),
  HOST: Type.String({ pattern: "^[\\w.:%-]+$", default: "127.0.0.1", description: "a host name or an IP address" }),
  LOG_LEVEL: Type.Enum(["fatal", "error", "warn", "info", "debug", "trace", "silent"], {
    default: "info",
    description: "one of fatal, error, warn, info, debug, trace and silent",
  }),
  API_KEYS: Type.Optional(
    Type.String({
      pattern: "^[!-+\\--~]+( *, *[!-+\\--~]+)*$",
      description: "keys of printable ASCII with no blanks, separated by commas",
    }),
  ),
  ALLOWED_ORIGINS: Type.Optional(
    Type.String({
      pattern: "^https?://[^\\s,/]+/?( *, *https?://[^\\s,/]+/?)*$",
      description: "origins such as https://example.org, separated by commas",
    }),
  ),
  RATE_LIMIT: wholeNumber(0, 1e9, 0),
  DATA_DIR: Type.String({ default: "data" }),
  REDIS_URL: Type.Optional(
    Type.Refine(
      Type.String({
        description:
          "a URL such as redis://:password@127.0.0.1:6379/0. Its database is a number, and a / ? # or % in its password is written %2F %3F %23 or %25",
      }),
      isRedisUrl,
    ),
  ),
  NOISE_DIR: Type.Optional(Type.String()),
  CACHE_BYTES: wholeNumber(0, 2 ** 40, 128 * 2 ** 20),
  POOL_THREADS: wholeNumber(1, 1024, THREADS),
  POOL_QUEUE: wholeNumber(0, 1e6, 64),
  WORKER_THREADS: wholeNumber(0, 1024, THREADS),
  WORKER_PORT: Type.Optional(wholeNumber(0, 65535)),
  JOB_RETENTION_SECONDS: wholeNumber(1, 1e9, 7 * 86400),
  MAX_QUEUED_JOBS: wholeNumber(1, 1e6, 500),
  SHUTDOWN_SECONDS: wholeNumber(1, 3600, 20),
  ...(limitSettings as Record<keyof Limits, Type.TInteger>),
});
export type Config = Static<typeof Settings> & {
  /** The service belongs to one program, as that of `Client.local()` does, and its jobs end with it. */
  readonly isPrivate?: boolean;
};

/** Reads the settings. It throws an error that names the first bad setting, but never its value. An empty variable counts as unset. */
export function readConfig(environment: Record<string, string | undefined>): Config {
  const config: Record<string, unknown> = {};
  for (const [name, schema] of Object.entries(Settings.properties)) {
    const {
      default: fallback,
      description,
      type,
    } = schema as { default?: unknown; description?: string; type?: string };
    const text = environment[name]?.trim();
    config[name] = text ? (type === "integer" ? Number(text) : text) : fallback;
    if (text && !Value.Check(schema, config[name])) throw new Error(`The setting ${name} must be ${description}.`);
  }
  return config as Config;
}
