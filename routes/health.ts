import { choice, json, named } from "../openapi/schemas/common.js";
import type { Routes } from "./reply.js";

const schema = {
  operationId: "getHealth",
  summary: "Whether the process lives",
  tags: ["service"],
  response: { 200: json("It does.", named("Health", { status: choice(["ok"]) })) },
};

export const healthRoutes: Routes = async (app) => {
  app.get("/healthz", { schema }, async () => ({ status: "ok" }));
};
