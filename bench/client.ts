// What a Python user waits for, with each version as it is installed: this one by pip, and the baseline with npm's command.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { BASELINE_CHECKOUT, baselineCommand, hasBaselineCheckout } from "./checkout.js";
import { median, report } from "./measure.js";
import { wheelInstall } from "./wheel.js";

type Figure = "waveform" | "grid" | "resummed" | "banded" | "relativistic" | "megabytes";
type Run = Partial<Record<Figure, number | null>>;

/** Each run starts an interpreter and a service, and gives a first waveform before it does its task. */
const TASKS = ["waveform", "bilby", "grid", "bilby", "bilby"];
const ROWS: [Figure, string, number][] = [
  ["waveform", "from import to the first waveform", 1.7],
  ["grid", "a first grid of 12 cells", 10],
  ["resummed", "a bilby call of 16,385 bins, for a resummed train", 2.5],
  ["banded", "the same with a band of 1500 to 2200 Hz in waveform_arguments", 2.5],
  ["relativistic", "a bilby call for one relativistic passage, with no band", 1.8],
];
const MOST_IDLE_MEGABYTES = 130;

function run(task: string, settings: object): Run {
  const env = { PATH: process.env.PATH, PYTHONWARNINGS: "ignore", ...settings };
  return JSON.parse(execFileSync(join(wheelInstall(), "python"), ["bench/client.py", task], { env, encoding: "utf8" }));
}

const typical = (runs: Run[], figure: Figure): number => median(runs.flatMap((figures) => figures[figure] ?? []));
const milliseconds = (seconds: number): string => `${Number((seconds * 1e3).toPrecision(3))} ms`;

export function pythonClient(): void {
  if (!hasBaselineCheckout("Python client") || !BASELINE_CHECKOUT) return;
  const baseline = {
    PYTHONPATH: join(BASELINE_CHECKOUT, "openapi/clients/python"),
    FMODE_FLYBY_COMMAND: `"${process.execPath}" "${baselineCommand()}"`,
  };
  const [ours, theirs]: Run[][] = [[], []];
  for (const task of TASKS) {
    ours.push(run(task, {}));
    theirs.push(run(task, baseline));
  }
  for (const [figure, name, min] of ROWS) {
    const [now, before] = [typical(ours, figure), typical(theirs, figure)];
    const figures = `${milliseconds(now)} against the baseline checkout's ${milliseconds(before)}`;
    report(`Python client, ${name}`, figures, before / now, { min });
  }
  const [now, before] = [typical(ours, "megabytes"), typical(theirs, "megabytes")];
  if (now === undefined) return;
  const figures = `${now.toFixed(0)} MB after one waveform, of ${MOST_IDLE_MEGABYTES} allowed; the baseline has ${before.toFixed(0)} MB`;
  report("Python client, the private service's memory", figures, now / MOST_IDLE_MEGABYTES, { max: 1 });
}
