import { spawnSync } from "node:child_process";
import type { GridJob, GridResult } from "../openapi/schemas/grids.js";
import { BUILT_IN_CURVES } from "../src/noise/catalogue.js";
import { tabulate, type NoiseCurve } from "../src/noise/curve.js";
import { median, micro, PAPER, report, runBaseline } from "./measure.js";
import { call, withProcesses } from "./processes.js";

const PATH = "/v1/mismatch-grids";
const POINTS = 150;
const ROUNDS = 3;

let nudge = 0;

/** No two grids share a cell, so no Hansen coefficient comes from the cache. */
export const squareGrid = (count: number): object => ({
  stars: [PAPER.star],
  companion: PAPER.companion,
  eccentricity: { start: 0.85, stop: 0.95, count },
  semi_latus_rectum: { start: 10 + (nudge += 1e-7), stop: 15 - nudge, count },
  noise_curves: [{ name: "aLIGO" }],
});

/** From the request to the parsed result. */
async function timeGrid(port: number): Promise<number> {
  const start = performance.now();
  const { id } = (await (await call(port, PATH, squareGrid(POINTS))).json()) as GridJob;
  await call(port, `${PATH}/${id}?wait=300`);
  const { skipped } = (await (await call(port, `${PATH}/${id}/result`)).json()) as GridResult;
  if (skipped.length > 0) throw new Error("Some cells were skipped.");
  return (performance.now() - start) / 1000;
}

/** For each service, the median of rounds in which they take turns, after one that starts their threads. */
async function secondsPerCell(...ports: number[]): Promise<number[]> {
  const times = ports.map((): number[] => []);
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [index, port] of ports.entries()) times[index].push(await timeGrid(port));
  }
  return times.map((rounds) => median(rounds.slice(1)) / POINTS ** 2);
}

export async function gridCell(): Promise<void> {
  const curve = JSON.stringify(tabulate(BUILT_IN_CURVES.get("aLIGO") as NoiseCurve));
  const { paper, short } = runBaseline<{ paper: number; short: number }>("cell.py", curve);
  for (const [name, settings] of Object.entries<Record<string, string>>({
    "all cores": {},
    "one thread": { WORKER_THREADS: "1" },
  })) {
    const [ours] = await withProcesses(async ({ serve }) => secondsPerCell(await serve(settings)));
    const against = (seconds: number): string => `${micro(ours)} against ${seconds.toPrecision(3)} s`;
    report(`Grid cell on ${name}, to the paper's method`, against(paper), paper / ours, { min: 10_000 });
    if (name === "all cores") report("  the stretch target", against(paper), paper / ours, { min: 30_000 });
    report("  to that method with a short FFT", against(short), short / ours);
  }
}

export async function moreWorkers(): Promise<void> {
  if (spawnSync("redis-server", ["--version"]).status !== 0)
    return console.log("Two workers: not run, for want of redis-server.");
  await withProcesses(async ({ serve, worker, redis }) => {
    const ports: number[] = [];
    for (const count of [1, 2]) {
      const REDIS_URL = await redis();
      ports.push(await serve({ REDIS_URL, WORKER_THREADS: "0" }));
      for (let started = 0; started < count; started++) await worker({ REDIS_URL, WORKER_THREADS: "1" });
    }
    const times = await secondsPerCell(...ports);
    report(
      "Two single-thread workers, to one",
      `${micro(times[1])} a cell against ${micro(times[0])}`,
      times[0] / times[1],
      { min: 1.7 },
    );
  });
}
