import { json, responses } from "../openapi/schemas/common.js";
import { Match, MatchRequest } from "../openapi/schemas/matches.js";
import { resolveCurve } from "../src/noise/catalogue.js";
import { send, type Routes } from "./reply.js";

const schema = {
  operationId: "computeMatch",
  summary: "The match of two waveforms",
  tags: ["analysis"],
  body: MatchRequest,
  response: responses(json("The match, the shifts that give it, and the band.", Match)),
};

export const matchRoutes: Routes = async (app, { answers, catalogue }) => {
  app.post("/v1/matches", { schema }, async ({ body }, reply) =>
    send(
      reply,
      await answers.run(["match", body, resolveCurve(body.noise_curve, "noise_curve", catalogue)], reply.raw),
    ),
  );
};
