// The library. Each function takes the body of its route, checks it as the route does, and runs on the calling thread.
import type { Static, TSchema } from "typebox";
import { NoiseFileQuery } from "../openapi/schemas/noise-curves.js";
import { MatterTableQuery } from "../openapi/schemas/stars.js";
import { parser } from "../openapi/validation.js";
import { InputError } from "./common/input-error.js";
import { CEILINGS } from "./common/limits.js";
import { BUILT_IN_CURVES } from "./noise/catalogue.js";
import type { Context, Operation, Work } from "./tasks/operation.js";
import { OPERATIONS } from "./tasks/operations.js";

export type { Snr, SnrRequest, StrainRequest } from "../openapi/schemas/detectors.js";
export type { GridRequest, GridResult } from "../openapi/schemas/grids.js";
export type { HansenRequest } from "../openapi/schemas/hansen.js";
export type { Match, MatchRequest } from "../openapi/schemas/matches.js";
export type { SpectrumRequest, WaveformRequest } from "../openapi/schemas/waveforms.js";
export type { Strains } from "./detector/strain.js";
export type { NoiseTable } from "./noise/curve.js";
export type { NeutronStar } from "./star/star.js";
export type { Modes } from "./waveform/modes.js";
export type { Orbit } from "./waveform/orbit.js";
export type { Spectrum } from "./waveform/spectrum.js";
export type { Passages } from "./waveform/train.js";
export type { Waveform } from "./waveform/waveform.js";
/** Every refusal is one of these. */
export { InputError };

const CONTEXT: Context = { limits: CEILINGS, catalogue: BUILT_IN_CURVES };

function callable<Schema extends TSchema, Input, Result>(
  operation: Operation<Schema, Input, Result>,
): (request: Static<Schema>) => Result {
  const parse = parser(operation.schema);
  return (request) => operation.compute(operation.resolve(parse(request), CONTEXT), CONTEXT);
}

/** The file is its bytes or its text, and the options are the query of its route. */
function fileReader<Options extends TSchema, Result>(
  schema: Options,
  work: Work<{ file: Uint8Array; options: Static<Options> }, Result>,
): (file: Uint8Array | string, options: Static<Options>) => Result {
  const parse = parser(schema, "options");
  return (given, options) => {
    const file = typeof given === "string" ? new TextEncoder().encode(given) : given;
    if (!ArrayBuffer.isView(file)) throw new InputError("invalid_type", "file", "Give the file's bytes or its text.");
    return work.compute({ file, options: parse(options) }, CONTEXT);
  };
}

export const waveform = callable(OPERATIONS.waveform);
/** `plus` and `cross` hold real and imaginary parts in turn. */
export const spectrum = callable(OPERATIONS.spectrum);
export const passages = callable(OPERATIONS.passages);
export const orbit = callable(OPERATIONS.orbit);
export const modes = callable(OPERATIONS.modes);
export const hansen = callable(OPERATIONS.hansen);
export const star = callable(OPERATIONS.star);
export const strains = callable(OPERATIONS.strains);
export const snr = callable(OPERATIONS.snr);
export const match = callable(OPERATIONS.match);
export const mismatchGrid = callable(OPERATIONS.mismatchGrid);
export const readNoiseCurve = fileReader(NoiseFileQuery, OPERATIONS.readNoiseCurve);
export const starFromTable = fileReader(MatterTableQuery, OPERATIONS.starFromTable);
