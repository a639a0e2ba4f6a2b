// A service on loopback with no keys trusts whoever reaches it. A web page in the user's browser can, by naming the
// port or by rebinding its own host name to 127.0.0.1. Programs send no Origin, and so are never refused here.
import type { IncomingHttpHeaders } from "node:http";
import type { FastifyInstance } from "fastify";
import type { Config } from "../../src/service/config.js";
import { HttpError } from "../../src/service/http-error.js";

export const isLoopback = (host: string): boolean =>
  /^((.+\.)?localhost|(::ffff:)?127(\.\d+){3}|\[?::1\]?)$/i.test(host);

const parseUrl = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

/** Whether the page is the service's own, behind a proxy. Each case rests on something that a script cannot forge. */
function isOwnPage(page: URL, headers: IncomingHttpHeaders): boolean {
  const host = parseUrl(`${page.protocol}//${headers.host}`);
  // The proxy has put in our own address. Another site's page could not add a header without a preflight, which fails.
  if (host && isLoopback(host.hostname)) {
    return headers["sec-fetch-site"] === "same-origin" || headers["x-forwarded-host"] === page.host;
  }
  // The proxy has kept its name. A rebound page cannot be https, since we speak no TLS, and no script may set Via.
  const forwarded = "x-forwarded-for" in headers || "x-forwarded-proto" in headers || "forwarded" in headers;
  return host?.hostname === page.hostname && ("via" in headers || (page.protocol === "https:" && forwarded));
}

export function refuseForeignPages(app: FastifyInstance, { HOST, API_KEYS, ALLOWED_ORIGINS = "" }: Config): void {
  if (API_KEYS !== undefined || !isLoopback(HOST)) return;
  const allowed = ALLOWED_ORIGINS.split(",").map((origin) => parseUrl(origin.trim())?.origin);
  app.addHook("onRequest", ({ headers }, _, done) => {
    // A GET has no Origin, but by default a Referer. Following a link to an answer gives the other page nothing.
    const named = headers.origin ?? (headers["sec-fetch-mode"] === "navigate" ? undefined : headers.referer);
    if (named === undefined) return done();
    const page = parseUrl(named);
    if (page && (isLoopback(page.hostname) || allowed.includes(page.origin) || isOwnPage(page, headers))) return done();
    const message =
      "A page of another site may not call a service that has no keys. Add its origin to ALLOWED_ORIGINS, or set API_KEYS.";
    done(new HttpError(403, "foreign_origin", message, "Origin"));
  });
}
