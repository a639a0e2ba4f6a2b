import { json, responses } from "../openapi/schemas/common.js";
import { Modes, WaveformRequest } from "../openapi/schemas/waveforms.js";
import type { Routes } from "./resource.js";

const schema = {
  operationId: "createModes",
  summary: "The mode amplitudes Q_m(t) of a waveform request",
  tags: ["model"],
  body: WaveformRequest,
  response: responses(json("The modes of each neutron star. The view, components and taper play no part.", Modes)),
};

export const modeRoutes: Routes = async (app, { answers }) => {
  app.post("/v1/modes", { schema }, ({ body }, reply) => answers.serve(reply, "modes", body));
};
