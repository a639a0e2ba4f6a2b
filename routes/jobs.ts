// The routes of every kind of job.
import type { FastifyReply, FastifyRequest } from "fastify";
import { Jobs } from "../jobs/jobs.js";
import { header, json, problems } from "../openapi/schemas/common.js";
import { contentOf, WARNING_HEADERS } from "../openapi/schemas/formats.js";
import { GridResult } from "../openapi/schemas/grids.js";
import { JobParams, jobSchemas, PageQuery, SubmissionHeaders, WaitQuery, type Job } from "../openapi/schemas/jobs.js";
import { SurveyResult } from "../openapi/schemas/surveys.js";
import { DEFAULTS } from "../src/common/defaults.js";
import { JOB_KINDS, type KindName } from "../src/tasks/job-kinds.js";
import { decodePlanned } from "../src/tasks/job-work.js";
import { ResultSender } from "./jobs-result.js";
import { routeWithFile, type Routes } from "./resource.js";

/** How a kind of job appears in the API. */
interface Resource {
  readonly path: string;
  /** A part of the names of its operations and schemas. */
  readonly noun: string;
  readonly summary: string;
  readonly result: { readonly schema: object; readonly summary: string; readonly description: string };
  /** A request may be this many times MAX_BODY_BYTES. A thread then parses it. */
  readonly bodyLimitFactor?: number;
}

const RESOURCES: Record<KindName, Resource> = {
  grid: {
    path: "/v1/mismatch-grids",
    noun: "Grid",
    summary: "Start a grid of mismatches between the re-summed and the numerical mode",
    result: {
      schema: GridResult,
      summary: "A completed job's panels",
      description: "The panels. `csv` has a row for each cell of each.",
    },
  },
  survey: {
    path: "/v1/surveys",
    noun: "Survey",
    summary: "Start a survey: the SNR of many sources",
    result: {
      schema: SurveyResult,
      summary: "A completed survey's columns",
      description: "The columns. `csv` has a row for each point, and `svg` and `png` draw a survey of one or two axes.",
    },
    bodyLimitFactor: 8,
  },
};

const POLL_SECONDS = 1;
const RETRY_AFTER = { "Retry-After": header("While the job is unfinished: seconds to wait before asking again.") };

function sendJob(reply: FastifyReply, job: Job): FastifyReply {
  if (job.expires_at === undefined) reply.header("retry-after", POLL_SECONDS);
  return reply.send(job);
}

/** A client that sends Content-Type: application/json with every request would otherwise be refused for its empty body. */
async function expectNoBody({ raw }: FastifyRequest): Promise<void> {
  delete raw.headers["content-type"];
}

const routesOf =
  (kind: KindName, results: ResultSender): Routes =>
  async (app, { answers, config }) => {
    const { path, noun, summary, result, bodyLimitFactor } = RESOURCES[kind];
    const { schema: body, query, formats } = JOB_KINDS[kind];
    const { job, page } = jobSchemas(noun);
    const tags = [`${kind}s`];
    const oneJob = { tags, params: JobParams };
    const jobsOf = ({ owner }: { owner: string }): Jobs => new Jobs(app.queue, config, kind, owner);
    let isClosing = false;
    app.addHook("preClose", async () => void (isClosing = true));

    const accepted = {
      ...json("The job is stored.", job),
      headers: { Location: header("The job's path."), ...RETRY_AFTER },
    };
    const submission = {
      bodyLimit: (bodyLimitFactor ?? 1) * config.MAX_BODY_BYTES,
      config: { takesLargeBody: bodyLimitFactor !== undefined },
      schema: {
        operationId: `submit${noun}`,
        summary,
        tags,
        headers: SubmissionHeaders,
        body,
        response: { 202: accepted, ...problems(400, 401, 409, 413, 422, 429, 503) },
      },
    };
    app.post(path, submission, async (request, reply) => {
      const task = { name: "jobPlan", input: { kind, request: request.body }, output: { format: "binary" } } as const;
      const planned = decodePlanned(await answers.run(task, reply.raw));
      const stored = await jobsOf(request).submit(planned, request.body, request.headers["idempotency-key"]);
      return sendJob(reply.code(202).header("location", `${path}/${stored.id}`), stored);
    });

    const listing = {
      operationId: `list${noun}s`,
      summary: "Your jobs, in pages",
      tags,
      querystring: PageQuery,
      response: { 200: json("One page.", page), ...problems(400, 401, 422, 429, 503) },
    };
    app.get(path, { schema: listing }, (request) =>
      jobsOf(request).list(request.query.limit ?? DEFAULTS.limit, request.query.cursor),
    );

    const status = {
      operationId: `get${noun}`,
      summary: "A job's status and progress",
      ...oneJob,
      querystring: WaitQuery,
      response: { 200: { ...json("The job.", job), headers: RETRY_AFTER }, ...problems(400, 401, 404, 422, 429, 503) },
    };
    app.get(`${path}/:id`, { schema: status }, async (request, reply) => {
      const giveUp = (): boolean => isClosing || reply.raw.destroyed;
      return sendJob(reply, await jobsOf(request).status(request.params.id, request.query.wait, giveUp));
    });

    const cancellation = {
      operationId: `cancel${noun}`,
      summary: "Stop an unfinished job, and free its room",
      ...oneJob,
      response: { 200: json("The job, cancelled.", job), ...problems(401, 404, 409, 429, 503) },
    };
    app.delete(`${path}/:id`, { schema: cancellation, onRequest: expectNoBody }, (request) =>
      jobsOf(request).cancel(request.params.id),
    );

    routeWithFile(app, {
      method: "GET",
      url: `${path}/:id/result`,
      formats,
      schema: {
        operationId: `get${noun}Result`,
        summary: result.summary,
        ...oneJob,
        querystring: query,
        response: {
          200: {
            description: result.description,
            content: contentOf(formats, result.schema),
            headers: WARNING_HEADERS,
          },
          ...problems(400, 401, 404, 409, 422, 429, 503),
        },
      },
      handler: (request, reply, output) =>
        results.send(reply, jobsOf(request), (request.params as { id: string }).id, output),
    });

    const deletion = {
      operationId: `delete${noun}Result`,
      summary: "Delete a job in any state, with its result",
      ...oneJob,
      response: {
        204: { description: "The job is gone, and its Idempotency-Key is free.", type: "null" },
        ...problems(401, 404, 409, 429, 503),
      },
    };
    app.delete(`${path}/:id/result`, { schema: deletion, onRequest: expectNoBody }, async (request, reply) => {
      await jobsOf(request).remove(request.params.id);
      return reply.code(204).send();
    });
  };

export const jobRoutes: Routes = async (app, options) => {
  const results = new ResultSender(options.answers);
  for (const kind of Object.keys(RESOURCES) as KindName[]) await app.register(routesOf(kind, results), options);
};
