import { isUtf8 } from "node:buffer";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { MAX_JSON_DEPTH, MAX_JSON_PARTS } from "../../src/common/limits.js";
import { HttpError } from "../../src/service/http-error.js";
import { prepareNamedBranch } from "../../src/star/polytropes.js";

declare module "fastify" {
  interface FastifyContextConfig {
    /** The route gets a JSON body of over 1 MiB as its bytes, unchecked, and has a thread parse it. */
    takesLargeBody?: boolean;
  }
}

const LARGE_BODY_BYTES = 2 ** 20;
const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');

/**
 * Parsing holds the event loop. Numbers are quick, but millions of objects or strings take seconds, so one pass over
 * the text counts them first.
 */
function shapeFault(text: string): HttpError | undefined {
  let depth = 0;
  let parts = 0;
  for (let at = 0; at < text.length && depth <= MAX_JSON_DEPTH && parts <= MAX_JSON_PARTS; at++) {
    const mark = text.charCodeAt(at);
    if (mark === QUOTE) {
      parts++;
      for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (mark === OPEN_LIST || mark === OPEN_OBJECT) {
      parts++;
      depth++;
    } else if (mark === CLOSE_LIST || mark === CLOSE_OBJECT) {
      depth--;
    }
  }
  if (depth > MAX_JSON_DEPTH) {
    const message = `Objects and lists may be nested ${MAX_JSON_DEPTH} deep, which is more than any request needs.`;
    return new HttpError("nested_too_deeply", message, "body");
  }
  if (parts <= MAX_JSON_PARTS) return undefined;
  const message = `A body holds at most ${MAX_JSON_PARTS} objects, lists, keys and strings. Split the request.`;
  return new HttpError("body_too_large", message, "body");
}

/** An equation of state takes 0.1 s to solve at its first use. Here that is done in short turns of the event loop. */
async function prepareEquationsOfState(text: string): Promise<void> {
  for (const [, name] of text.matchAll(/"eos"\s*:\s*"([^"]{1,32})"/g)) await prepareNamedBranch(name);
}

/** Fastify's own JSON parser, for bodies whose shape keeps it quick. It skips those that are `answered`. */
export function parseJsonBodies(
  app: FastifyInstance,
  answered: (request: FastifyRequest, text: string) => boolean,
): void {
  const parse = app.getDefaultJsonParser("error", "error");
  app.addContentTypeParser("application/json", { parseAs: "buffer" }, (request, bytes: Buffer, done) => {
    if (!isUtf8(bytes)) {
      return done(new HttpError("malformed_request", "The body is not UTF-8. Send JSON in that encoding.", "body"));
    }
    if (bytes.length > LARGE_BODY_BYTES && request.routeOptions.config.takesLargeBody) return done(null, bytes);
    const text = bytes.toString();
    if (answered(request, text)) return done(null);
    const fault = shapeFault(text);
    if (fault) done(fault);
    else if (text.includes('"eos"')) prepareEquationsOfState(text).then(() => parse(request, text, done), done);
    else void parse(request, text, done);
  });
}
