#!/usr/bin/env node
// The command fmode-flyby. Each command loads only the code that it needs.
import { InputError } from "../common/input-error.js";
import { VERSION } from "../common/version.js";
import { relaunchUnderMemoryCap } from "../service/memory-cap.js";
import { asShortage } from "../service/shortage.js";
import { writeOutput } from "./output.js";

const USAGE = `Usage: fmode-flyby COMMAND

With no server:
  waveform | spectrum | strain | snr | grid | survey  [REQUEST] [-o FILE] [--FIELD VALUE ...]
      REQUEST is a JSON file, or - for standard input. Flags give or override its fields.
      The ending of FILE picks the format. COMMAND --help lists the fields and the endings.

The service, whose settings come from the environment (see docs/operations.md):
  serve [--child]   the API and, unless WORKER_THREADS is 0, a worker. With --child it is for another
                    program: it prints {"url": …}, logs to standard error, and ends when standard input does
  worker            a worker alone, on the Redis of REDIS_URL

  --version | --help`;

async function run(words: string[]): Promise<void> {
  const [command, ...rest] = words;
  const line = words.join(" ");
  if (line === "--version") return writeOutput("-", [VERSION]);
  if (line === "--help" || line === "-h") return writeOutput("-", [USAGE]);
  if (await relaunchUnderMemoryCap()) return;
  if (line === "serve") return (await import("./serve.js")).serve();
  if (line === "serve --child") return (await import("./serve.js")).serveAsChild();
  if (line === "worker") return (await import("./serve.js")).work();
  const { isFileCommand, writeAnswer } = await import("./write-answer.js");
  if (isFileCommand(command)) return writeAnswer(command, rest);
  console.log(USAGE);
  process.exitCode = 2;
}

await run(process.argv.slice(2)).catch((error: Error) => {
  const shortage = asShortage(error);
  const message = shortage ? `${shortage.message} The cause: ${error.message}` : error.message;
  console.error(error instanceof InputError ? `${error.code} at ${error.field}: ${message}` : message);
  process.exit(error instanceof InputError ? 2 : 1);
});
