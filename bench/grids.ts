import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { PAPER_GRID, type GridRequest, type GridResult } from "../openapi/schemas/grids.js";
import { CEILINGS } from "../src/common/limits.js";
import { expectedSeconds } from "../src/grids/cost.js";
import { cellCount, resolveGrid } from "../src/grids/grid.js";
import { mismatchGrid } from "../src/index.js";
import { BUILT_IN_CURVES } from "../src/noise/catalogue.js";
import { tabulate, type NoiseCurve } from "../src/noise/curve.js";
import { BASELINE_CHECKOUT, hasBaselineCheckout, NO_SLOWER } from "./checkout.js";
import { cpuSecondsOf, inTurns, micro, PAPER, report, runBaseline, wallSeconds } from "./measure.js";
import { hasRedis, resultOfJob, withProcesses } from "./processes.js";

const PATH = "/v1/mismatch-grids";
const POINTS = 150;

let nudge = 0;

/** No two grids share a cell, so no Hansen coefficient comes from the cache. */
const freshAxis = (count: number): GridRequest["semi_latus_rectum"] => ({
  start: 10 + (nudge += 1e-7),
  stop: 15 - nudge,
  count,
});

export const squareGrid = (count: number): GridRequest => ({
  stars: [PAPER.star],
  companion: PAPER.companion,
  eccentricity: { start: 0.85, stop: 0.95, count },
  semi_latus_rectum: freshAxis(count),
  noise_curves: [{ name: "aLIGO" }],
});

const paperGrid = (): GridRequest => ({
  ...PAPER_GRID,
  semi_latus_rectum: freshAxis(PAPER_GRID.semi_latus_rectum.count),
});

/** Seconds from the request to the parsed result. */
const timeGrid = (port: number, request: GridRequest): Promise<number> =>
  wallSeconds(async () => {
    const { skipped } = await resultOfJob<GridResult>(port, PATH, request);
    if (skipped.length > 0) throw new Error("Some cells were skipped.");
  });

const secondsPerCell = (...ports: number[]): Promise<number[]> =>
  inTurns(ports, async (port) => (await timeGrid(port, squareGrid(POINTS))) / POINTS ** 2);

const resolved = (request: GridRequest): ReturnType<typeof resolveGrid> =>
  resolveGrid(request, BUILT_IN_CURVES, CEILINGS);

/** In the library, in CPU time. */
export async function cellsAgainstCheckout(): Promise<void> {
  if (!hasBaselineCheckout("A grid's cell, to another checkout's")) return;
  const library = pathToFileURL(join(BASELINE_CHECKOUT as string, "dist/src/index.js"));
  const baseline = (await import(library.href)) as { mismatchGrid: typeof mismatchGrid };
  const eccentric = (): GridRequest => ({
    ...PAPER_GRID,
    eccentricity: { values: [0.999] },
    semi_latus_rectum: freshAxis(150),
  });
  for (const [name, request] of [
    ["A cell of the paper's grid", paperGrid],
    ["A cell at e = 0.999", eccentric],
  ] as const) {
    const cells = cellCount(resolved(request()));
    const [ours, theirs] = await inTurns(
      [mismatchGrid, baseline.mismatchGrid],
      (compute) => cpuSecondsOf(() => compute(request())) / cells,
    );
    report(`${name}, to the baseline checkout`, `${micro(ours)} against ${micro(theirs)}`, theirs / ours, NO_SLOWER);
  }
}

/** In the CPU time of the whole service, with its queue. */
export async function paperGridAgainstCheckout(): Promise<void> {
  if (!hasBaselineCheckout("The paper's grid from request to result, to another checkout's")) return;
  const [ours, theirs] = await withProcesses(async ({ serve, serveBaseline, cpuSeconds }) =>
    inTurns([await serve(), await serveBaseline()], async (port) => {
      const before = cpuSeconds(port);
      await timeGrid(port, paperGrid());
      return cpuSeconds(port) - before;
    }),
  );
  const figures = `${ours.toPrecision(3)} s of CPU against ${theirs.toPrecision(3)} s`;
  report("The paper's grid from request to result, to the baseline checkout", figures, theirs / ours, NO_SLOWER);
}

/** The time that a grid takes, over the estimate that splits it and holds it to the limit on work. */
export async function gridEstimates(): Promise<void> {
  const long = (sample_rate: number, count: number): Partial<GridRequest> => ({
    eccentricity: { values: [0.999] },
    semi_latus_rectum: { start: 12, stop: 15, count },
    sample_rate,
  });
  const curves = ["aLIGO", "ET-D", "ET-D-HF", "aLIGO"].map((name) => ({ name }));
  const cases: Record<string, Partial<GridRequest>> = {
    "short cells": {},
    "cells of 15,000 samples": long(2 ** 14, 200),
    "cells of 120,000 samples, four curves": { ...long(2 ** 17, 20), noise_curves: curves },
    "cells of a million samples": long(2 ** 20, 6),
    "long cells checked for convergence": { ...long(2 ** 14, 6), companion: { mass: 30 } },
    "short relativistic cells": { ...squareGrid(15), against: "relativistic", inclination: 1 },
    "long relativistic cells": { ...long(2 ** 20, 6), against: "relativistic", inclination: 1 },
  };
  for (const [name, fields] of Object.entries(cases)) {
    const request = { ...squareGrid(40), ...fields };
    const [taken] = await inTurns([request], () => cpuSecondsOf(() => mismatchGrid(request)));
    const expected = expectedSeconds(resolved(request), CEILINGS);
    const figures = `${taken.toPrecision(3)} s taken, ${expected.toPrecision(3)} s expected`;
    report(`The estimate for ${name}`, figures, Math.max(taken / expected, expected / taken), { max: 2 });
  }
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
    const target = name === "all cores" ? { min: 60_000 } : undefined;
    report(`Grid cell on ${name}, to the paper's method`, against(paper), paper / ours, target);
    if (target) report("  the stretch target", against(paper), paper / ours, { min: 100_000 });
    report("  to that method with a short FFT", against(short), short / ours);
  }
}

export async function moreWorkers(): Promise<void> {
  if (!hasRedis("Two workers")) return;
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
