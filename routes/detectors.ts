import { header, json, responses } from "../openapi/schemas/common.js";
import { Snr, SnrRequest, StrainRequest, Strains } from "../openapi/schemas/detectors.js";
import { contentOf, SERIES_FORMATS, SERIES_HEADERS, StrainQuery } from "../openapi/schemas/formats.js";
import { detectorCurves } from "../src/analysis/snr.js";
import { pickOutput, send, type Routes } from "./reply.js";

const strainSchema = {
  operationId: "createStrains",
  summary: "A waveform as detectors record it",
  tags: ["detectors"],
  querystring: StrainQuery,
  body: StrainRequest,
  response: responses({
    description:
      "The strains. `binary` is little-endian float64, one detector after another. `npy` and `txt` have the time from gps_time, then a column for each.",
    content: contentOf(SERIES_FORMATS, Strains),
    headers: { ...SERIES_HEADERS, "X-GPS-Time": header("With a file: the GPS time from which X-Epoch counts.") },
  }),
};

const snrSchema = {
  operationId: "computeSnr",
  summary: "Optimal signal-to-noise ratio, and the distance at which it falls to a threshold",
  tags: ["detectors"],
  body: SnrRequest,
  response: responses(json("The SNR in each detector and in their network.", Snr)),
};

export const detectorRoutes: Routes = async (app, { answers, catalogue }) => {
  app.post("/v1/strains", { schema: strainSchema }, async (request, reply) =>
    send(reply, await answers.cached(["strains", request.body, pickOutput(SERIES_FORMATS, request)], reply.raw)),
  );
  app.post("/v1/snr", { schema: snrSchema }, async ({ body }, reply) =>
    send(reply, await answers.run(["snr", body, detectorCurves(body, catalogue)], reply.raw)),
  );
};
