import { STATUS_CODES } from "node:http";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Problem } from "../../openapi/schemas/common.js";
import { InputError } from "../../src/common/input-error.js";
import { MALFORMED_CODES } from "../../openapi/validation.js";
import { HttpError } from "../../src/service/http-error.js";

const statusOf = ({ code }: InputError): number =>
  MALFORMED_CODES.includes(code) ? 400 : code === "body_too_large" ? 413 : 422;

function classify(error: unknown, { server }: FastifyRequest): HttpError {
  if (error instanceof HttpError) return error;
  if (error instanceof InputError) return new HttpError(statusOf(error), error.code, error.message, error.field);
  const { statusCode = 500, message } = error as { statusCode?: number; message: string };
  if (statusCode === 413) {
    return new HttpError(
      413,
      "body_too_large",
      `A body holds at most ${server.initialConfig.bodyLimit} bytes. Split the request.`,
      "body",
    );
  }
  if (statusCode === 415) {
    return new HttpError(
      415,
      "unsupported_media_type",
      "Send JSON, with Content-Type: application/json.",
      "Content-Type",
    );
  }
  if (statusCode < 500) return new HttpError(statusCode, "malformed_request", message, "body");
  return new HttpError(
    500,
    "internal_error",
    "The service failed. Its log has the cause, under this answer's X-Request-Id.",
  );
}

export function toProblem(error: unknown, request: FastifyRequest): Problem {
  const { status, code, field, message } = classify(error, request);
  if (status === 500) request.log.error({ reqId: request.id, err: error }, "request failed");
  return { type: "about:blank", title: STATUS_CODES[status] ?? "Error", status, code, field, detail: message };
}

export function sendProblem(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
  const problem = toProblem(error, request);
  if (error instanceof HttpError && error.retryAfterSeconds) reply.header("retry-after", error.retryAfterSeconds);
  if (problem.status === 413 || problem.code === "too_many_uploads") {
    // Hanging up on a client that is still sending would give it a broken pipe in place of this answer.
    reply.removeHeader("connection");
    request.raw.unpipe().resume();
  }
  if (problem.status === 401) reply.header("www-authenticate", "Bearer");
  reply.code(problem.status).type("application/problem+json").send(JSON.stringify(problem));
}
