// Which web pages may call the service. With no keys it trusts whoever reaches it, and a page in the user's browser can,
// by naming the port or by rebinding its own host name to our address. Programs send no Origin, and are never refused here.
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import type { FastifyInstance } from "fastify";
import type { Config } from "../../src/service/config.js";
import { HttpError } from "../../src/service/http-error.js";

const PREFLIGHT_KEPT_SECONDS = 600;

export const isLoopback = (host: string): boolean =>
  /^((.+\.)?localhost|(::ffff:)?127(\.\d+){3}|\[?::1\]?)$/i.test(host);

const parseUrl = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

const allowedOrigins = ({ ALLOWED_ORIGINS }: Config): string[] =>
  ALLOWED_ORIGINS?.split(",").flatMap((origin) => parseUrl(origin.trim())?.origin ?? []) ?? [];

/** Whether the page is the service's own. Each case rests on something that a script cannot forge. */
function isOwnPage(page: URL, headers: IncomingHttpHeaders, ownNames: readonly string[]): boolean {
  const host = parseUrl(`${page.protocol}//${headers.host}`);
  // No other site can rebind a bare address, or a name of this machine. The port is ignored, since a proxy may drop it.
  const isOurs = isIP(page.hostname.replace(/^\[|\]$/g, "")) !== 0 || ownNames.includes(page.hostname);
  if (isOurs && host?.hostname === page.hostname) return true;
  // A proxy has put in our own address. Another site's page could not add a header without a preflight, which fails.
  if (host?.hostname !== page.hostname) {
    return headers["sec-fetch-site"] === "same-origin" || headers["x-forwarded-host"] === page.host;
  }
  // A proxy has kept its name. A rebound page cannot be https, since we speak no TLS, and no script may set Via.
  const forwarded = "x-forwarded-for" in headers || "x-forwarded-proto" in headers || "forwarded" in headers;
  return "via" in headers || (page.protocol === "https:" && forwarded);
}

/** With no keys, the routes of `app` refuse the pages of other sites, whatever address the service listens on. */
export function refuseForeignPages(app: FastifyInstance, config: Config): void {
  if (config.API_KEYS !== undefined) return;
  const allowed = allowedOrigins(config);
  const ownNames = [hostname(), config.HOST].map((name) => name.toLowerCase());
  app.addHook("onRequest", ({ headers }, _, done) => {
    // A GET has no Origin, but by default a Referer. Following a link to an answer gives the other page nothing.
    const named = headers.origin ?? (headers["sec-fetch-mode"] === "navigate" ? undefined : headers.referer);
    if (named === undefined) return done();
    const page = parseUrl(named);
    const isWelcome =
      page && (isLoopback(page.hostname) || allowed.includes(page.origin) || isOwnPage(page, headers, ownNames));
    const message = "A page of another site may not call a service with no keys. Add its origin to ALLOWED_ORIGINS.";
    done(isWelcome ? undefined : new HttpError("foreign_origin", message, "Origin"));
  });
}

/** CORS: lets the pages of ALLOWED_ORIGINS call every route and read every header. Add it before any other hook. */
export async function allowListedPages(app: FastifyInstance, config: Config): Promise<void> {
  const origin = allowedOrigins(config);
  if (origin.length === 0) return;
  const methods = ["GET", "HEAD", "POST", "DELETE"];
  await app.register(import("@fastify/cors"), { origin, methods, exposedHeaders: "*", maxAge: PREFLIGHT_KEPT_SECONDS });
}
