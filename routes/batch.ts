import { BYTES, responses } from "../openapi/schemas/common.js";
import { BATCH_FORMATS, BatchQuery, type BatchFormat } from "../openapi/schemas/formats.js";
import { batchEnvelope, BatchRequest } from "../openapi/schemas/waveforms.js";
import { BATCH_TYPES } from "../src/formats/batch.js";
import { streamBatch } from "./batch-stream.js";
import { compileValidator } from "./plugins/validation.js";
import { offersOf, pickOutput, varyByAccept, type Offers } from "./answers/output.js";
import type { Routes } from "./resource.js";

const OFFERS: Offers = [[BATCH_TYPES.json, "json"], ...offersOf(BATCH_FORMATS)];

const schema = {
  operationId: "createWaveformBatch",
  summary: "Many waveforms or spectra, streamed in order",
  tags: ["waveforms"],
  querystring: BatchQuery,
  body: BatchRequest,
  response: responses({
    description:
      "One JSON line a request: {index, status, result}, or {index, status, error} for a bad one. In `binary` the line has byte_length in place of result, and that many bytes follow it.",
    content: { [BATCH_TYPES.json]: BYTES, [BATCH_TYPES.binary]: BYTES },
  }),
};

export const batchRoutes: Routes = async (app, { answers, config }) => {
  const validatorCompiler: typeof compileValidator = (part) =>
    compileValidator(part.httpPart === "body" ? { schema: batchEnvelope(config.MAX_BATCH_REQUESTS) } : part);
  app.post("/v1/waveforms/batch", { schema, validatorCompiler, onRequest: varyByAccept }, async (request, reply) => {
    const format = pickOutput(OFFERS, request.query, request.headers.accept).format as BatchFormat;
    return reply.type(BATCH_TYPES[format]).send(streamBatch(answers, request.body, format, reply));
  });
};
