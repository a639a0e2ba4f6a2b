import { Transform } from "node:stream";
import type { FastifyInstance } from "fastify";
import { HttpError } from "../../src/service/http-error.js";

/** All large bodies that are arriving or being answered may hold this much. Parsed, they take a few times as much. */
const BUDGET_BYTES = 128 * 2 ** 20;
/** This much of each body is not counted: ordinary requests are never refused, and cost nothing here. */
const FREE_BYTES = 2 ** 16;

/** Bounds the memory that clients can fill with large bodies. Add it after the hook that unzips them. */
export function budgetUploads(app: FastifyInstance): void {
  let held = 0;
  app.addHook("preParsing", ({ headers, raw, method }, reply, payload, done) => {
    if (method !== "POST" || (payload === raw && Number(headers["content-length"]) <= FREE_BYTES))
      return done(null, payload);
    let [received, counted, over] = [0, 0, false];
    const release = (): void => {
      held -= counted;
      [counted, over] = [0, true];
      raw.socket.off("close", release);
    };
    // An answer that waits behind another on its connection is not told when that closes.
    raw.socket.once("close", release);
    reply.raw.once("close", release);
    const counter = new Transform({
      transform(chunk: Buffer, _, next) {
        received += chunk.length;
        if (received <= FREE_BYTES || over) return next(null, chunk);
        held += chunk.length;
        counted += chunk.length;
        if (held <= BUDGET_BYTES) return next(null, chunk);
        release();
        next(new HttpError("too_many_uploads", "Too many large bodies are in work. Send this one again in a second."));
      },
    });
    counter.on("error", () => undefined);
    payload.on("error", (error) => counter.destroy(error));
    // Fastify compares this with Content-Length.
    Object.defineProperty(counter, "receivedEncodedLength", { get: () => payload.receivedEncodedLength });
    done(null, payload.pipe(counter));
  });
}
