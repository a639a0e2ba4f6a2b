import { json, responses } from "../openapi/schemas/common.js";
import { Passages, WaveformRequest } from "../openapi/schemas/waveforms.js";
import type { Routes } from "./resource.js";

const schema = {
  operationId: "listPassages",
  summary: "The pericenter passages of a waveform request",
  tags: ["model"],
  body: WaveformRequest,
  response: responses(json("The passages. The view and the window play no part.", Passages)),
};

export const passageRoutes: Routes = async (app, { answers }) => {
  app.post("/v1/passages", { schema }, ({ body }, reply) => answers.serve(reply, "passages", body));
};
