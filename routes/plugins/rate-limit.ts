import type { FastifyInstance } from "fastify";
import { EVERYONE } from "./keys.js";
import type { Config } from "../../src/service/config.js";
import { HttpError } from "../../src/service/http-error.js";

const WINDOW_MS = 60_000;
/** If Redis is slower than this, or down, a request goes through uncounted: waveforms must not depend on it. */
const COUNT_TIMEOUT_MS = 250;
/** A connection that has not answered for so long is replaced. */
const SILENCE_TIMEOUT_MS = 5000;

/** Counts the requests to the routes of `app`, for each key or else each address. */
export async function limitRate(app: FastifyInstance, { RATE_LIMIT, REDIS_URL }: Config): Promise<void> {
  if (RATE_LIMIT === 0) return;
  const redis =
    REDIS_URL === undefined
      ? undefined
      : new (await import("ioredis")).Redis(REDIS_URL, {
          enableOfflineQueue: false,
          maxRetriesPerRequest: 0,
          commandTimeout: COUNT_TIMEOUT_MS,
          socketTimeout: SILENCE_TIMEOUT_MS,
        });
  // The queue's own connection reports an outage.
  redis?.on("error", () => undefined);
  app.addHook("onClose", async () => redis?.disconnect());
  await app.register(import("@fastify/rate-limit"), {
    max: RATE_LIMIT,
    timeWindow: WINDOW_MS,
    redis,
    skipOnError: true,
    keyGenerator: ({ owner, ip }) => (owner === EVERYONE ? ip : owner),
    errorResponseBuilder: (_, { ttl }) =>
      new HttpError(
        "rate_limited",
        `The limit is ${RATE_LIMIT} requests a minute. Wait for Retry-After; a batch counts as one.`,
        undefined,
        Math.ceil(ttl / 1000),
      ),
  });
}
