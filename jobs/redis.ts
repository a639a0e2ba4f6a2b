import { createRedisBackend } from "bullmq";
import { Redis } from "ioredis";
import type { Log } from "../src/service/log.js";
import type { Backend } from "./backend.js";

/** With the rate limiter's wait before it, a request still gets its 503 within two seconds. */
const DEADLINE_MS = 1500;
const RECONNECT_MS = 500;

async function checkEviction(redis: Redis, log: Log): Promise<void> {
  const policy = /maxmemory_policy:(\S+)/.exec(await redis.info("memory"))?.[1] ?? "noeviction";
  if (policy !== "noeviction") log.warn({ policy }, "Redis may evict jobs. Set its maxmemory-policy to noeviction.");
}

export function openRedis(url: string, log: Log): Backend {
  const retryStrategy = (): number => RECONNECT_MS;
  const redis = new Redis(url, { retryStrategy, enableOfflineQueue: false, maxRetriesPerRequest: 0 });
  let reported = false;
  redis.on("error", (error) => {
    // The message alone: the error of a failed login holds the password.
    if (!reported) log.error({ cause: error.message }, "Redis is down. Grid routes give 503 until it is back.");
    reported = true;
  });
  redis.on("ready", () => {
    log.info("Redis is up.");
    reported = false;
    checkEviction(redis, log).catch(() => log.warn("Redis does not say whether it evicts keys. It must not."));
  });
  return {
    ready: new Promise((resolve) => redis.once("ready", resolve)),
    deadlineMs: DEADLINE_MS,
    connection: redis,
    workerConnection: { url, retryStrategy, maxRetriesPerRequest: null },
    factory: createRedisBackend,
    close: async () => redis.disconnect(),
  };
}
