import { setTimeout } from "node:timers/promises";
import { createRedisBackend } from "bullmq";
import { Redis } from "ioredis";
import type { Log } from "../src/service/log.js";
import type { Backend, Link } from "./backend.js";
import { QueueFault } from "./fault.js";

/** With the rate limiter's wait before it, a request still gets its 503 within two seconds. */
const DEADLINE_MS = 1500;
/** A connection that owes an answer and sends no byte for this long is dead. Redis is silent while it takes a large job. */
const SILENCE_MS = { usual: 5000, submission: 15_000 };
const CONFLICT = { tries: 100, longestPauseMs: 50 };
/** Closing our connections frees some memory. Without a margin, that alone would end each outage of a full Redis. */
const MARGIN = { bytes: 4 * 2 ** 20, fraction: 0.2 };

const FULL = "Redis is full. Raise its maxmemory, or lower JOB_RETENTION_SECONDS.";
const EXPLANATIONS: [RegExp, string][] = [
  [/^OOM/, FULL],
  [/^MISCONF/, "Redis refuses writes, since it cannot save them. Make room on its disk, and see its log."],
  [
    /^(READONLY|MASTERDOWN)/,
    "Redis is a replica, which takes no writes. Promote it, or point REDIS_URL at the primary.",
  ],
  [/^NOREPLICAS/, "Redis refuses writes, since it has too few replicas. Bring them back."],
  [
    /^(NOAUTH|WRONGPASS|NOPERM)|user executing the script/,
    "Redis refuses the user of REDIS_URL. Check its password and its rights.",
  ],
  [/WRONGTYPE/, "Another program uses the queue's keys in Redis. Give REDIS_URL a database of its own."],
];
const NO_ANSWER = "Redis does not answer. Check that it runs at REDIS_URL, and is below its maxclients.";
const NO_SUCH_DATABASE = "The setting REDIS_URL must end in the number of a database that this Redis has, such as /0.";
const CLUSTER = "The setting REDIS_URL must name a single Redis, and not a node of a Redis Cluster.";

interface Connection {
  readonly redis: Redis;
  readonly lost: Promise<Error>;
}

/** Some providers forbid INFO. What it would tell is then taken to be in order. */
async function readInfo(redis: Redis): Promise<Record<string, string | undefined>> {
  const text = await redis.info().catch(() => "");
  return Object.fromEntries(text.split("\r\n").map((line) => line.split(":")));
}

/** It never reconnects, and `signal` ends it. */
async function openConnection(url: string, silenceMs: number, signal: AbortSignal): Promise<Connection> {
  signal.throwIfAborted();
  const redis = new Redis(url, {
    lazyConnect: true,
    retryStrategy: null,
    maxRetriesPerRequest: null,
    connectTimeout: SILENCE_MS.usual,
    socketTimeout: silenceMs,
    disconnectTimeout: 0,
  });
  let firstError: Error | undefined;
  redis.on("error", (error) => (firstError ??= error));
  const end = (): void => redis.disconnect();
  signal.addEventListener("abort", end);
  const lost = new Promise<Error>((resolve) =>
    redis.once("end", () => {
      signal.removeEventListener("abort", end);
      resolve(firstError ?? new Error("Redis closed the connection."));
    }),
  );
  await redis.connect().catch((error: Error) => (firstError ??= error));
  // After a SELECT that fails, ioredis only reports the error, and goes on in database 0.
  if (firstError === undefined) return { redis, lost };
  end();
  throw firstError;
}

/**
 * WATCH belongs to a connection, so each submission has its own. A new connection also sends its scripts in full:
 * one that counts on Redis to know them has its transaction torn apart by a SCRIPT FLUSH.
 */
async function unlessChanged<T>(
  keys: string[],
  work: (redis: Redis) => Promise<T>,
  connect: () => Promise<Connection>,
): Promise<T> {
  for (let tries = 1; ; tries++) {
    const { redis } = await connect();
    try {
      await redis.watch(keys);
      return await work(redis);
    } catch (error) {
      // BullMQ trips over the null with which EXEC reports a change.
      if (!(error instanceof TypeError) || tries === CONFLICT.tries) throw error;
    } finally {
      redis.disconnect();
    }
    await setTimeout(Math.random() * CONFLICT.longestPauseMs);
  }
}

export class RedisBackend implements Backend {
  readonly deadlineMs = DEADLINE_MS;
  private readonly closing = new AbortController();
  private lastPolicy?: string;

  constructor(
    private readonly url: string,
    private readonly log: Log,
  ) {}

  async inspect(): Promise<void> {
    (await this.open(this.closing.signal)).redis.disconnect();
  }

  isEmpty(): boolean {
    return false;
  }

  async connect(signal: AbortSignal): Promise<Link> {
    const ended = new AbortController();
    const { redis, lost, info } = await this.open(signal);
    const policy = info.maxmemory_policy ?? "unknown";
    if (policy !== this.lastPolicy && policy !== "noeviction")
      this.log.warn({ policy }, "Redis may evict jobs. Set its maxmemory-policy to noeviction.");
    this.lastPolicy = policy;
    const [used, most] = [Number(info.used_memory), Number(info.maxmemory)];
    const margin = Math.min(MARGIN.bytes, MARGIN.fraction * most);
    const isFull = policy === "noeviction" && most > 0 && used > most - margin;
    // If Redis takes no new connection, it takes no job, however well this one works. So that ends the link.
    const another = (): Promise<Connection> =>
      openConnection(this.url, SILENCE_MS.submission, ended.signal).catch((error: Error) => {
        redis.emit("error", error);
        redis.disconnect();
        throw error;
      });
    return {
      connection: redis,
      factory: createRedisBackend,
      lost,
      async checkRoom() {
        if (isFull) throw new QueueFault(FULL, `It uses ${used} of ${most} bytes.`);
      },
      unlessChanged: (keys, work) => unlessChanged(keys, work, another),
      async close() {
        ended.abort();
        redis.disconnect();
      },
    };
  }

  explain(error: Error & { previousErrors?: Error[] }): QueueFault {
    // The message alone: the error of a failed login holds the password.
    const { message } = error.previousErrors?.[0] ?? error;
    if (/DB index is out of range/.test(message)) return new QueueFault(NO_SUCH_DATABASE, message, true);
    if (/cluster mode/.test(message)) return new QueueFault(CLUSTER, message, true);
    return new QueueFault(EXPLANATIONS.find(([pattern]) => pattern.test(message))?.[1] ?? NO_ANSWER, message);
  }

  async close(): Promise<void> {
    this.closing.abort();
  }

  private async open(signal: AbortSignal): Promise<Connection & { info: Record<string, string | undefined> }> {
    const connection = await openConnection(this.url, SILENCE_MS.usual, signal);
    const info = await readInfo(connection.redis);
    if (connection.redis.status !== "ready") throw await connection.lost;
    if (info.cluster_enabled !== "1") return { ...connection, info };
    connection.redis.disconnect();
    throw new QueueFault(CLUSTER, "cluster_enabled:1", true);
  }
}
