// What the command `survey` adds to the API's request: a population from a file, and the source's fields with no prefix.
import { SURVEY_FIELDS, SurveyRequest } from "../../openapi/schemas/surveys.js";
import { InputError } from "../common/input-error.js";
import { readPopulationFile } from "../formats/tables/population-file.js";
import { splitFields, type Fields } from "./flags.js";
import { readInput } from "./request-file.js";

/** What gzip may expand to: a million rows of every field, and less than the longest string that V8 can make. */
const MAX_POPULATION_BYTES = 500 * 2 ** 20;
const SOURCE_FIELDS = SurveyRequest.properties.source.properties;

export const SURVEY_FLAGS = {
  ...SurveyRequest.properties,
  source: {
    ...SurveyRequest.properties.source,
    description: "The fields that all points share, as for the command snr. --distance is short for --source.distance.",
  },
  points: {
    type: "string",
    description: "In place of axes: a CSV file with a row for each source, whose header names the fields that vary.",
  },
};

/** `--distance` stands for `--source.distance`, and so for each field of the source. */
export const withSourcePrefix = (word: string): string =>
  Object.hasOwn(SOURCE_FIELDS, /^--([\w-]+)/.exec(word)?.[1].replaceAll("-", "_") ?? "")
    ? `--source.${word.slice(2)}`
    : word;

/** A file for the command `snr` will do as a survey's source. */
export function withSourceNested(request: Fields): Fields {
  if (request.source !== undefined) return request;
  const [source, rest] = splitFields(request, SurveyRequest.properties.source);
  return { source, ...rest };
}

async function readPoints(file: string): Promise<ReturnType<typeof readPopulationFile>> {
  try {
    return readPopulationFile(await readInput(file), Object.keys(SURVEY_FIELDS), MAX_POPULATION_BYTES);
  } catch (error) {
    const code = error instanceof InputError ? error.code : "invalid_value";
    throw new InputError(code, "points", `${file}: ${(error as Error).message}`);
  }
}

/** Does the work, with the population in place of its file's name. A refusal of one row then names that line of the file. */
export async function withPopulation<T>(request: Fields, work: (request: Fields) => Promise<T>): Promise<T> {
  const file = request.points;
  if (typeof file !== "string") return work(request);
  if (file.startsWith("{")) {
    throw new InputError("invalid_value", "points", "--points takes a CSV file. A population in JSON goes in REQUEST.");
  }
  const { fields, rows, lines } = await readPoints(file);
  try {
    return await work({ ...request, points: { fields, rows } });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const [, row, column] = /^points\.rows\.(\d+)\.(\d+)$/.exec(error.field)?.map(Number) ?? [];
    if (row === undefined) throw error;
    const fault = Number.isFinite(rows[row][column])
      ? error.message.replace(/^Row \d+ \(.*?\) /, "")
      : `has ${fields[column]} = ${rows[row][column]}. Give a finite number.`;
    throw new InputError(error.code, "points", `${file}: Line ${lines[row]} ${fault}`);
  }
}
