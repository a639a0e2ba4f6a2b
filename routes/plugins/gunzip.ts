import { createGunzip } from "node:zlib";
import type { FastifyInstance } from "fastify";
import { HttpError } from "../../src/service/http-error.js";

/** Accepts Content-Encoding: gzip. Fastify holds the unzipped bytes to the body limit as they come. */
export function unzipBodies(app: FastifyInstance): void {
  app.addHook("preParsing", ({ headers }, _, payload, done) => {
    const encoding = headers["content-encoding"]?.toLowerCase() ?? "identity";
    if (encoding === "identity") return done(null, payload);
    if (encoding !== "gzip") {
      return done(new HttpError("unsupported_media_type", "Send the body as it is, or with gzip.", "Content-Encoding"));
    }
    const unzipped = Object.assign(createGunzip(), { receivedEncodedLength: 0 });
    // Fastify reports an error while it reads. One that comes later, or with no reader, must not end the process.
    unzipped.on("error", () => undefined);
    payload.on("data", ({ length }: Buffer) => (unzipped.receivedEncodedLength += length));
    done(null, payload.pipe(unzipped));
  });
}
