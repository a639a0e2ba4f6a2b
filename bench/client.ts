// What a Python user waits for, with each version as it is installed: this one by pip, and the baseline with npm's command.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { BASELINE_CHECKOUT, baselineCommand, hasBaselineCheckout } from "./checkout.js";
import { median, report } from "./measure.js";
import { wheelInstall } from "./wheel.js";

interface Interpreter {
  /** Sends a line, if one is given, and returns the JSON of the next line that it prints. */
  next<Answer>(line?: object): Promise<Answer>;
  end(): Promise<unknown>;
}

const BAND = { minimum_frequency: 1500, maximum_frequency: 2200 };
const BILBY_ROWS: [name: string, waveformArguments: object, target: number][] = [
  ["a bilby call of 16,385 bins, for a resummed train", { max_passages: 100 }, 2.5],
  ["the same with a band of 1500 to 2200 Hz in waveform_arguments", { max_passages: 100, ...BAND }, 2.5],
  ["a bilby call for one relativistic passage, with no band", { model: "relativistic" }, 1.8],
];
/** The two versions take turns, since the machine's speed drifts. The first half of the rounds only warms them. */
const BILBY_ROUNDS = 24;
const MOST_IDLE_MEGABYTES = 130;

function start(task: string, settings: object): Interpreter {
  const env = { PATH: process.env.PATH, PYTHONWARNINGS: "ignore", ...settings };
  const command = join(wheelInstall(), "python");
  const python = spawn(command, ["bench/client.py", task], { env, stdio: ["pipe", "pipe", "inherit"] });
  const [lines, closed] = [createInterface(python.stdout)[Symbol.asyncIterator](), once(python, "close")];
  return {
    async next(line) {
      if (line) python.stdin.write(`${JSON.stringify(line)}\n`);
      return JSON.parse((await lines.next()).value);
    },
    end: () => (python.stdin.end(), closed),
  };
}

function reportSeconds(name: string, seconds: number[][], min: number): void {
  const [now, before] = seconds.map((side) => Number((median(side) * 1e3).toPrecision(3)));
  report(`Python client, ${name}`, `${now} ms against the baseline checkout's ${before} ms`, before / now, { min });
}

async function firstAnswers(versions: object[]): Promise<void> {
  const runs = versions.map((): Record<string, number | null>[] => []);
  for (const task of ["waveform", "waveform", "grid", "waveform", "waveform"]) {
    for (const [side, settings] of versions.entries()) {
      const python = start(task, settings);
      runs[side].push(await python.next());
      await python.end();
    }
  }
  const figure = (name: string): number[][] => runs.map((side) => side.flatMap((run) => run[name] ?? []));
  reportSeconds("from import to the first waveform", figure("waveform"), 1.7);
  reportSeconds("a first grid of 12 cells", figure("grid"), 10);
  const [now, before] = figure("megabytes").map(median);
  if (now === undefined) return;
  const figures = `${now.toFixed(0)} MB after one waveform, of ${MOST_IDLE_MEGABYTES} allowed; the baseline has ${before.toFixed(0)} MB`;
  report("Python client, the private service's memory", figures, now / MOST_IDLE_MEGABYTES, { max: 1 });
}

async function bilbyCalls(versions: object[]): Promise<void> {
  const pythons = versions.map((settings) => start("bilby", settings));
  for (const [name, waveformArguments, target] of BILBY_ROWS) {
    const seconds = versions.map((): number[] => []);
    for (let round = 0; round < BILBY_ROUNDS; round++) {
      for (const [side, python] of pythons.entries()) seconds[side].push(await python.next(waveformArguments));
    }
    reportSeconds(
      name,
      seconds.map((side) => side.slice(BILBY_ROUNDS / 2)),
      target,
    );
  }
  await Promise.all(pythons.map((python) => python.end()));
}

export async function pythonClient(): Promise<void> {
  if (!hasBaselineCheckout("Python client") || !BASELINE_CHECKOUT) return;
  const baseline = {
    PYTHONPATH: join(BASELINE_CHECKOUT, "openapi/clients/python"),
    FMODE_FLYBY_COMMAND: `"${process.execPath}" "${baselineCommand()}"`,
  };
  await firstAnswers([{}, baseline]);
  await bilbyCalls([{}, baseline]);
}
