// The commands that answer one request with no server, and write a file.
import { extname } from "node:path";
import { Type } from "typebox";
import type { Warning } from "../../openapi/schemas/common.js";
import {
  checkOutput,
  GRID_FORMATS,
  SERIES_FORMATS,
  SpectrumQuery,
  StrainQuery,
  WaveformQuery,
  type Output,
} from "../../openapi/schemas/formats.js";
import { GridResultQuery } from "../../openapi/schemas/grids.js";
import { parser } from "../../openapi/validation.js";
import { InputError } from "../common/input-error.js";
import { limitsOf } from "../common/limits.js";
import { endingOf, type Format } from "../formats/answer.js";
import { readConfig } from "../service/config.js";
import { loadCatalogue } from "../service/noise-folder.js";
import { OPERATIONS, toTask, workOf, type Task } from "../tasks/operations.js";
import { describeFlags, parseCommandLine } from "./flags.js";
import { checkWritable, writeOutput } from "./output.js";
import { readRequest } from "./request-file.js";
import { computeChunks } from "./local-grid.js";

/** `query` holds the options of the formats, which are flags too. */
const COMMANDS = {
  waveform: { name: "waveform", formats: SERIES_FORMATS, query: WaveformQuery },
  spectrum: { name: "spectrum", formats: SERIES_FORMATS, query: SpectrumQuery },
  strain: { name: "strains", formats: SERIES_FORMATS, query: StrainQuery },
  snr: { name: "snr", formats: ["json"], query: Type.Object({}) },
  grid: { name: "mismatchGrid", formats: GRID_FORMATS, query: GridResultQuery },
} as const;
type Command = keyof typeof COMMANDS;

const OTHER_ENDINGS: Record<string, Format> = { ".hdf5": "hdf5", ".h5": "hdf5" };

export const isFileCommand = (word: string): word is Command => Object.hasOwn(COMMANDS, word);

const listEndings = (formats: readonly Format[]): string => formats.map((format) => `.${endingOf(format)}`).join(", ");

function formatOf(file: string, formats: readonly Format[]): Format {
  if (file === "-") return "json";
  const ending = extname(file).toLowerCase();
  const format = formats.find((known) => `.${endingOf(known)}` === ending || known === OTHER_ENDINGS[ending]);
  if (format) return format;
  throw new InputError("invalid_value", "-o", `The ending of the file picks its format: ${listEndings(formats)}.`);
}

export async function writeAnswer(command: Command, words: string[]): Promise<void> {
  const { name, formats, query } = COMMANDS[command];
  const { schema } = OPERATIONS[name];
  const options = Type.Omit(query, ["format"]);
  const flags = { properties: { ...schema.properties, ...options.properties } };
  if (words.includes("--help") || words.includes("-h")) {
    const usage = `Usage: fmode-flyby ${command} [REQUEST] [-o FILE] [--FIELD VALUE ...]\nFILE ends in ${listEndings(formats)}. With none, JSON goes to standard output.`;
    const parts =
      "A part of a field follows a dot, as in --companion.mass 10. A list is JSON, or items with commas between.";
    return writeOutput("-", [usage, parts, "", ...describeFlags(flags)].join("\n"));
  }
  const { files, outputFile = "-", apply } = parseCommandLine(words, flags);
  const format = formatOf(outputFile, formats);
  if (outputFile !== "-") checkWritable(outputFile);
  const fields = Object.entries(apply(await readRequest(files)));
  const [outputFields, requestFields] = [true, false].map((isOption) =>
    Object.fromEntries(fields.filter(([field]) => Object.hasOwn(options.properties, field) === isOption)),
  );
  const output = checkOutput({ ...(parser(options)(outputFields) as Partial<Output>), format });

  const config = readConfig(process.env);
  const context = { limits: limitsOf(config), catalogue: loadCatalogue(config.NOISE_DIR, { warn: console.error }) };
  let task: Task = toTask(name, parser(schema, "REQUEST")(requestFields), output, context);
  if (task.name === "mismatchGrid") {
    const chunks = await computeChunks(task.input, Math.max(1, config.WORKER_THREADS), context);
    task = { name: "gridResult", input: { grid: task.input, chunks }, output };
  }
  const result = workOf(task).compute(task.input, context) as { warnings: Warning[] };
  const { body } = await workOf(task).encode(result, output, context);
  for (const { code, message } of result.warnings) console.error(`Warning, ${code}: ${message}`);
  await writeOutput(outputFile, body);
}
