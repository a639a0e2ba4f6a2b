import { json, responses } from "../openapi/schemas/common.js";
import { Passages, WaveformRequest } from "../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../src/common/defaults.js";
import { COST } from "../src/tasks/cost.js";
import { send, type Routes } from "./reply.js";

const schema = {
  operationId: "listPassages",
  summary: "The pericenter passages of a waveform request",
  tags: ["model"],
  body: WaveformRequest,
  response: responses(json("The passages. The view and the window play no part.", Passages)),
};

export const passageRoutes: Routes = async (app, { answers }) => {
  app.post("/v1/passages", { schema }, async ({ body }, reply) => {
    const cost = (body.max_passages ?? DEFAULTS.max_passages) * COST.passage;
    return send(reply, await answers.run(["passages", body], reply.raw, cost));
  });
};
