import { json, responses } from "../openapi/schemas/common.js";
import { HansenCoefficients, HansenRequest } from "../openapi/schemas/hansen.js";
import { hansenCost } from "../src/tasks/cost.js";
import { send, type Routes } from "./reply.js";

const schema = {
  operationId: "computeHansen",
  summary: "Hansen coefficients of complex index",
  tags: ["model"],
  body: HansenRequest,
  response: responses(json("One coefficient for each k.", HansenCoefficients)),
};

export const hansenRoutes: Routes = async (app, { answers }) => {
  app.post("/v1/hansen", { schema }, async ({ body }, reply) =>
    send(reply, await answers.run(["hansen", body], reply.raw, hansenCost(body))),
  );
};
