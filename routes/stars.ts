import { json, problems, responses } from "../openapi/schemas/common.js";
import { ResolvedStar, Star } from "../openapi/schemas/source.js";
import { MatterTableQuery, StarCatalogue } from "../openapi/schemas/stars.js";
import { describeStar } from "../src/star/catalogue.js";
import { acceptFiles, FILE_BODY, fileValidator } from "./file-body.js";
import { send, type Routes } from "./reply.js";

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
  app.get("/v1/stars", { schema: listSchema }, async (_, reply) =>
    send(reply, await answers.cached(["stars"], reply.raw)),
  );
  app.post("/v1/stars/resolve", { schema: resolveSchema }, async ({ body }) => describeStar(body));
};

export const starTableRoutes: Routes = async (app, { answers }) => {
  acceptFiles(app);
  app.post(
    "/v1/stars/from-table",
    { schema: tableSchema, validatorCompiler: fileValidator },
    async ({ body, query }, reply) =>
      send(reply, await answers.run(["tableStar", body ?? new Uint8Array(), query], reply.raw)),
  );
};
