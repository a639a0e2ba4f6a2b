import type { FastifyPluginAsync } from "fastify";
import { Type } from "typebox";
import { choice, json, named, problems } from "../openapi/schemas/common.js";

const READY_DEADLINE_MS = 1500;
const tags = ["service"];
const healthy = json("It does.", named("Health", { status: choice(["ok"]) }));

const healthSchema = {
  operationId: "getHealth",
  summary: "Whether the process lives",
  tags,
  security: [],
  response: { 200: healthy },
};

const readySchema = {
  operationId: "getReadiness",
  summary: "Whether the queue can take a job",
  tags,
  security: [],
  response: { 200: healthy, ...problems(503) },
};

const metricsSchema = {
  operationId: "getMetrics",
  summary: "Metrics for Prometheus",
  tags,
  response: {
    200: { description: "The text format.", content: { "text/plain": { schema: Type.String() } } },
    ...problems(401),
  },
};

export const healthRoutes: FastifyPluginAsync = async (app) => {
  app.get("/healthz", { schema: healthSchema }, async () => ({ status: "ok" }));
  app.get("/readyz", { schema: readySchema }, async () => {
    await app.queue.checkReady(READY_DEADLINE_MS);
    return { status: "ok" };
  });
};

export const metricsRoutes: FastifyPluginAsync = async (app) => {
  const { registry } = app.metrics;
  app.get("/metrics", { schema: metricsSchema }, async (_, reply) =>
    reply.type(registry.contentType).send(await registry.metrics()),
  );
};
