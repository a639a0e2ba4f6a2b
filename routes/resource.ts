// What the files of routes share.
import type { FastifyPluginAsyncTypebox } from "@fastify/type-provider-typebox";
import type { FastifyInstance, FastifyRequest, FastifySchema, RouteHandlerMethod } from "fastify";
import type { TObject } from "typebox";
import { BYTES } from "../openapi/schemas/common.js";
import { formatField, type Output } from "../openapi/schemas/formats.js";
import { MEDIA_TYPES, type Format } from "../src/formats/answer.js";
import type { Config } from "../src/service/config.js";
import type { Context } from "../src/tasks/operation.js";
import type { Answers } from "./answers/answers.js";
import { offersOf, pickOutput, varyByAccept } from "./answers/output.js";

declare module "fastify" {
  interface FastifyContextConfig {
    /** The route calls its answer application/octet-stream, whatever its format. */
    sendsPlainBytes?: boolean;
  }
}

export type Routes = FastifyPluginAsyncTypebox<{ answers: Answers; context: Context; config: Config }>;

interface ManyFormats {
  readonly method: "GET" | "POST";
  readonly url: string;
  /** JSON comes first, and then the format that /file gives by default. */
  readonly formats: readonly Format[];
  readonly schema: FastifySchema & { operationId: string; querystring: TObject; response: Record<number, object> };
  handler(request: FastifyRequest, reply: Parameters<RouteHandlerMethod>[1], output: Output): Promise<unknown>;
}

/**
 * Adds a route with a media type for each format, and beside it /file, with only bytes. Generated clients read the answer of
 * an operation in one way, whatever its type, so they need an operation for each way.
 */
export function routeWithFile(app: FastifyInstance, { method, url, formats, schema, handler }: ManyFormats): void {
  const [offers, fileOffers] = [formats, formats.slice(1)].map(offersOf);
  app.route({
    method,
    url,
    onRequest: varyByAccept,
    schema,
    handler: (request, reply) => handler(request, reply, pickOutput(offers, request.query, request.headers.accept)),
  });
  const [, ...files] = formats;
  const format = formatField(files, `By default, ${files[0]}.`);
  app.route({
    method,
    url: `${url}/file`,
    config: { sendsPlainBytes: true },
    schema: {
      ...schema,
      operationId: `${schema.operationId}File`,
      summary: `${schema.summary}, as a file`,
      querystring: { ...schema.querystring, properties: { ...schema.querystring.properties, format } },
      response: { ...schema.response, 200: { ...schema.response[200], content: { [MEDIA_TYPES.binary]: BYTES } } },
    },
    handler: (request, reply) => handler(request, reply, pickOutput(fileOffers, request.query)),
  });
}
