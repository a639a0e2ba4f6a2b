import type { SnrRequest, StrainRequest } from "../../openapi/schemas/detectors.js";
import type { Chosen, SpectrumQuery, WaveformQuery } from "../../openapi/schemas/formats.js";
import type { GridResultQuery } from "../../openapi/schemas/grids.js";
import type { HansenRequest } from "../../openapi/schemas/hansen.js";
import type { MatchRequest } from "../../openapi/schemas/matches.js";
import type { NoiseFileQuery } from "../../openapi/schemas/noise-curves.js";
import type { MatterTableQuery } from "../../openapi/schemas/stars.js";
import type { WaveformRequest } from "../../openapi/schemas/waveforms.js";
import { chunkCells, joinChunks, type Chunk } from "../grids/chunks.js";
import { assembleGrid } from "../grids/result.js";
import type { Grid } from "../grids/grid.js";
import { computeMatch } from "../analysis/match-request.js";
import type { NoiseCurve } from "../noise/curve.js";
import { computeSnr } from "../analysis/snr.js";
import { computeStrains } from "../detector/strain.js";
import { fileHeaders, isPlot, jsonAnswer, plotAnswer, type Answer } from "../formats/answer.js";
import { encodeCsv } from "../formats/csv.js";
import { readMatterFile } from "../formats/tables/matter-file.js";
import { readNoiseFile } from "../formats/tables/noise-file.js";
import { sampledAnswer, spectrumAnswer } from "../formats/series.js";
import { requestedCoefficients } from "../hansen/cache.js";
import { describeStar, listStars } from "../star/catalogue.js";
import { starFromTable } from "../star/tabulated.js";
import { computeSpectrum, type SpectrumParameters } from "../waveform/frequency-domain.js";
import { computeModes } from "../waveform/modes.js";
import { resolveSource } from "../waveform/source.js";
import { buildSystem } from "../waveform/system.js";
import { computeWaveform, inModel } from "../waveform/time-domain.js";
import { describeTrain } from "../waveform/train.js";
import { resolveWaveform, type WaveformParameters } from "../waveform/window.js";

/** Plotting takes half a second to load, so it waits for its first use. */
const signalPlots = (): Promise<typeof import("../plots/signals.js")> => import("../plots/signals.js");

async function waveformAnswer(
  parameters: WaveformParameters,
  { format, layout, compare, width }: Chosen<WaveformQuery>,
): Promise<Answer> {
  const waveform = computeWaveform(parameters);
  if (format === "json") return jsonAnswer(waveform);
  if (!isPlot(format)) return sampledAnswer(waveform, { plus: waveform.plus, cross: waveform.cross }, format, layout);
  const under = compare && computeWaveform(inModel(parameters, compare));
  return plotAnswer((await signalPlots()).drawWaveform(waveform, under, width), format, "waveform");
}

/** The work behind each route, from a valid request to its bytes. Any thread can run it. */
const TASKS = {
  waveform: waveformAnswer,

  /** For a request whose window is too costly to find on the event loop. */
  openWaveform: (request: WaveformRequest, output: Chosen<WaveformQuery>) =>
    waveformAnswer(resolveWaveform(request), output),

  async spectrum(parameters: SpectrumParameters, { format, width }: Chosen<SpectrumQuery>, curve?: NoiseCurve) {
    const spectrum = computeSpectrum(parameters);
    if (!isPlot(format)) return spectrumAnswer(spectrum, format);
    return plotAnswer((await signalPlots()).drawSpectrum(spectrum, curve as NoiseCurve, width), format, "spectrum");
  },

  async strains(request: StrainRequest, { format, layout, width }: Chosen<WaveformQuery>) {
    const strains = computeStrains(request);
    if (format === "json") return jsonAnswer(strains);
    if (isPlot(format)) return plotAnswer((await signalPlots()).drawStrains(strains, width), format, "strain");
    return sampledAnswer(
      strains,
      Object.fromEntries(strains.detectors.map(({ name, strain }) => [name, strain])),
      format,
      layout,
    );
  },

  modes: (request: WaveformRequest) => jsonAnswer(computeModes(resolveWaveform(request))),

  passages(request: WaveformRequest) {
    const parameters = resolveSource(request);
    return jsonAnswer({ ...describeTrain(parameters, buildSystem(parameters)), parameters });
  },

  hansen: (request: HansenRequest) => jsonAnswer({ coefficients: requestedCoefficients(request) }),

  match: (request: MatchRequest, curve: NoiseCurve) => jsonAnswer(computeMatch(request, curve)),

  snr: (request: SnrRequest, curves: NoiseCurve[]) => jsonAnswer(computeSnr(request, curves)),

  noiseFile: (file: Uint8Array, query: NoiseFileQuery) => jsonAnswer(readNoiseFile(file, query)),

  stars: () => jsonAnswer(listStars()),

  tableStar: (file: Uint8Array, query: MatterTableQuery) =>
    jsonAnswer(
      describeStar({
        ...starFromTable(readMatterFile(file, query), query.mass, query.units),
        coupling: query.coupling,
      }),
    ),

  chunk: (grid: Grid, chunk: Chunk) => jsonAnswer(chunkCells(grid, chunk)),

  /** `chunks` holds the JSON of each chunk, in order. */
  async gridResult(grid: Grid, chunks: string[], output: Chosen<GridResultQuery>) {
    const { format } = output;
    const result = assembleGrid(grid, joinChunks(chunks.map((chunk) => JSON.parse(chunk))));
    if (format === "json") return jsonAnswer(result);
    if (format === "csv")
      return { body: encodeCsv(result, grid.noise.length), headers: fileHeaders(format, "mismatch") };
    const { drawGrid } = await import("../plots/heat-maps.js");
    return plotAnswer(drawGrid(result, grid.noise.length, output), format, "mismatch");
  },
} satisfies Record<string, (...input: never[]) => Answer | Promise<Answer>>;

/** A task's name and then its arguments. */
export type Task = { [N in keyof typeof TASKS]: [N, ...Parameters<(typeof TASKS)[N]>] }[keyof typeof TASKS];

export const runTask = ([name, ...input]: Task): Answer | Promise<Answer> =>
  (TASKS[name] as (...input: unknown[]) => Answer | Promise<Answer>)(...input);
