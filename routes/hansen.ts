import { json, responses } from "../openapi/schemas/common.js";
import { HansenCoefficients, HansenRequest } from "../openapi/schemas/hansen.js";
import type { Routes } from "./resource.js";

const schema = {
  operationId: "computeHansen",
  summary: "Hansen coefficients of complex index",
  tags: ["model"],
  body: HansenRequest,
  response: responses(json("One coefficient for each k.", HansenCoefficients)),
};

export const hansenRoutes: Routes = async (app, { answers }) => {
  app.post("/v1/hansen", { schema }, ({ body }, reply) => answers.serve(reply, "hansen", body));
};
