import { json, problems, responses } from "../openapi/schemas/common.js";
import { ResolvedStar, Star } from "../openapi/schemas/source.js";
import { MatterTableQuery, StarCatalogue } from "../openapi/schemas/stars.js";
import { acceptFiles, FILE_BODY, fileValidator } from "./file-body.js";
import type { Routes } from "./resource.js";

const resolved = responses(json("The star.", ResolvedStar));

const listSchema = {
  operationId: "listStars",
  summary: "The presets and the equations of state",
  tags: ["stars"],
  response: { 200: json("What `preset` and `eos` can name.", StarCatalogue), ...problems(401, 429, 503) },
};

const resolveSchema = {
  operationId: "resolveStar",
  summary: "A star in any form, spelled out",
  tags: ["stars"],
  body: Star,
  response: resolved,
};

const tableSchema = {
  operationId: "resolveStarFromTable",
  summary: "A star from your own table of pressure and energy density",
  tags: ["stars"],
  querystring: MatterTableQuery,
  ...FILE_BODY,
  response: resolved,
};

export const starRoutes: Routes = async (app, { answers }) => {
  app.get("/v1/stars", { schema: listSchema }, (_, reply) => answers.serve(reply, "stars", {}));
  app.post("/v1/stars/resolve", { schema: resolveSchema }, ({ body }, reply) => answers.serve(reply, "star", body));
};

export const starTableRoutes: Routes = async (app, { answers }) => {
  acceptFiles(app);
  app.post(
    "/v1/stars/from-table",
    { schema: tableSchema, validatorCompiler: fileValidator },
    ({ body, query }, reply) =>
      answers.serve(reply, "starFromTable", { file: body ?? new Uint8Array(), options: query }),
  );
};
