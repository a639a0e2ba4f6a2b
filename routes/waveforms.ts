import { header, responses } from "../openapi/schemas/common.js";
import {
  contentOf,
  SERIES_FORMATS,
  SERIES_HEADERS,
  SIGNAL_HEADERS,
  SPECTRUM_FORMATS,
  SpectrumQuery,
  WaveformQuery,
} from "../openapi/schemas/formats.js";
import { Spectrum, SpectrumRequest, Waveform, WaveformRequest } from "../openapi/schemas/waveforms.js";
import { namedCurve } from "../src/noise/catalogue.js";
import { isPlot } from "../src/formats/answer.js";
import { pickOutput, send, type Routes } from "./reply.js";

const waveformSchema = {
  operationId: "createWaveform",
  summary: "Strain in the time domain",
  tags: ["waveforms"],
  querystring: WaveformQuery,
  body: WaveformRequest,
  response: responses({
    description:
      "The waveform. `binary` is little-endian float64: all of plus, then all of cross. `npy` and `txt` have the columns time, plus, cross.",
    content: contentOf(SERIES_FORMATS, Waveform),
    headers: SERIES_HEADERS,
  }),
};

const spectrumSchema = {
  operationId: "createSpectrum",
  summary: "The re-summed mode in the frequency domain",
  tags: ["waveforms"],
  querystring: SpectrumQuery,
  body: SpectrumRequest,
  response: responses({
    description:
      "The spectrum. `binary` is little-endian complex128: all of plus, then all of cross. `npy` and `txt` have the frequency, then the real and imaginary parts of each.",
    content: contentOf(SPECTRUM_FORMATS, Spectrum),
    headers: { ...SIGNAL_HEADERS, "X-Delta-F": header("With a file of a grid: hertz between points.") },
  }),
};

export const waveformRoutes: Routes = async (app, { answers, catalogue }) => {
  app.post("/v1/waveforms", { schema: waveformSchema }, async (request, reply) =>
    send(reply, await answers.waveform(request.body, pickOutput(SERIES_FORMATS, request), reply.raw)),
  );
  app.post("/v1/waveforms/frequency", { schema: spectrumSchema }, async (request, reply) => {
    const output = pickOutput(SPECTRUM_FORMATS, request);
    const curve = isPlot(output.format)
      ? namedCurve(output.noise_curve ?? "aLIGO", "noise_curve", catalogue)
      : undefined;
    return send(reply, await answers.spectrum(request.body, output, reply.raw, curve));
  });
};
