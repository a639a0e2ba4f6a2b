import { json, problems, responses } from "../openapi/schemas/common.js";
import { ResolvedStar } from "../openapi/schemas/source.js";
import { MatterTableQuery, StarCatalogue } from "../openapi/schemas/stars.js";
import { acceptFiles, FILE_BODY } from "./file-body.js";
import type { Routes } from "./resource.js";

const listSchema = {
  operationId: "listStars",
  summary: "The presets and the equations of state",
  tags: ["stars"],
  response: { 200: json("What `preset` and `eos` can name.", StarCatalogue), ...problems(401, 429, 503) },
};

const tableSchema = {
  operationId: "resolveStarFromTable",
  summary: "A star from your own table of pressure and energy density",
  tags: ["stars"],
  querystring: MatterTableQuery,
  ...FILE_BODY,
  response: responses(json("The star.", ResolvedStar)),
};

export const starRoutes: Routes = async (app, { answers }) => {
  app.get("/v1/stars", { schema: listSchema }, (_, reply) => answers.serve(reply, "stars", {}));
  acceptFiles(app);
  app.post("/v1/stars/from-table", { schema: tableSchema }, ({ body, query }, reply) =>
    answers.serve(reply, "starFromTable", { file: body ?? new Uint8Array(), options: query }),
  );
};
