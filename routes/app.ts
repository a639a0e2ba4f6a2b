// Puts the service together. It does not listen, so tests need no port.
import Fastify, { type FastifyBaseLogger, type FastifyInstance, type FastifyPluginAsync } from "fastify";
import { createQueue } from "../jobs/queue.js";
import type { JobQueue } from "../jobs/store.js";
import { registerDocument } from "../openapi/document.js";
import { limitsOf } from "../src/common/limits.js";
import type { Config } from "../src/service/config.js";
import { createLogger } from "../src/service/log.js";
import { maxHeaderSize } from "../src/service/node-http.js";
import { loadCatalogue } from "../src/service/noise-folder.js";
import { Answers } from "./answers/answers.js";
import { explorerRoutes } from "./explorer.js";
import { healthRoutes, metricsRoutes } from "./health.js";
import { API_ROUTES } from "./index.js";
import { refuseUnreadableRequest, sendProblem } from "./plugins/errors.js";
import { unzipBodies } from "./plugins/gunzip.js";
import { parseJsonBodies } from "./plugins/json-body.js";
import { requireKey } from "./plugins/keys.js";
import { drainOnClose } from "./plugins/listen.js";
import { Metrics } from "./plugins/metrics.js";
import { refuseUnknownRoutes } from "./plugins/no-route.js";
import { allowListedPages, refuseForeignPages } from "./plugins/origin.js";
import { limitRate } from "./plugins/rate-limit.js";
import { answerRepeats } from "./plugins/repeats.js";
import { requestId, RequestLog } from "./plugins/request-log.js";
import { budgetUploads } from "./plugins/uploads.js";
import { compileValidator } from "./plugins/validation.js";

declare module "fastify" {
  interface FastifyInstance {
    queue: JobQueue;
    metrics: Metrics;
  }
}

/** A request has this long to arrive. Its answer may take longer. */
const REQUEST_TIMEOUT_MS = 120_000;
/** A connection may be silent for this long, which is longer than any wait for a job. */
const SILENCE_TIMEOUT_MS = 660_000;

/** Makes what the service and a lone worker both have: the handling of errors, the metrics and the link to the queue. */
async function createApp(
  config: Config,
  log: FastifyBaseLogger = createLogger(config.LOG_LEVEL),
): Promise<FastifyInstance> {
  const metrics = new Metrics();
  const app = Fastify({
    loggerInstance: log,
    logController: new RequestLog(metrics),
    // A logger for each request costs more than its one line, which names the request itself.
    childLoggerFactory: (logger) => logger,
    genReqId: requestId,
    bodyLimit: config.MAX_BODY_BYTES,
    requestTimeout: REQUEST_TIMEOUT_MS,
    connectionTimeout: SILENCE_TIMEOUT_MS,
    // A name of any length reaches its route, which says what the names are.
    routerOptions: { maxParamLength: maxHeaderSize },
    return503OnClosing: false,
    frameworkErrors: sendProblem,
    clientErrorHandler: refuseUnreadableRequest,
  });
  app.setValidatorCompiler(compileValidator);
  app.setErrorHandler(sendProblem);
  await allowListedPages(app, config);
  refuseUnknownRoutes(app);
  app.decorate("metrics", metrics);
  app.decorate("queue", createQueue(config, app.log, app.metrics.countItems));
  app.metrics.watchQueue(app.queue);
  app.addHook("onClose", () => app.queue.close());
  drainOnClose(app, config.SHUTDOWN_SECONDS);
  return app;
}

/** Adds the health checks, which are open, and /metrics and `api` behind the checks of the caller. */
async function addRoutes(app: FastifyInstance, config: Config, api?: FastifyPluginAsync): Promise<void> {
  await app.register(async (guarded) => {
    refuseForeignPages(guarded, config);
    requireKey(guarded, config.API_KEYS);
    await guarded.register(metricsRoutes);
    if (api) await guarded.register(api);
  });
  await app.register(healthRoutes);
}

/** The whole service, not yet listening. */
export async function buildApp(config: Config, log?: FastifyBaseLogger): Promise<FastifyInstance> {
  const app = await createApp(config, log);
  const context = { limits: limitsOf(config), catalogue: loadCatalogue(config.NOISE_DIR, app.log) };
  const answers = new Answers(config, context);
  app.addHook("onClose", () => answers.close());
  app.metrics.watchAnswers(answers);

  await registerDocument(app, config.API_KEYS !== undefined);
  await addRoutes(app, config, async (api) => {
    await limitRate(api, config);
    unzipBodies(api);
    budgetUploads(api);
    parseJsonBodies(api, answerRepeats(api, answers));
    for (const routes of API_ROUTES) await api.register(routes, { answers, context, config });
  });
  await app.register(explorerRoutes);
  return app;
}

/** A worker alone. It has only the health checks and the metrics to serve. */
export async function buildWorkerApp(config: Config): Promise<FastifyInstance> {
  const app = await createApp(config);
  await addRoutes(app, config);
  return app;
}
