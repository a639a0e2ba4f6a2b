// What the tests of the queue's faults share. Each step asks again until it succeeds, as a client does.
import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { brotliDecompressSync } from "node:zlib";
import { expect } from "vitest";
import { CEILINGS } from "../../src/common/limits.js";
import { chunkCount } from "../../src/grids/chunks.js";
import { resolveGrid } from "../../src/grids/grid.js";
import { BUILT_IN_CURVES } from "../../src/noise/catalogue.js";
import { PAPER } from "./app.js";
import { directly, GRIDS, square } from "./grids.js";
import { eventually } from "./processes.js";

/** On a busy machine jobs take many times as long as they would. */
export const PATIENT = { timeout: 600_000 };
const WORK_MS = 250_000;
/** From the end of a fault's cause until the service takes jobs again. */
const RESUME_MS = 30_000;

/** The smallest with enough chunks for a fault to find it under way. */
export const LONG_GRID = Array.from({ length: 50 }, (_, step) => square(10 * (step + 1))).find(
  (request) => chunkCount(resolveGrid(request, BUILT_IN_CURVES, CEILINGS), CEILINGS) >= 8,
);

export const expectReady = (api) =>
  eventually(async () => expect((await api.call("/readyz")).status, api.output).toBe(200), RESUME_MS);

/** Gives the job's id. */
export async function submit(api, body, key = randomUUID()) {
  const answer = await eventually(async () => {
    const tried = await api.call(GRIDS, { body, headers: { "idempotency-key": key } });
    expect(tried.status, api.output).not.toBe(503);
    return tried;
  }, WORK_MS);
  expect(answer.status).toBe(202);
  return (await answer.json()).id;
}

/** Gives the job once it has ended. */
export async function expectStatus(api, id, status) {
  const job = await eventually(async () => {
    const now = await api.json(`${GRIDS}/${id}?wait=5`);
    expect(now.status).toBeOneOf(["completed", "failed", "cancelled", 404]);
    return now;
  }, WORK_MS);
  expect(job.status, api.output).toBe(status);
  return job;
}

export async function startGrid(api) {
  const id = await submit(api, LONG_GRID);
  const job = await eventually(async () => {
    const now = await api.json(`${GRIDS}/${id}`);
    expect(now.progress.done).toBeGreaterThan(0);
    return now;
  }, WORK_MS);
  expect(job.status).toBe("running");
  return id;
}

let undisturbed;

/** The job ends with the numbers of an undisturbed run. */
export async function expectFinished(api, id, body = LONG_GRID) {
  await expectReady(api);
  await expectStatus(api, id, "completed");
  const result = await api.json(`${GRIDS}/${id}/result`);
  expect(result).toEqual(body === LONG_GRID ? (undisturbed ??= directly(body)) : directly(body));
}

export const expectWorking = async (api) => expectFinished(api, await submit(api, square(3)), square(3));

/** The service is not ready, takes no job, tells the caller and its log why, and still gives waveforms. */
export async function expectRefusal(api, cause) {
  const problem = { status: 503, code: "queue_unavailable", detail: expect.stringContaining(cause) };
  await eventually(async () => expect(await api.json("/readyz")).toMatchObject(problem));
  await eventually(async () => expect(await api.json(GRIDS, { body: square(2) })).toMatchObject(problem));
  await eventually(() => expect(logOf(api, cause).map(({ level }) => level)).toContain(50));
  expect((await api.call("/v1/passages", { body: PAPER })).status).toBe(200);
}

/** The lines of a process's log whose message holds `text`. */
export const logOf = ({ output }, text) =>
  output
    .split("\n")
    .slice(0, -1)
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line))
    .filter(({ msg }) => msg?.includes(text));

/** What a release wrote. make.js beside these files says how. */
export const releasedFile = (name, release = "0.1") =>
  brotliDecompressSync(readFileSync(`test/fixtures/stores-${release}/${name}.br`));
export const releasedJobs = (backend, release) => JSON.parse(releasedFile("jobs.json", release))[backend];
/** Without it those jobs would have expired. */
export const KEEP_JOBS = { JOB_RETENTION_SECONDS: "1000000000" };

export function releasedDataDir(folder, release) {
  execFileSync("tar", ["-x", "--no-same-owner", "-C", folder], { input: releasedFile("data-dir.tar", release) });
  return folder;
}

/** The finished job of a release gives every number that it gave then. */
export async function expectReleasedResult(api, backend = "embedded", release = "0.1") {
  const { job, result } = releasedJobs(backend, release).finished;
  await expectStatus(api, job.id, "completed");
  const { panels, eccentricity, semi_latus_rectum, skipped } = result;
  expect(await api.json(`${GRIDS}/${job.id}/result`)).toMatchObject({
    panels,
    eccentricity,
    semi_latus_rectum,
    skipped,
  });
}
