import { createHash, timingSafeEqual } from "node:crypto";
import type { FastifyInstance } from "fastify";
import type { Log } from "./request-log.js";
import { HttpError } from "./errors.js";

declare module "fastify" {
  interface FastifyRequest {
    /** Stands for the caller's key in job ids and the rate limit, and does not reveal it. */
    owner: string;
  }
}

/** The owner of every job where there are no keys. */
export const EVERYONE = "open";

const digest = (key: string): Buffer => createHash("sha256").update(key).digest();

export function warnIfExposed(addresses: readonly { address: string }[], keys: string | undefined, log: Log): void {
  if (keys !== undefined || addresses.every(({ address }) => /^(127\.|::1$|::ffff:127\.)/.test(address))) return;
  log.warn("Listening beyond loopback with no API_KEYS: anyone who can reach this port can use the service.");
}

/** With keys, every route of `app` needs one of them. Digests of equal length are compared, all of them each time. */
export function requireKey(app: FastifyInstance, keys?: string): void {
  app.decorateRequest("owner", EVERYONE);
  if (keys === undefined) return;
  const known = keys.split(",").map((key) => digest(key.trim()));
  app.addHook("onRequest", (request, _, done) => {
    const given = digest(/^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "");
    if (known.filter((key) => timingSafeEqual(key, given)).length === 0) {
      return done(
        new HttpError(
          401,
          "unauthorized",
          "Send one of the service's API keys as Authorization: Bearer KEY.",
          "Authorization",
        ),
      );
    }
    request.owner = given.toString("hex", 0, 12);
    done();
  });
}
