// Surveys: their speed beside a loop over `snr`, what sharing an evolution saves, and how good their estimate is.
import { SnrRequest } from "../openapi/schemas/detectors.js";
import type { SurveyRequest, SurveyResult } from "../openapi/schemas/surveys.js";
import { parser } from "../openapi/validation.js";
import { CEILINGS } from "../src/common/limits.js";
import { snr, survey } from "../src/index.js";
import { BUILT_IN_CURVES } from "../src/noise/catalogue.js";
import { expectedSeconds } from "../src/surveys/cost.js";
import { orderPoints } from "../src/surveys/order.js";
import { resolveSurvey } from "../src/surveys/survey.js";
import { cpuSecondsOf, inSeconds, inTurns, PAPER, report, wallSeconds } from "./measure.js";
import { resultOfJob, withProcesses } from "./processes.js";

const PATH = "/v1/surveys";
const SOURCE: SnrRequest = { ...PAPER, detectors: ["E1", "E2", "E3"] };
const POINTS = 10_000;

let nudge = 0;

/** No two of these surveys share a point, so nothing comes from a cache. */
const overOrbits = (count: number, fields: Partial<SnrRequest> = {}): SurveyRequest => {
  nudge += 1e-7;
  const values = Array.from({ length: count }, (_, j) => 9 + nudge + (3 * j) / count);
  return { source: { ...SOURCE, ...fields }, axes: [{ field: "semi_latus_rectum", values }] };
};

/** From the request to the parsed result. */
async function runJob(port: number, request: SurveyRequest): Promise<void> {
  const { columns } = await resultOfJob<SurveyResult>(port, PATH, request);
  if (columns.skipped.some(Boolean)) throw new Error("Some points were skipped.");
}

function runLoop({ axes = [] }: SurveyRequest): void {
  for (const semi_latus_rectum of axes[0].values ?? []) snr({ ...SOURCE, semi_latus_rectum });
}

/** A warm service with two threads, by the clock. */
export async function surveyJobs(): Promise<void> {
  const [loop, job, tenth] = await withProcesses(async ({ serve }) => {
    const port = await serve({ WORKER_THREADS: "2" });
    const runs = [
      () => runLoop(overOrbits(POINTS)),
      () => runJob(port, overOrbits(POINTS)),
      () => runJob(port, overOrbits(POINTS / 10)),
    ];
    return inTurns(runs, wallSeconds);
  });
  const against = (a: number, b: number): string => `${inSeconds(a)} against ${inSeconds(b)}`;
  report(`A survey of ${POINTS} points on two threads, to the library's loop`, against(job, loop), loop / job, {
    min: 1.6,
  });
  report("That survey, to one of a tenth of its points", against(job, tenth), job / tenth, { max: 12 });
}

/** In the library, in CPU time. */
export async function surveySharing(): Promise<void> {
  for (const model of ["resummed", "relativistic"] as const) {
    const source = { ...SOURCE, model, max_passages: 3, ra: 0, dec: 0.4, gps_time: 1.4e9 };
    const over = (field: string): SurveyRequest => ({
      source: { ...source, semi_latus_rectum: 10.5 + (nudge += 1e-7) },
      axes: [{ field, start: 0, stop: 1.5, count: 100 }],
    });
    const [sources, inclinations, places] = await inTurns(
      [() => overOrbits(100, { ...source, inclination: 0.75 }), () => over("inclination"), () => over("ra")],
      (request) => cpuSecondsOf(() => survey(request())),
    );
    for (const [name, seconds] of Object.entries({ inclinations, "places on the sky": places })) {
      const figures = `${inSeconds(seconds)} against ${inSeconds(sources)}`;
      report(`100 ${name} of one ${model} source, to 100 sources`, figures, seconds / sources, { max: 0.8 });
    }
  }
}

/** The time that a survey takes, over the estimate that splits it and holds it to the limit on work. */
export function surveyEstimates(): void {
  const skies = { field: "ra", start: 0, stop: 6, count: 2000 };
  const cases: Record<string, SurveyRequest> = {
    "resummed trains": overOrbits(1000),
    "relativistic passages": overOrbits(200, { model: "relativistic", max_passages: 1 }),
    "a map of the sky": {
      source: { ...SOURCE, dec: 0.4, gps_time: 1.4e9 },
      axes: [skies, { field: "inclination", start: 0, stop: 1.5, count: 50 }],
    },
  };
  for (const [name, request] of Object.entries(cases)) {
    const taken = cpuSecondsOf(() => survey(request));
    const { survey: spec, points } = resolveSurvey(request, parser(SnrRequest), BUILT_IN_CURVES, CEILINGS);
    const expected = expectedSeconds(spec, points, orderPoints(points), CEILINGS);
    const factor = Math.max(taken / expected, expected / taken);
    report(`A survey of ${name}, to its estimate`, `${inSeconds(taken)} against ${inSeconds(expected)}`, factor, {
      max: 2,
    });
  }
}
