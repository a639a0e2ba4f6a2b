// The operations whose result is a signal, and which so have many formats.
import { StrainRequest } from "../../openapi/schemas/detectors.js";
import type { Output } from "../../openapi/schemas/formats.js";
import { SpectrumRequest, WaveformRequest } from "../../openapi/schemas/waveforms.js";
import { computeStrains, resolveStrains } from "../detector/strain.js";
import { isPlot, jsonAnswer, type Answer, type SignalFacts } from "../formats/answer.js";
import {
  encodeSampled,
  encodeSpectrum,
  sampledFacts,
  spectrumFacts,
  type NumberFormat,
  type Sampled,
} from "../formats/series.js";
import { MODELS } from "../models/table.js";
import { namedCurve } from "../noise/catalogue.js";
import { inModel } from "../waveform/source.js";
import { computeSpectrum, frequencyCount, resolveSpectrum, spectrumCost } from "../waveform/spectrum.js";
import { computeWaveform } from "../waveform/waveform.js";
import { expectedSamples, resolveWaveform } from "../waveform/window.js";
import { encodingCost } from "./cost.js";
import { operation } from "./operation.js";
import { pictureAnswer } from "./pictures.js";

type Plots = typeof import("../plots/signals.js");

/** In every format but JSON, which holds the facts itself. */
async function signalFile(
  name: string,
  facts: SignalFacts,
  output: Output,
  encode: (format: NumberFormat) => Uint8Array | Promise<Uint8Array>,
  draw: (plots: Plots) => string,
): Promise<Answer> {
  const format = output.format as NumberFormat | "svg" | "png";
  if (!isPlot(format)) return { body: await encode(format), format, name, facts };
  return { ...(await pictureAnswer(draw(await import("../plots/signals.js")), format, name)), facts };
}

function sampledAnswer(
  name: string,
  signal: Sampled,
  series: Record<string, Float64Array>,
  output: Output,
  draw: (plots: Plots) => string,
): Answer | Promise<Answer> {
  if (output.format === "json") return jsonAnswer(signal);
  return signalFile(
    name,
    sampledFacts(signal),
    output,
    (format) => encodeSampled(signal, series, format, output.layout),
    draw,
  );
}

export const waveform = operation({
  schema: WaveformRequest,
  resolve: (request, { limits }) => resolveWaveform(request, limits),
  cost(input, { format }) {
    const samples = expectedSamples(input);
    return MODELS[input.model].cost(input, samples) + encodingCost(2 * samples, format);
  },
  compute: (input, { limits, allocate }) => computeWaveform(input, limits, allocate),
  spelledOut: ({ start_time, duration }, { parameters }) =>
    start_time === undefined || duration === undefined ? parameters : undefined,
  encode: (result, output, { limits }) =>
    sampledAnswer("waveform", result, { plus: result.plus, cross: result.cross }, output, (plots) => {
      const other = output.compare && resolveWaveform(inModel(result.parameters, output.compare), limits);
      return plots.drawWaveform(result, other && computeWaveform(other, limits), output.width);
    }),
});

export const strains = operation({
  schema: StrainRequest,
  resolve: (request, { limits }) => resolveStrains(request, limits),
  compute: (input, { limits }) => computeStrains(input, limits),
  encode(result, output) {
    const series = Object.fromEntries(result.detectors.map(({ name, strain }) => [name, strain]));
    return sampledAnswer("strain", result, series, output, (plots) => plots.drawStrains(result, output.width));
  },
});

export const spectrum = operation({
  schema: SpectrumRequest,
  resolve: (request, { limits }) => resolveSpectrum(request, limits),
  cost: (input, { format }) => spectrumCost(input) + encodingCost(4 * frequencyCount(input), format),
  compute: (input, { limits, allocate }) => computeSpectrum(input, limits, allocate),
  async encode(result, output, { catalogue }) {
    if (output.format === "json") return { body: await encodeSpectrum(result, "json"), format: "json" };
    return signalFile(
      "spectrum",
      spectrumFacts(result),
      output,
      (format) => encodeSpectrum(result, format, output.layout),
      (plots) =>
        plots.drawSpectrum(result, namedCurve(output.noise_curve ?? "aLIGO", "noise_curve", catalogue), output.width),
    );
  },
});
