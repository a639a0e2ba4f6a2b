import type { Static, TSchema } from "typebox";
import { SnrRequest, StrainRequest } from "../openapi/schemas/detectors.js";
import { GridRequest } from "../openapi/schemas/grids.js";
import { HansenRequest } from "../openapi/schemas/hansen.js";
import { MatchRequest } from "../openapi/schemas/matches.js";
import { Star } from "../openapi/schemas/source.js";
import { SpectrumRequest, WaveformRequest } from "../openapi/schemas/waveforms.js";
import { chunkCells } from "./grids/chunks.js";
import { assembleGrid } from "./grids/result.js";
import { resolveGrid } from "./grids/grid.js";
import { computeMatch } from "./analysis/match-request.js";
import { resolveCurve } from "./noise/catalogue.js";
import { computeSnr } from "./analysis/snr.js";
import { computeStrains } from "./detector/strain.js";
import { requestedCoefficients } from "./hansen/cache.js";
import { InputError } from "./common/input-error.js";
import { compileValidator } from "../openapi/validation.js";
import { describeStar } from "./star/catalogue.js";
import { computeSpectrum, resolveSpectrum } from "./waveform/frequency-domain.js";
import { computeModes } from "./waveform/modes.js";
import { computeWaveform } from "./waveform/time-domain.js";
import { resolveWaveform } from "./waveform/window.js";

export type { Snr, SnrRequest, StrainRequest } from "../openapi/schemas/detectors.js";
export type { GridRequest, GridResult } from "../openapi/schemas/grids.js";
export type { HansenRequest } from "../openapi/schemas/hansen.js";
export type { Match, MatchRequest } from "../openapi/schemas/matches.js";
export type { SpectrumRequest, WaveformRequest } from "../openapi/schemas/waveforms.js";
export type { Strains } from "./detector/strain.js";
export type { NeutronStar } from "./star/star.js";
export type { Spectrum } from "./waveform/frequency-domain.js";
export type { Modes } from "./waveform/modes.js";
export type { Waveform } from "./waveform/time-domain.js";
export { InputError };

/** Each function takes the body of its route, and checks it as the route does. Every refusal is an InputError. */
function checked<S extends TSchema, Result>(
  schema: S,
  compute: (request: Static<S>) => Result,
): (request: Static<S>) => Result {
  const check = compileValidator({ schema });
  return (request) => {
    const result = check(request);
    if ("error" in result) throw new InputError(result.error.code, result.error.field ?? "body", result.error.message);
    return compute(request);
  };
}

export const waveform = checked(WaveformRequest, (request) => computeWaveform(resolveWaveform(request)));
/** `plus` and `cross` hold real and imaginary parts in turn. */
export const spectrum = checked(SpectrumRequest, (request) => computeSpectrum(resolveSpectrum(request)));
export const modes = checked(WaveformRequest, (request) => computeModes(resolveWaveform(request)));
export const hansen = checked(HansenRequest, requestedCoefficients);
export const star = checked(Star, describeStar);
export const strains = checked(StrainRequest, computeStrains);
export const snr = checked(SnrRequest, (request) => computeSnr(request));
export const match = checked(MatchRequest, (request) =>
  computeMatch(request, resolveCurve(request.noise_curve, "noise_curve")),
);
/** The whole grid, on the calling thread. */
export const mismatchGrid = checked(GridRequest, (request) => {
  const grid = resolveGrid(request);
  return assembleGrid(grid, chunkCells(grid, { index: 0, count: 1 }));
});
