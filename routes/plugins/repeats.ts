// A request that repeats an earlier one byte for byte is answered from the cache without being parsed or checked again.
// That saves a fifth to a third of the time of a cache hit.
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Answers } from "../answers/answers.js";
import type { Served } from "../answers/cache.js";

declare module "fastify" {
  interface FastifyRequest {
    /** The URL, the Accept header and the body, as they were sent. Only a request with a short JSON body has it. */
    rawRequestKey?: string;
    repeatedAnswer?: Served;
  }
}

const LONGEST_BODY = 2048;

/** Returns a function for the JSON parser, which says whether a body's answer is cached and so needs no parsing. */
export function answerRepeats(
  app: FastifyInstance,
  answers: Answers,
): (request: FastifyRequest, body: string) => boolean {
  app.decorateRequest("rawRequestKey", undefined);
  app.decorateRequest("repeatedAnswer", undefined);
  app.addHook("preValidation", ({ repeatedAnswer }, reply, done) => {
    if (repeatedAnswer) void answers.send(reply, repeatedAnswer);
    else done();
  });
  return (request, body) => {
    if (body.length > LONGEST_BODY) return false;
    request.rawRequestKey = `${request.url}\n${request.headers.accept ?? ""}\n${body}`;
    request.repeatedAnswer = answers.cache.findRepeat(request.rawRequestKey);
    return request.repeatedAnswer !== undefined;
  };
}
