import type { FastifyPluginAsyncTypebox } from "@fastify/type-provider-typebox";
import type { FastifyReply } from "fastify";
import type { Format } from "../openapi/schemas/common.js";
import type { Answers, Served } from "../src/service/answers.js";

export type Routes = FastifyPluginAsyncTypebox<{ answers: Answers }>;

function quality(accept: string, type: string): number {
  const entry = accept.split(",").find((range) => range.trim().toLowerCase().startsWith(type));
  return entry === undefined ? 0 : Number(/;\s*q=([\d.]+)/.exec(entry)?.[1] ?? 1);
}

/** `?format=` decides; then Accept; and JSON where neither does. */
export function pickFormat({ query, headers }: { query: { format?: Format }; headers: { accept?: string } }): Format {
  if (query.format !== undefined) return query.format;
  const accept = headers.accept ?? "";
  return quality(accept, "application/octet-stream") > quality(accept, "application/json") ? "binary" : "json";
}

export function send(reply: FastifyReply, { body, headers, cache }: Served): FastifyReply {
  if (cache) reply.header("x-cache", cache);
  return reply.headers(headers).send(body);
}
