// Waveforms, spectra and strains: the routes that answer in several formats.
import { header, responses } from "../openapi/schemas/common.js";
import { StrainRequest, Strains } from "../openapi/schemas/detectors.js";
import {
  contentOf,
  SERIES_FORMATS,
  SERIES_HEADERS,
  SIGNAL_HEADERS,
  SpectrumQuery,
  StrainQuery,
  WaveformQuery,
} from "../openapi/schemas/formats.js";
import { Spectrum, SpectrumRequest, Waveform, WaveformRequest } from "../openapi/schemas/waveforms.js";
import { routeWithFile, type Routes } from "./resource.js";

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
  summary: "Strain in the frequency domain",
  tags: ["waveforms"],
  querystring: SpectrumQuery,
  body: SpectrumRequest,
  response: responses({
    description:
      "The spectrum. `binary` is little-endian complex128: all of plus, then all of cross. `npy` and `txt` have the frequency, then the real and imaginary parts of each.",
    content: contentOf(SERIES_FORMATS, Spectrum),
    headers: {
      ...SIGNAL_HEADERS,
      "X-Delta-F": header("With a file of a grid: hertz between points."),
      "X-F-Min": header("With a file of a grid that starts above 0 Hz: its first frequency."),
    },
  }),
};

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

export const waveformRoutes: Routes = async (app, { answers }) => {
  routeWithFile(app, {
    method: "POST",
    url: "/v1/waveforms",
    formats: SERIES_FORMATS,
    schema: waveformSchema,
    handler: ({ body }, reply, output) => answers.serve(reply, "waveform", body, output),
  });
  routeWithFile(app, {
    method: "POST",
    url: "/v1/waveforms/frequency",
    formats: SERIES_FORMATS,
    schema: spectrumSchema,
    handler: ({ body }, reply, output) => answers.serve(reply, "spectrum", body, output),
  });
  routeWithFile(app, {
    method: "POST",
    url: "/v1/strains",
    formats: SERIES_FORMATS,
    schema: strainSchema,
    handler: ({ body }, reply, output) => answers.serve(reply, "strains", body, output),
  });
};
