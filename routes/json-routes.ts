// The routes that take a JSON body and answer in JSON alone. Each is one row: an operation, its path and its description.
import { json, responses } from "../openapi/schemas/common.js";
import { Snr } from "../openapi/schemas/detectors.js";
import { HansenCoefficients } from "../openapi/schemas/hansen.js";
import { Match } from "../openapi/schemas/matches.js";
import { ResolvedStar } from "../openapi/schemas/source.js";
import { Modes, Orbit, Passages } from "../openapi/schemas/waveforms.js";
import { OPERATIONS } from "../src/tasks/operations.js";
import type { Routes } from "./resource.js";

const ROUTES = [
  {
    operation: "passages",
    url: "/v1/passages",
    operationId: "listPassages",
    tag: "model",
    summary: "The pericenter passages of a waveform request",
    answer: json("The passages. The view and the window play no part.", Passages),
  },
  {
    operation: "orbit",
    url: "/v1/orbits",
    operationId: "getOrbit",
    tag: "model",
    summary: "The path of the orbit of a waveform request",
    answer: json("The path, through the passages.", Orbit),
  },
  {
    operation: "modes",
    url: "/v1/modes",
    operationId: "createModes",
    tag: "model",
    summary: "The mode amplitudes Q_m(t) of a waveform request",
    answer: json("The modes of each neutron star. The view, components and taper play no part.", Modes),
  },
  {
    operation: "hansen",
    url: "/v1/hansen",
    operationId: "computeHansen",
    tag: "model",
    summary: "Hansen coefficients of complex index",
    answer: json("One coefficient for each k.", HansenCoefficients),
  },
  {
    operation: "match",
    url: "/v1/matches",
    operationId: "computeMatch",
    tag: "analysis",
    summary: "The match of two waveforms",
    answer: json("The match, the shifts that give it, and the band.", Match),
  },
  {
    operation: "star",
    url: "/v1/stars/resolve",
    operationId: "resolveStar",
    tag: "stars",
    summary: "A star in any form, spelled out",
    answer: json("The star.", ResolvedStar),
  },
  {
    operation: "snr",
    url: "/v1/snr",
    operationId: "computeSnr",
    tag: "detectors",
    summary: "Optimal signal-to-noise ratio, and the distance at which it falls to a threshold",
    answer: json("The SNR in each detector and in their network.", Snr),
  },
] as const;

export const jsonRoutes: Routes = async (app, { answers }) => {
  for (const { operation, url, operationId, tag, summary, answer } of ROUTES) {
    const schema = {
      operationId,
      summary,
      tags: [tag],
      body: OPERATIONS[operation].schema,
      response: responses(answer),
    };
    app.post(url, { schema }, ({ body }, reply) => answers.serve(reply, operation, body));
  }
};
