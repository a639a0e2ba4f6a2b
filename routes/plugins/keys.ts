import { createHash, timingSafeEqual } from "node:crypto";
import type { Socket } from "node:net";
import type { FastifyInstance } from "fastify";
import type { Log } from "../../src/service/log.js";
import { HttpError } from "../../src/service/http-error.js";
import { isLoopback } from "./origin.js";
import { WrongKeys } from "./wrong-keys.js";

declare module "fastify" {
  interface FastifyRequest {
    /** A digest of the caller's key. It stands for the key in job ids and the rate limit, and does not reveal it. */
    owner: string;
  }
}

/** The owner of every job where there are no keys. */
export const EVERYONE = "open";

const digest = (key: string): Buffer => createHash("sha256").update(key).digest();

export function warnIfExposed(addresses: readonly { address: string }[], keys: string | undefined, log: Log): void {
  if (keys !== undefined || addresses.every(({ address }) => isLoopback(address))) return;
  log.warn("Listening beyond loopback with no API_KEYS: anyone who can reach this port can use the service.");
}

const unauthorized = (): HttpError =>
  new HttpError("unauthorized", "Send one of the service's API keys as Authorization: Bearer KEY.", "Authorization");

const throttled = (): HttpError =>
  new HttpError(
    "too_many_wrong_keys",
    "This address has sent too many wrong keys. Check the key, and wait for Retry-After.",
    "Authorization",
    1,
  );

/** With keys, every route of `app` needs one of them. Digests of equal length are compared, all of them each time. */
export function requireKey(app: FastifyInstance, keys?: string): void {
  app.decorateRequest("owner", EVERYONE);
  if (keys === undefined) return;
  const known = keys.split(",").map((key) => digest(key.trim()));
  const wrongKeys = new WrongKeys();
  /** A connection that has shown a key may go on using it while its address is throttled. */
  const provenOwners = new WeakMap<Socket, string>();
  app.addHook("onRequest", (request, _, done) => {
    const key = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
    if (key === undefined) return done(unauthorized());
    const given = digest(key);
    const owner = given.toString("hex", 0, 12);
    const check = (refusal: () => HttpError): void => {
      if (known.filter((right) => timingSafeEqual(right, given)).length === 0) {
        wrongKeys.note(request.ip, owner);
        return done(refusal());
      }
      provenOwners.set(request.socket, owner);
      request.owner = owner;
      done();
    };
    const wait = provenOwners.get(request.socket) === owner ? undefined : wrongKeys.takeTurn(request.ip);
    if (wait === undefined) check(unauthorized);
    else if (wait === Infinity) done(throttled());
    else setTimeout(check, wait, throttled);
  });
}
