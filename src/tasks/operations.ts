// The one list of what the package can do. Routes, commands, workers and the library each pick from it by name.
import { Type } from "typebox";
import { SnrRequest } from "../../openapi/schemas/detectors.js";
import type { Output } from "../../openapi/schemas/formats.js";
import { HansenRequest } from "../../openapi/schemas/hansen.js";
import { MatchRequest } from "../../openapi/schemas/matches.js";
import { Star } from "../../openapi/schemas/source.js";
import { WaveformRequest } from "../../openapi/schemas/waveforms.js";
import { computeMatch } from "../analysis/match.js";
import { computeSnr } from "../analysis/snr.js";
import { jsonAnswer, type Answer } from "../formats/answer.js";
import { requestedCoefficients } from "../hansen/cache.js";
import { MODELS } from "../models/table.js";
import { resolveCurve } from "../noise/catalogue.js";
import { describeStar, listStars } from "../star/catalogue.js";
import { computeModes } from "../waveform/modes.js";
import { computeOrbit } from "../waveform/orbit.js";
import { resolveSource } from "../waveform/source.js";
import { computePassages } from "../waveform/train.js";
import { resolveWaveform } from "../waveform/window.js";
import { hansenCost } from "./cost.js";
import { readNoiseCurve, starFromTable } from "./files.js";
import { mismatchGrid } from "./grids.js";
import { JOB_WORK } from "./job-work.js";
import { jsonOperation, operation, type Context, type Work } from "./operation.js";
import { spectrum, strains, waveform } from "./signals.js";
import { survey } from "./surveys.js";

export const OPERATIONS = {
  waveform,
  spectrum,
  strains,
  passages: operation({
    schema: WaveformRequest,
    resolve: (request, { limits }) => resolveSource(request, limits),
    cost: (source) => MODELS[source.model].cost(source, 0),
    compute: (source, { limits }) => computePassages(source, limits),
    encode: jsonAnswer,
  }),
  orbit: operation({
    schema: WaveformRequest,
    // The path is what the orbit component is made from, so a model that has no such component refuses it.
    resolve: (request, { limits }) => resolveSource({ ...request, components: ["orbit"] }, limits),
    compute: (source, { limits }) => computeOrbit(source, limits),
    encode: jsonAnswer,
  }),
  modes: operation({
    schema: WaveformRequest,
    resolve: (request, { limits }) => resolveWaveform(request, limits),
    compute: (input, { limits }) => computeModes(input, limits),
    encode: jsonAnswer,
  }),
  hansen: operation({
    ...jsonOperation(HansenRequest, requestedCoefficients),
    cost: hansenCost,
    encode: (coefficients) => jsonAnswer({ coefficients }),
  }),
  match: jsonOperation(MatchRequest, (request, { catalogue, limits }) =>
    computeMatch(request, resolveCurve(request.noise_curve, "noise_curve", catalogue), limits),
  ),
  snr: jsonOperation(SnrRequest, (request, { catalogue, limits }) => computeSnr(request, catalogue, limits)),
  star: operation({ ...jsonOperation(Star, describeStar), cost: () => 0 }),
  stars: jsonOperation(Type.Object({}), listStars),
  starFromTable,
  readNoiseCurve,
  mismatchGrid,
  survey,
};

export type OperationName = keyof typeof OPERATIONS;

const WORK = { ...OPERATIONS, ...JOB_WORK };

/** One piece of work, as plain data. */
export type Task = {
  [Name in keyof typeof WORK]: { name: Name; input: Parameters<(typeof WORK)[Name]["compute"]>[0]; output: Output };
}[keyof typeof WORK];

/** `spelledOut` is another input that has this same answer. */
export type TaskAnswer = Answer & { readonly spelledOut?: unknown };

/** The task for a request that has passed its operation's schema. */
export const toTask = (name: OperationName, request: unknown, output: Output, context: Context): Task =>
  ({ name, input: OPERATIONS[name].resolve(request as never, context), output }) as Task;

export const workOf = ({ name }: Task): Work<unknown, unknown> => WORK[name];

/** Rough microseconds; Infinity if unknown. */
export const taskCost = (task: Task): number => workOf(task).cost?.(task.input, task.output) ?? Infinity;

export async function runTask(task: Task, context: Context): Promise<TaskAnswer> {
  const work = workOf(task);
  const result = work.compute(task.input, context);
  const answer = await work.encode(result, task.output, context);
  const spelledOut = work.spelledOut?.(task.input, result);
  return spelledOut ? { ...answer, spelledOut } : answer;
}
