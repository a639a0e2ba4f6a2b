import { header, json, responses } from "../openapi/schemas/common.js";
import { Snr, SnrRequest, StrainRequest, Strains } from "../openapi/schemas/detectors.js";
import { contentOf, SERIES_FORMATS, SERIES_HEADERS, StrainQuery } from "../openapi/schemas/formats.js";
import { routeWithFile, type Routes } from "./resource.js";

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

export const detectorRoutes: Routes = async (app, { answers }) => {
  routeWithFile(app, {
    method: "POST",
    url: "/v1/strains",
    formats: SERIES_FORMATS,
    schema: strainSchema,
    handler: ({ body }, reply, output) => answers.serve(reply, "strains", body, output),
  });
  app.post("/v1/snr", { schema: snrSchema }, ({ body }, reply) => answers.serve(reply, "snr", body));
};
