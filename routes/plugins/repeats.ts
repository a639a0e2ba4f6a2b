// A request that repeats an earlier one byte for byte is answered from the cache without being parsed or checked again.
import type { FastifyInstance, FastifyRequest } from "fastify";
import type { Answers } from "../answers/answers.js";
import type { Served } from "../answers/cache.js";

declare module "fastify" {
  interface FastifyRequest {
    /** All that decides the answer, as it was sent. Only a short JSON body has it. */
    wording?: string;
    repeatedAnswer?: Served;
  }
}

const LONGEST_BODY = 2048;

/** The result is for the JSON parser to call. It says whether the body's answer is known, so that it need not be parsed. */
export function answerRepeats(
  app: FastifyInstance,
  answers: Answers,
): (request: FastifyRequest, body: string) => boolean {
  app.decorateRequest("wording", undefined);
  app.decorateRequest("repeatedAnswer", undefined);
  app.addHook("preValidation", ({ repeatedAnswer }, reply, done) => {
    if (repeatedAnswer) void answers.send(reply, repeatedAnswer);
    else done();
  });
  return (request, body) => {
    if (body.length > LONGEST_BODY) return false;
    request.wording = `${request.url}\n${request.headers.accept ?? ""}\n${body}`;
    request.repeatedAnswer = answers.cache.findRepeat(request.wording);
    return request.repeatedAnswer !== undefined;
  };
}
