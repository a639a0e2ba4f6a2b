// How long a user waits for a first waveform, beside the checkout in BASELINE_CHECKOUT. Both are already built.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { BASELINE_CHECKOUT, baselineCommand, hasBaselineCheckout } from "./checkout.js";
import { median, PAPER, report } from "./measure.js";
import { call, freePort } from "./processes.js";
import { wheelInstall } from "./wheel.js";

const ROUNDS = 5;
const POLL_MS = 10;
const GIVE_UP_MS = 120_000;

async function secondsToFirstWaveform(cwd: string): Promise<number> {
  const port = await freePort();
  const folder = mkdtempSync(join(tmpdir(), "fmode-flyby-bench-"));
  const env = { PATH: process.env.PATH, HOME: process.env.HOME, PORT: `${port}`, DATA_DIR: join(folder, "data") };
  const start = performance.now();
  // In a process group of its own, so that npm and the service end together.
  const npm = spawn("npm", ["start"], { cwd, env, stdio: "ignore", detached: true });
  const closed = once(npm, "close");
  try {
    while (npm.exitCode === null && performance.now() - start < GIVE_UP_MS) {
      const answer = await call(port, "/v1/waveforms", PAPER).catch(() => setTimeout(POLL_MS));
      if (await answer?.arrayBuffer()) return (performance.now() - start) / 1000;
    }
    throw new Error(`npm start gave no waveform in ${cwd}.`);
  } finally {
    if (npm.pid && npm.exitCode === null) process.kill(-npm.pid, "SIGKILL");
    await closed;
    rmSync(folder, { recursive: true, maxRetries: 5 });
  }
}

export async function startToFirstWaveform(): Promise<void> {
  if (!hasBaselineCheckout("Start") || !BASELINE_CHECKOUT) return;
  const rounds: number[][] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    for (const [side, cwd] of [".", BASELINE_CHECKOUT].entries()) rounds[side].push(await secondsToFirstWaveform(cwd));
  }
  const [ours, theirs] = rounds.map(median);
  const figures = `${ours.toFixed(2)} s against the baseline checkout's ${theirs.toFixed(2)} s`;
  report("npm start to the first waveform, in JSON", figures, theirs / ours);
}

/** The command's waveform in a file: from pip's install and from npm's, against the baseline's from npm. */
export function commandWaveform(): void {
  if (!hasBaselineCheckout("The command")) return;
  const folder = mkdtempSync(join(tmpdir(), "fmode-flyby-bench-"));
  const secondsOf = ([program, ...args]: string[]): number => {
    const start = performance.now();
    const words = [...args, "waveform", "-", "-o", join(folder, "waveform.npy")];
    execFileSync(program, words, { input: JSON.stringify(PAPER), stdio: "pipe" });
    return (performance.now() - start) / 1000;
  };
  const commands = [
    [process.execPath, baselineCommand()],
    [join(wheelInstall(), "fmode-flyby")],
    [process.execPath, "dist/bundle/main.js"],
  ];
  const rounds = Array.from({ length: 2 * ROUNDS + 1 }, () => commands.map(secondsOf));
  rmSync(folder, { recursive: true });
  const [theirs, fromPip, fromNpm] = commands.map((_, side) => median(rounds.map((round) => round[side])));
  for (const [installer, ours] of Object.entries({ pip: fromPip, npm: fromNpm })) {
    const figures = `${ours.toFixed(3)} s against the baseline checkout's ${theirs.toFixed(3)} s`;
    report(`The command's waveform to npy, installed by ${installer}`, figures, theirs / ours, { min: 3 });
  }
}
