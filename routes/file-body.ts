import type { FastifyInstance } from "fastify";
import { Type } from "typebox";

/** Describes a body that is a file. Its bytes are not validated, and an empty one is undefined. */
export const FILE_BODY = {
  consumes: ["application/octet-stream"],
  body: Type.Unsafe<Uint8Array | undefined>({
    type: "string",
    format: "binary",
    description: "The file itself, zipped with gzip or not. Any Content-Type will do.",
  }),
};

/** In this scope a body is bytes, whatever it is called: curl and Python name a file's type differently, or not at all. */
export function acceptFiles(scope: FastifyInstance): void {
  scope.removeAllContentTypeParsers();
  scope.addContentTypeParser("*", { parseAs: "buffer" }, (_, body, done) => done(null, body));
}
