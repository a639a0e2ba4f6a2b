import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { LogController, type FastifyReply, type FastifyRequest } from "fastify";

/** The caller's X-Request-Id, if it is plain enough for a log and a header; otherwise a new one. */
export function requestId({ headers }: IncomingMessage): string {
  const given = headers["x-request-id"];
  return typeof given === "string" && /^[\w.-]{1,64}$/.test(given) ? given : randomUUID();
}

/** One line for each request, where Fastify would write two. */
export class RequestLog extends LogController {
  override incomingRequest(request: FastifyRequest, reply: FastifyReply): void {
    reply.header("x-request-id", request.id);
  }

  override requestCompleted(
    err: Error | null | undefined,
    { log, id, method, url }: FastifyRequest,
    reply: FastifyReply,
  ): void {
    // The query is left out: a caller may have put a key there by mistake.
    log.info(
      {
        reqId: id,
        method,
        path: url.split("?", 1)[0],
        status: reply.statusCode,
        ms: reply.elapsedTime,
        err: err ?? undefined,
      },
      "request",
    );
  }
}
