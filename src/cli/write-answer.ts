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
import { parser } from "../../openapi/validation.js";
import { InputError } from "../common/input-error.js";
import { limitsOf } from "../common/limits.js";
import type { Warning } from "../common/warning.js";
import { endingOf, type Format } from "../formats/answer.js";
import { readConfig } from "../service/config.js";
import { loadCatalogue } from "../service/noise-folder.js";
import { JOB_KINDS, type KindName } from "../tasks/job-kinds.js";
import type { Context } from "../tasks/operation.js";
import { OPERATIONS, toTask, workOf, type OperationName } from "../tasks/operations.js";
import { describeFlags, parseCommandLine } from "./flags.js";
import { checkWritable, writeOutput } from "./output.js";
import { readRequest } from "./request-file.js";

interface Command {
  readonly schema: TObject;
  /** The options of the formats, which are flags too. */
  readonly query: TObject;
  readonly formats: readonly Format[];
  /** The request has passed `schema`. */
  run(request: unknown, output: Output, context: Context, threads: number): Promise<CommandAnswer>;
}
type CommandAnswer = { warnings: Warning[]; pieces: Iterable<Uint8Array> };

const operationCommand = (name: OperationName, formats: readonly Format[], query: TObject): Command => ({
  schema: OPERATIONS[name].schema,
  query,
  formats,
  async run(request, output, context) {
    const task = toTask(name, request, output, context);
    const result = workOf(task).compute(task.input, context) as { warnings: Warning[] };
    const { body } = await workOf(task).encode(result, output, context);
    return { warnings: result.warnings, pieces: [body] };
  },
});

const jobCommand = (kind: KindName): Command => ({
  ...JOB_KINDS[kind],
  run: async (...args) => (await import("./local-job.js")).runJob(kind, ...args),
});

const COMMANDS = {
  waveform: operationCommand("waveform", SERIES_FORMATS, WaveformQuery),
  spectrum: operationCommand("spectrum", SERIES_FORMATS, SpectrumQuery),
  strain: operationCommand("strains", SERIES_FORMATS, StrainQuery),
  snr: operationCommand("snr", ["json"], Type.Object({})),
  grid: jobCommand("grid"),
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
  const { schema, query, formats, run } = COMMANDS[name];
  const options = Type.Omit(query, ["format"]) as TObject;
  const flags = { properties: { ...schema.properties, ...options.properties } };
  if (words.includes("--help") || words.includes("-h")) {
    return writeOutput("-", [usageOf(name, formats), describeFlags(flags).join("\n")]);
  }
  const { files, outputFile = "-", apply } = parseCommandLine(words, flags);
  const format = formatOf(outputFile, formats);
  if (outputFile !== "-") checkWritable(outputFile);
  const fields = Object.entries(apply(await readRequest(files)));
  const [outputFields, request] = [true, false].map((isOption) =>
    Object.fromEntries(fields.filter(([field]) => Object.hasOwn(options.properties, field) === isOption)),
  );
  const output = checkOutput({ ...(parser(options)(outputFields) as Partial<Output>), format });

  const config = readConfig(process.env);
  const context = { limits: limitsOf(config), catalogue: loadCatalogue(config.NOISE_DIR, { warn: console.error }) };
  const threads = Math.max(1, config.WORKER_THREADS);
  const { warnings, pieces } = await run(parser(schema, "REQUEST")(request), output, context, threads);
  for (const { code, message } of warnings) console.error(`Warning, ${code}: ${message}`);
  await writeOutput(outputFile, pieces);
}
