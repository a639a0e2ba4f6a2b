import type { FastifyReply, FastifyRequest } from "fastify";
import { Grids, isFinished } from "../jobs/grids.js";
import { header, json, problems } from "../openapi/schemas/common.js";
import { contentOf, GRID_FORMATS, WARNING_HEADERS } from "../openapi/schemas/formats.js";
import {
  GridJob,
  GridPage,
  GridParams,
  GridRequest,
  GridResult,
  GridResultQuery,
  PageQuery,
  SubmissionHeaders,
  WaitQuery,
} from "../openapi/schemas/grids.js";
import { DEFAULTS } from "../src/common/defaults.js";
import type { Task } from "../src/tasks/operations.js";
import { routeWithFile, type Routes } from "./resource.js";

const PATH = "/v1/mismatch-grids";
const POLL_SECONDS = 1;
const tags = ["grids"];
const RETRY_AFTER = { "Retry-After": header("While the job is unfinished: seconds to wait before asking again.") };

const submitSchema = {
  operationId: "submitGrid",
  summary: "Start a grid of mismatches between the re-summed and the numerical mode",
  tags,
  headers: SubmissionHeaders,
  body: GridRequest,
  response: {
    202: { ...json("The job is stored.", GridJob), headers: { Location: header("The job's path."), ...RETRY_AFTER } },
    ...problems(400, 401, 409, 413, 422, 429, 503),
  },
};

const listSchema = {
  operationId: "listGrids",
  summary: "Your jobs, in pages",
  tags,
  querystring: PageQuery,
  response: { 200: json("One page.", GridPage), ...problems(400, 401, 422, 429, 503) },
};

const statusSchema = {
  operationId: "getGrid",
  summary: "A job's status and progress",
  tags,
  params: GridParams,
  querystring: WaitQuery,
  response: { 200: { ...json("The job.", GridJob), headers: RETRY_AFTER }, ...problems(400, 401, 404, 422, 429, 503) },
};

const cancelSchema = {
  operationId: "cancelGrid",
  summary: "Stop an unfinished job",
  tags,
  params: GridParams,
  response: { 200: json("The job, cancelled.", GridJob), ...problems(401, 404, 409, 429, 503) },
};

const resultSchema = {
  operationId: "getGridResult",
  summary: "A completed job's panels",
  tags,
  params: GridParams,
  querystring: GridResultQuery,
  response: {
    200: {
      description: "The panels. `csv` has a row for each cell of each.",
      content: contentOf(GRID_FORMATS, GridResult),
      headers: WARNING_HEADERS,
    },
    ...problems(400, 401, 404, 409, 422, 429, 503),
  },
};

function sendJob(reply: FastifyReply, job: GridJob): FastifyReply {
  if (!isFinished(job)) reply.header("retry-after", POLL_SECONDS);
  return reply.send(job);
}

/** A client that sends Content-Type: application/json with every request would otherwise be refused for its empty body. */
async function expectNoBody({ raw }: FastifyRequest): Promise<void> {
  delete raw.headers["content-type"];
}

export const gridRoutes: Routes = async (app, { answers, context, config }) => {
  const gridsOf = ({ owner }: { owner: string }): Grids => new Grids(app.queue, config, owner);
  let closing = false;
  app.addHook("preClose", async () => void (closing = true));

  app.post(PATH, { schema: submitSchema }, async (request, reply) => {
    const job = await gridsOf(request).submit(request.body, context, request.headers["idempotency-key"]);
    return sendJob(reply.code(202).header("location", `${PATH}/${job.id}`), job);
  });
  app.get(PATH, { schema: listSchema }, (request) =>
    gridsOf(request).list(request.query.limit ?? DEFAULTS.limit, request.query.cursor),
  );
  app.get(`${PATH}/:id`, { schema: statusSchema }, async (request, reply) =>
    sendJob(
      reply,
      await gridsOf(request).status(request.params.id, request.query.wait ?? 0, () => closing || reply.raw.destroyed),
    ),
  );
  app.delete(`${PATH}/:id`, { schema: cancelSchema, onRequest: expectNoBody }, (request) =>
    gridsOf(request).cancel(request.params.id),
  );
  routeWithFile(app, {
    method: "GET",
    url: `${PATH}/:id/result`,
    formats: GRID_FORMATS,
    schema: resultSchema,
    async handler(request, reply, output) {
      const { id } = request.params as { id: string };
      // The wait for a queue that is slow or down must not hold a place in the pool, which waveforms need.
      const loadResult = await gridsOf(request).findResult(id);
      const load = async (): Promise<Task> => ({ name: "gridResult", input: await loadResult(), output });
      return answers.send(reply, await answers.inThread(load, reply.raw));
    },
  });
};
