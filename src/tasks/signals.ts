// Waveforms, strains and spectra: the operations that can answer with numbers in several formats, or with a plot.
import { StrainRequest } from "../../openapi/schemas/detectors.js";
import type { Output } from "../../openapi/schemas/formats.js";
import { SpectrumRequest, WaveformRequest } from "../../openapi/schemas/waveforms.js";
import { InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import { computeStrains, resolveStrains } from "../detector/strain.js";
import { isPlot, jsonAnswer, type Answer } from "../formats/answer.js";
import { sampledFile, spectrumFile, splitComplex, type NumberFormat, type SignalFile } from "../formats/series.js";
import type { ModelName } from "../models/model.js";
import { MODELS } from "../models/table.js";
import { namedCurve } from "../noise/catalogue.js";
import { expectedSamples, spectrumCost } from "../waveform/cost.js";
import { frequencyCount } from "../waveform/frequencies.js";
import { inModel } from "../waveform/source.js";
import { computeSpectrum, resolveSpectrum } from "../waveform/spectrum.js";
import { computeWaveform, type Waveform } from "../waveform/waveform.js";
import { resolveWaveform } from "../waveform/window.js";
import { encodingCost } from "./cost.js";
import { operation } from "./operation.js";
import { pictureAnswer } from "./pictures.js";

type Plots = typeof import("../plots/signals.js");

/** A signal as a file or a plot. Its facts, such as its warnings, go beside it, since only JSON has room for them. */
async function signalFile(
  name: string,
  file: SignalFile,
  output: Output,
  draw: (plots: Plots) => string,
): Promise<Answer> {
  const format = output.format as NumberFormat | "svg" | "png";
  const { facts, encode } = file;
  if (!isPlot(format)) return { body: await encode(format, output.layout), format, name, facts };
  return { ...(await pictureAnswer(draw(await import("../plots/signals.js")), format, name)), facts };
}

/** The same source and window in another model. A model that needs a Kepler orbit is given one. */
function comparedWaveform(drawn: Waveform, model: ModelName, limits: Limits): Waveform {
  const { parameters } = drawn;
  if (model === parameters.model) return drawn;
  const radiation_reaction = MODELS[model].defaults?.radiation_reaction ?? parameters.radiation_reaction;
  try {
    return computeWaveform(resolveWaveform({ ...inModel(parameters, model), radiation_reaction }, limits), limits);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.code, error.field, `The compared model, ${model}, cannot be drawn. ${error.message}`);
  }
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
  encode(result, output, { limits }) {
    if (output.format === "json") return jsonAnswer(result);
    return signalFile("waveform", sampledFile(result, { plus: result.plus, cross: result.cross }), output, (plots) =>
      plots.drawWaveform(result, output.compare && comparedWaveform(result, output.compare, limits), output.width),
    );
  },
});

export const strains = operation({
  schema: StrainRequest,
  resolve: (request, { limits }) => resolveStrains(request, limits),
  compute: (input, { limits }) => computeStrains(input, limits),
  encode(result, output) {
    if (output.format === "json") return jsonAnswer(result);
    const series = Object.fromEntries(result.detectors.map(({ name, strain }) => [name, strain]));
    return signalFile("strain", sampledFile(result, series), output, (plots) =>
      plots.drawStrains(result, output.width),
    );
  },
});

export const spectrum = operation({
  schema: SpectrumRequest,
  resolve: (request, { limits }) => resolveSpectrum(request, limits),
  cost: (input, { format }) => spectrumCost(input) + encodingCost(4 * frequencyCount(input), format),
  compute: (input, { limits, allocate }) => computeSpectrum(input, limits, allocate),
  encode(result, output, { catalogue }) {
    const { plus, cross } = result;
    if (output.format === "json")
      return jsonAnswer({ ...result, plus: splitComplex(plus), cross: splitComplex(cross) });
    return signalFile("spectrum", spectrumFile(result), output, (plots) =>
      plots.drawSpectrum(result, namedCurve(output.noise_curve ?? "aLIGO", "noise_curve", catalogue), output.width),
    );
  },
});
