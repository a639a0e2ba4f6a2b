import { Type } from "typebox";
import { json, problems, responses } from "../openapi/schemas/common.js";
import {
  NamedNoiseCurve,
  NoiseCurveList,
  NoiseCurveName,
  NoiseFileQuery,
  NoiseTable,
} from "../openapi/schemas/noise-curves.js";
import { summarize, unknownCurve } from "../src/noise/catalogue.js";
import { tabulate } from "../src/noise/curve.js";
import { HttpError } from "../src/service/http-error.js";
import { acceptFiles, FILE_BODY } from "./file-body.js";
import type { Routes } from "./resource.js";

const listSchema = {
  operationId: "listNoiseCurves",
  summary: "The noise curves that can be named",
  tags: ["analysis"],
  response: { 200: json("Each curve's range and source.", NoiseCurveList), ...problems(401, 429) },
};

const curveSchema = {
  operationId: "getNoiseCurve",
  summary: "One noise curve",
  tags: ["analysis"],
  params: Type.Object({ name: NoiseCurveName }),
  response: {
    200: json("An operator's table as it is, or a fit at 2000 frequencies.", NamedNoiseCurve),
    ...problems(400, 401, 404),
  },
};

const parseSchema = {
  operationId: "parseNoiseCurve",
  summary: "Read a noise curve from a text table or a LIGO_LW file",
  tags: ["analysis"],
  querystring: NoiseFileQuery,
  ...FILE_BODY,
  response: responses(json("The curve as an ASD.", NoiseTable)),
};

export const noiseCurveRoutes: Routes = async (app, { answers, context: { catalogue } }) => {
  acceptFiles(app);
  app.get("/v1/noise-curves", { schema: listSchema }, async () => ({
    noise_curves: [...catalogue.values()].map(summarize),
  }));
  app.get("/v1/noise-curves/:name", { schema: curveSchema }, async ({ params }) => {
    const curve = catalogue.get(params.name);
    if (curve === undefined) throw new HttpError("not_found", unknownCurve(catalogue), "name");
    return { ...("asd" in curve ? curve : tabulate(curve)), ...summarize(curve) };
  });
  app.post("/v1/noise-curves/parse", { schema: parseSchema }, ({ body, query }, reply) =>
    answers.serve(reply, "readNoiseCurve", { file: body ?? new Uint8Array(), options: query }),
  );
};
