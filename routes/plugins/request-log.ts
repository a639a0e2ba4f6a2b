import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { LogController, type FastifyReply, type FastifyRequest } from "fastify";
import type { Metrics } from "./metrics.js";

/** nginx's status for a connection that closed before the whole answer was sent. */
const CLIENT_CLOSED = 499;

/** The caller's X-Request-Id, if it is plain enough for a log and a header; otherwise a new one. */
export function requestId({ headers }: IncomingMessage): string {
  const given = headers["x-request-id"];
  return typeof given === "string" && /^[\w.-]{1,64}$/.test(given) ? given : randomUUID();
}

/** Writes one line and counts one latency for each request, whether its answer was delivered or its client hung up. */
export class RequestLog extends LogController {
  constructor(private readonly metrics: Metrics) {
    super();
  }

  override incomingRequest(request: FastifyRequest, reply: FastifyReply): void {
    reply.header("x-request-id", request.id);
    const start = performance.now();
    let status = CLIENT_CLOSED;
    // Node also emits `finish` when a write has failed.
    reply.raw.on("finish", () => (status = request.socket.destroyed ? CLIENT_CLOSED : reply.statusCode));
    reply.raw.on("close", () => {
      const { log, id, method, url, routeOptions } = request;
      const ms = performance.now() - start;
      this.metrics.countRequest(method, routeOptions.url, status, ms);
      // The query is left out: a caller may have put a key there by mistake.
      log.info({ reqId: id, method, path: url.split("?", 1)[0], status, ms }, "request");
    });
  }

  /** Fastify would write a second line here, and none for a client that has hung up. */
  override requestCompleted(): void {}
}
