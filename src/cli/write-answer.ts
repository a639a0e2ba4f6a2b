// The commands that answer one request with no server, and write a file.
import { extname } from "node:path";
import { Type, type TObject } from "typebox";
import {
  checkOutput,
  SERIES_FORMATS,
  SpectrumQuery,
  StrainQuery,
  WaveformQuery,
  type Output,
} from "../../openapi/schemas/formats.js";
import { GridRequest } from "../../openapi/schemas/grids.js";
import { parser, type Described } from "../../openapi/validation.js";
import { incompatibleOptions, InputError } from "../common/input-error.js";
import { limitsOf } from "../common/limits.js";
import type { Warning } from "../common/warning.js";
import { endingOf, isPlot, type Format } from "../formats/answer.js";
import { readConfig } from "../service/config.js";
import { loadCatalogue } from "../service/noise-folder.js";
import { JOB_KINDS, type KindName } from "../tasks/job-kinds.js";
import type { Context } from "../tasks/operation.js";
import { OPERATIONS, toTask, workOf, type OperationName } from "../tasks/operations.js";
import { describeFlags, parseCommandLine, splitFields, type Fields } from "./flags.js";
import { checkWritable, writeOutput } from "./output.js";
import { readRequest } from "./request-file.js";
import { SURVEY_FLAGS, withPopulation, withSourceNested, withSourcePrefix } from "./survey-request.js";

interface Command {
  /** The fields of a request, each of which is a flag. */
  readonly fields: Described["properties"];
  /** The options of the formats, which are flags too. */
  readonly query: TObject;
  readonly formats: readonly Format[];
  /** These two spell out the short forms of a word on the command line, and of the request in a file. */
  expandWord?(word: string): string;
  expandFile?(request: Fields): Fields;
  run(request: Fields, output: Output, context: Context, threads: number): Promise<CommandAnswer>;
}
type CommandAnswer = { warnings: Warning[]; pieces: Iterable<Uint8Array> };

const operationCommand = (name: OperationName, formats: readonly Format[], query: TObject): Command => ({
  fields: (OPERATIONS[name].schema as Described).properties,
  query,
  formats,
  async run(request, output, context) {
    const task = toTask(name, parser(OPERATIONS[name].schema, "REQUEST")(request), output, context);
    const result = workOf(task).compute(task.input, context) as { warnings: Warning[] };
    const { body } = await workOf(task).encode(result, output, context);
    return { warnings: result.warnings, pieces: [body] };
  },
});

const jobCommand = (kind: KindName): Command => ({
  ...JOB_KINDS[kind],
  fields: JOB_KINDS[kind].schema.properties,
  async run(request, ...rest) {
    const { runJob } = await import("./local-job.js");
    return runJob(kind, parser(JOB_KINDS[kind].schema, "REQUEST")(request), ...rest);
  },
});

const gridCommand: Command = {
  ...jobCommand("grid"),
  async run(request, output, ...rest) {
    // The plot itself would refuse too many panels only after all the work.
    if (isPlot(output.format)) {
      const { stars, noise_curves } = parser(GridRequest, "REQUEST")(request);
      const curves = (output.quantity ?? "mismatch") === "mismatch" ? noise_curves.length : 1;
      (await import("../plots/grids.js")).checkPanelCount(stars.length * curves);
    }
    return jobCommand("grid").run(request, output, ...rest);
  },
};

const surveyCommand: Command = {
  ...jobCommand("survey"),
  fields: SURVEY_FLAGS,
  expandWord: withSourcePrefix,
  expandFile: withSourceNested,
  run(request, output, ...rest) {
    // The plot itself would refuse this only after all the work.
    if (isPlot(output.format) && (request.points || (request.axes as unknown[] | undefined)?.length === 3)) {
      throw incompatibleOptions("-o", "A plot needs one or two axes. Write this survey as .csv, .hdf or .json.");
    }
    return withPopulation(request, (whole) => jobCommand("survey").run(whole, output, ...rest));
  },
};

const COMMANDS = {
  waveform: operationCommand("waveform", SERIES_FORMATS, WaveformQuery),
  spectrum: operationCommand("spectrum", SERIES_FORMATS, SpectrumQuery),
  strain: operationCommand("strains", SERIES_FORMATS, StrainQuery),
  snr: operationCommand("snr", ["json"], Type.Object({})),
  grid: gridCommand,
  survey: surveyCommand,
};

const OTHER_ENDINGS: Record<string, Format> = { ".hdf5": "hdf5", ".h5": "hdf5" };

export const isFileCommand = (word: string): word is keyof typeof COMMANDS => Object.hasOwn(COMMANDS, word);

const listEndings = (formats: readonly Format[]): string => formats.map((format) => `.${endingOf(format)}`).join(", ");

function formatOf(file: string, formats: readonly Format[]): Format {
  if (file === "-") return "json";
  const ending = extname(file).toLowerCase();
  const format = formats.find((known) => `.${endingOf(known)}` === ending || known === OTHER_ENDINGS[ending]);
  if (format) return format;
  throw new InputError("invalid_value", "-o", `The ending of the file picks its format: ${listEndings(formats)}.`);
}

const usageOf = (name: string, formats: readonly Format[]): string =>
  `Usage: fmode-flyby ${name} [REQUEST] [-o FILE] [--FIELD VALUE ...]
FILE ends in ${listEndings(formats)}. With none, JSON goes to standard output.
A part of a field follows a dot, as in --companion.mass 10. A list is JSON, or items with commas between.

`;

/** Runs a command. `words` are those that follow its name. */
export async function writeAnswer(name: keyof typeof COMMANDS, words: string[]): Promise<void> {
  const { fields, query, formats, expandWord, expandFile, run } = COMMANDS[name];
  const options = Type.Omit(query, ["format"]) as TObject;
  const flags = { properties: { ...fields, ...options.properties } };
  if (words.includes("--help") || words.includes("-h")) {
    return writeOutput("-", [usageOf(name, formats), describeFlags(flags).join("\n")]);
  }
  const { files, outputFile = "-", apply } = parseCommandLine(expandWord ? words.map(expandWord) : words, flags);
  const format = formatOf(outputFile, formats);
  if (outputFile !== "-") checkWritable(outputFile);
  const inFile = await readRequest(files);
  const [outputFields, request] = splitFields(apply(expandFile?.(inFile) ?? inFile), options);
  const output = checkOutput({ ...(parser(options)(outputFields) as Partial<Output>), format });

  const config = readConfig(process.env);
  const context = { limits: limitsOf(config), catalogue: loadCatalogue(config.NOISE_DIR, { warn: console.error }) };
  const threads = Math.max(1, config.WORKER_THREADS);
  const { warnings, pieces } = await run(request, output, context, threads);
  for (const { code, message } of warnings) console.error(`Warning, ${code}: ${message}`);
  await writeOutput(outputFile, pieces);
}
