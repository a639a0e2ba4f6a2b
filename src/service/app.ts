import Fastify, { type FastifyInstance } from "fastify";
import { registerDocument } from "../../openapi/document.js";
import { ROUTES } from "../../routes/index.js";
import { MAX_BODY_BYTES } from "../limits.js";
import { Answers } from "./answers.js";
import type { Config } from "./config.js";
import { createLogger, requestId, RequestLog } from "./logging.js";
import { HttpError, sendProblem } from "./problem.js";
import { compileValidator } from "./validation.js";

/** The whole service, not yet listening. */
export async function buildApp(config: Config): Promise<FastifyInstance> {
  const app = Fastify({
    loggerInstance: createLogger(config.LOG_LEVEL),
    logController: new RequestLog(),
    genReqId: requestId,
    bodyLimit: MAX_BODY_BYTES,
    frameworkErrors: sendProblem,
  });
  app.setValidatorCompiler(compileValidator);
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler(({ method }) => {
    throw new HttpError(404, "not_found", `There is no ${method} route at this path. /docs lists the routes.`);
  });

  const answers = new Answers(config);
  app.addHook("onClose", () => answers.close());

  await registerDocument(app);
  for (const routes of ROUTES) await app.register(routes, { answers });
  return app;
}
