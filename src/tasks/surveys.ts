// The survey, as a kind of job and as one call of the library.
import { createHash } from "node:crypto";
import { SnrRequest } from "../../openapi/schemas/detectors.js";
import { SURVEY_FORMATS } from "../../openapi/schemas/formats.js";
import { SurveyRequest, SurveyResultQuery, type SurveyResult } from "../../openapi/schemas/surveys.js";
import { parser } from "../../openapi/validation.js";
import { jsonPieces, LazyList } from "../chunks/json-stream.js";
import { tableOf } from "../chunks/table.js";
import { VERSION } from "../common/version.js";
import type { Warning } from "../common/warning.js";
import { isPlot, jsonAnswer } from "../formats/answer.js";
import { lazyColumns, surveyCsvLines } from "../formats/survey.js";
import { computeSurveyChunk, planChunks, splitPoints } from "../surveys/chunks.js";
import { orderPoints } from "../surveys/order.js";
import { explainCodes, rowWidth, surveyTable } from "../surveys/rows.js";
import { resolveSurvey, type Survey } from "../surveys/survey.js";
import { canonical, withoutDefaults, withoutZeroSpin } from "./job-fingerprint.js";
import type { JobKind } from "./job-kind.js";
import { operation, type Context } from "./operation.js";
import { pictureAnswer } from "./pictures.js";

const parseSnr = parser(SnrRequest);

const resolve = (request: SurveyRequest, { catalogue, limits }: Context): ReturnType<typeof resolveSurvey> =>
  resolveSurvey(request, parseSnr, catalogue, limits);

const byCode = (warnings: readonly Warning[]): Record<string, string> =>
  Object.fromEntries(warnings.map(({ code, message }) => [code, message]));

/** A population is hashed as doubles, each row after its length, which is ten times as quick as printing it. */
function fingerprint({ source, axes, points }: SurveyRequest): string {
  const { star = {}, companion = {} } = source;
  const { fields, rows = [] } = points ?? {};
  const doubles = new Float64Array(rows.reduce((sum, { length }) => sum + 1 + length, 0));
  let at = 0;
  for (const row of rows) {
    doubles[at++] = row.length;
    for (const value of row) doubles[at++] = value;
  }
  const settings = {
    source: withoutDefaults(SnrRequest, {
      ...source,
      star: withoutZeroSpin(star),
      companion: withoutZeroSpin(companion),
    }),
    axes: axes?.map((axis) => ({ ...axis, scale: axis.scale ?? "linear" })),
    fields,
  };
  return createHash("sha256").update(canonical(settings)).update(doubles).digest("hex");
}

export const surveyJob: JobKind<typeof SurveyRequest, Survey> = {
  schema: SurveyRequest,
  query: SurveyResultQuery,
  formats: SURVEY_FORMATS,
  itemName: "points",
  fileName: "survey",
  fingerprint,
  plan(request, context) {
    const { survey, points } = resolve(request, context);
    const chunkInputs = planChunks(survey, points, context.limits);
    return { spec: survey, items: points.columns[0].length, chunks: chunkInputs.length, chunkInputs };
  },
  rowWidth,
  physicsVersion: () => "0.3",
  computeChunk(spec, { input }, limits) {
    if (input === undefined) throw new Error("The points of this chunk are no longer in the store.");
    return computeSurveyChunk(spec, input, limits);
  },
  warnings: (_, table) => explainCodes(table),
  encodeText: ({ spec, table, warnings }, format) =>
    format === "csv"
      ? surveyCsvLines(surveyTable(spec, table))
      : jsonPieces({ columns: lazyColumns(surveyTable(spec, table)), messages: byCode(warnings) }),
  async encodeFile({ spec, table, warnings }, { format, column, width }) {
    if (isPlot(format)) {
      const { drawSurvey } = await import("../plots/surveys.js");
      const picture = drawSurvey(surveyTable(spec, table), spec.source, { column, width });
      return pictureAnswer(picture, format, surveyJob.fileName);
    }
    const { encodeHdf5Table } = await import("../formats/hdf5.js");
    const [source, messages] = [JSON.stringify(spec.source), JSON.stringify(byCode(warnings))];
    const provenance = { generator: "fmode-flyby", version: VERSION, source, messages };
    return { body: await encodeHdf5Table(surveyTable(spec, table), provenance), format };
  },
};

export const survey = operation({
  schema: SurveyRequest,
  resolve,
  compute({ survey: spec, points }, { limits }) {
    const [input] = splitPoints(points, orderPoints(points), 1);
    const table = tableOf(computeSurveyChunk(spec, input, limits), rowWidth(spec));
    const columns = Object.entries(lazyColumns(surveyTable(spec, table))).map(([name, column]) => [
      name,
      column instanceof LazyList ? column.slice() : Array.from(column, (value) => (Number.isNaN(value) ? null : value)),
    ]);
    return { columns: Object.fromEntries(columns), messages: byCode(explainCodes(table)) } as SurveyResult;
  },
  encode: jsonAnswer,
});
