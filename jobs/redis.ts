import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { createRedisBackend } from "bullmq";
import { Redis } from "ioredis";
import type { Log } from "../src/service/log.js";
import type { Backend, Link } from "./backend.js";
import { blobsInHash } from "./blobs.js";
import { QueueFault } from "./fault.js";

/** With the rate limiter's wait before it, a request still gets its 503 within two seconds. */
const DEADLINE_MS = 1500;
/** A connection that owes an answer and sends no byte for this long is dead. Redis is silent while it takes a large job. */
const SILENCE_MS = { usual: 5000, submission: 15_000 };
/** Submissions take turns through this key. Its holder renews it, so that of a killed process soon runs out. */
const TURN = { key: "bull:submission", leaseMs: 5000, renewEveryMs: 1000, longestPauseMs: 30 };
const END_TURN = 'if redis.call("GET", KEYS[1]) == ARGV[1] then redis.call("DEL", KEYS[1]) end';
/** Within this of its maxmemory Redis counts as full. Jobs are admitted up to twice this, since connections need room too. */
const MARGIN = { bytes: 2 * 2 ** 20, fraction: 0.1 };

const FULL =
  "Redis is full. Send DELETE to the /result of jobs that are no longer needed, raise its maxmemory, or lower JOB_RETENTION_SECONDS.";
const EXPLANATIONS: [RegExp, string][] = [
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
  [
    /CERT|UNABLE_TO_VERIFY|certificate/i,
    "The TLS certificate of Redis is not trusted for the host of REDIS_URL. Name its authority's file in NODE_EXTRA_CA_CERTS, or renew it.",
  ],
  [
    /SSL|TLS/,
    "No TLS connection to Redis can be made. Check that it speaks TLS on this port, and wants no client key.",
  ],
  [/ENOTFOUND|EAI_AGAIN/, "The host of REDIS_URL cannot be found. Check its name."],
];
const NO_ANSWER = "Redis does not answer. Check that it runs at REDIS_URL, and is below its maxclients.";
const NO_SUCH_DATABASE = "The setting REDIS_URL must end in the number of a database that this Redis has, such as /0.";
const CLUSTER = "The setting REDIS_URL must name a single Redis, and not a node of a Redis Cluster.";

interface Connection {
  readonly redis: Redis;
  readonly lost: Promise<Error>;
}

/** Some providers forbid INFO. What it would tell is then taken to be in order. */
async function readInfo(redis: Redis, section = "default"): Promise<Record<string, string | undefined>> {
  const text = await redis.info(section).catch(() => "");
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
 * Each submission has a connection of its own, which sends its scripts in full: one that counts on Redis to know them
 * has its transaction torn apart by a SCRIPT FLUSH.
 */
async function inTurn<T>({ redis }: Connection, work: (redis: Redis) => Promise<T>): Promise<T> {
  const token = randomUUID();
  let renewal: NodeJS.Timeout | undefined;
  try {
    while (!(await redis.set(TURN.key, token, "PX", TURN.leaseMs, "NX")))
      await setTimeout(Math.random() * TURN.longestPauseMs);
    renewal = setInterval(() => redis.pexpire(TURN.key, TURN.leaseMs).catch(() => undefined), TURN.renewEveryMs);
    return await work(redis);
  } finally {
    clearInterval(renewal);
    await redis.eval(END_TURN, 1, TURN.key, token).catch(() => undefined);
    redis.disconnect();
  }
}

/** The bytes left below maxmemory and a number of margins. A Redis that evicts makes room at the cost of other keys. */
async function bytesLeft(redis: Redis, margins: number): Promise<number> {
  const { used_memory, mem_not_counted_for_evict, maxmemory, maxmemory_policy } = await readInfo(redis, "memory");
  const most = Number(maxmemory) || Infinity;
  const used = maxmemory_policy === "noeviction" ? Number(used_memory) - Number(mem_not_counted_for_evict ?? 0) : 0;
  return most - used - margins * Math.min(MARGIN.bytes, MARGIN.fraction * most);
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
      blobsOf: (rootId) => blobsInHash(redis, `bull:blobs:${rootId}`),
      async checkRoom() {
        const left = await bytesLeft(redis, 1);
        if (left < 0) throw new QueueFault(FULL, `It uses ${-left} bytes too many.`, "full");
      },
      freeBytes: () => bytesLeft(redis, 2),
      exclusively: async (work) => inTurn(await another(), work),
      async close() {
        ended.abort();
        redis.disconnect();
      },
    };
  }

  explain(error: Error & { previousErrors?: Error[] }): QueueFault {
    // The message alone: the error of a failed login holds the password.
    const { message } = error.previousErrors?.[0] ?? error;
    if (message.startsWith("OOM")) return new QueueFault(FULL, message, "full");
    if (/DB index is out of range/.test(message)) return new QueueFault(NO_SUCH_DATABASE, message, "bad setting");
    if (/cluster mode/.test(message)) return new QueueFault(CLUSTER, message, "bad setting");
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
    throw new QueueFault(CLUSTER, "cluster_enabled:1", "bad setting");
  }
}
