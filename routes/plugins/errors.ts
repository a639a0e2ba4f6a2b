import type { Socket } from "node:net";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Problem } from "../../openapi/schemas/common.js";
import { statusOf } from "../../src/common/codes.js";
import { InputError } from "../../src/common/input-error.js";
import { HttpError } from "../../src/service/http-error.js";
import { maxHeaderSize, STATUS_CODES } from "../../src/service/node-http.js";
import { asShortage } from "../../src/service/shortage.js";

/** How long a client that is still sending has to read its refusal. */
const LINGER_MS = 1000;
const FAILURES = ["internal_error", "out_of_memory", "thread_unavailable"];

function classify(error: unknown, request: FastifyRequest): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof InputError) return new HttpError(error.code, error.message, error.field);
  const { statusCode = 500, message } = error as { statusCode?: number; message: string };
  if (statusCode === 413) {
    return new HttpError(
      "body_too_large",
      `A body holds at most ${request.routeOptions.bodyLimit} bytes. Split the request.`,
      "body",
    );
  }
  if (statusCode === 415) {
    return new HttpError("unsupported_media_type", "Send JSON, with Content-Type: application/json.", "Content-Type");
  }
  if (statusCode < 500) return new HttpError("malformed_request", message, "body");
  return (
    asShortage(error) ??
    new HttpError("internal_error", "The service failed. Its log has the cause, under this answer's X-Request-Id.")
  );
}

const problemOf = ({ code, field, message }: HttpError): Problem => ({
  type: "about:blank",
  title: STATUS_CODES[statusOf(code)] ?? "Error",
  status: statusOf(code),
  code,
  field,
  detail: message,
});

/** The body of the answer to any error. A failure that is not the caller's is also logged. */
export function toProblem(error: unknown, request: FastifyRequest): Problem {
  const problem = problemOf(classify(error, request));
  if (FAILURES.includes(problem.code)) request.log.error({ reqId: request.id, err: error }, "request failed");
  return problem;
}

function unreadable(code: string): HttpError {
  if (code === "HPE_HEADER_OVERFLOW") {
    return new HttpError(
      "headers_too_large",
      `The URL and headers hold at most ${maxHeaderSize} bytes together.`,
      "headers",
    );
  }
  return code === "ERR_HTTP_REQUEST_TIMEOUT"
    ? new HttpError("request_timeout", "The request took too long to arrive. Send it again.")
    : new HttpError("malformed_request", "The request is not valid HTTP/1.1.", "headers");
}

/** Answers what Node's HTTP parser rejects, which never becomes a request of Fastify's. */
export function refuseUnreadableRequest({ code }: { code: string }, socket: Socket): void {
  if (socket.writableEnded) return;
  if (!socket.writable || socket.writableLength > 0 || code === "ECONNRESET") return void socket.destroy();
  const problem = problemOf(unreadable(code));
  const body = JSON.stringify(problem);
  const headers = `Content-Type: application/problem+json\r\nContent-Length: ${body.length}\r\nConnection: close`;
  socket.end(`HTTP/1.1 ${problem.status} ${problem.title}\r\n${headers}\r\n\r\n${body}`);
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
}

export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = toProblem(error, request);
  const { retryAfterSeconds } = classify(error, request);
  if (retryAfterSeconds) reply.header("retry-after", retryAfterSeconds);
  if (problem.status === 413 || problem.code === "too_many_uploads") {
    // Hanging up on a client that is still sending would give it a broken pipe in place of this answer.
    reply.removeHeader("connection");
    request.raw.unpipe().resume();
  }
  if (problem.status === 401) reply.header("www-authenticate", "Bearer");
  reply.code(problem.status).type("application/problem+json").send(JSON.stringify(problem));
}
