import { Type } from "typebox";
import { BYTES, FormatQuery, responses } from "../openapi/schemas/common.js";
import { Spectrum, SpectrumRequest, Waveform, WaveformRequest } from "../openapi/schemas/waveforms.js";
import { pickFormat, send, type Routes } from "./reply.js";

const header = (description: string): object => Type.String({ description });

const signal = (description: string, schema: object, axisHeaders: object): object => ({
  description,
  content: { "application/json": { schema }, "application/octet-stream": BYTES },
  headers: {
    "X-Cache": header("`hit` or `miss`."),
    "X-Warnings": header("With `binary`: the warning codes, separated by commas."),
    "X-End-Reason": header("With `binary`: why the train of passages ends."),
    ...axisHeaders,
  },
});

const waveformSchema = {
  operationId: "createWaveform",
  summary: "Strain in the time domain",
  tags: ["waveforms"],
  querystring: FormatQuery,
  body: WaveformRequest,
  response: responses(
    signal("The waveform. `binary` is little-endian float64: all of plus, then all of cross.", Waveform, {
      "X-Epoch": header("With `binary`: the time of sample 0 in seconds."),
      "X-Delta-T": header("With `binary`: seconds between samples."),
    }),
  ),
};

const spectrumSchema = {
  operationId: "createSpectrum",
  summary: "The re-summed mode in the frequency domain",
  tags: ["waveforms"],
  querystring: FormatQuery,
  body: SpectrumRequest,
  response: responses(
    signal("The spectrum. `binary` is little-endian complex128: all of plus, then all of cross.", Spectrum, {
      "X-Delta-F": header("With `binary` on a grid: hertz between points."),
    }),
  ),
};

export const waveformRoutes: Routes = async (app, { answers }) => {
  app.post("/v1/waveforms", { schema: waveformSchema }, async (request, reply) =>
    send(reply, await answers.waveform(request.body, pickFormat(request), reply.raw)),
  );
  app.post("/v1/waveforms/frequency", { schema: spectrumSchema }, async (request, reply) =>
    send(reply, await answers.spectrum(request.body, pickFormat(request), reply.raw)),
  );
};
