import { json, responses } from "../openapi/schemas/common.js";
import { Match, MatchRequest } from "../openapi/schemas/matches.js";
import type { Routes } from "./resource.js";

const schema = {
  operationId: "computeMatch",
  summary: "The match of two waveforms",
  tags: ["analysis"],
  body: MatchRequest,
  response: responses(json("The match, the shifts that give it, and the band.", Match)),
};

export const matchRoutes: Routes = async (app, { answers }) => {
  app.post("/v1/matches", { schema }, ({ body }, reply) => answers.serve(reply, "match", body));
};
