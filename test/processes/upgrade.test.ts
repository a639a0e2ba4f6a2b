import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test } from "vitest";
import { GridRequest } from "../../openapi/schemas/grids.js";
import { directly, GRIDS, square } from "../support/grids.js";
import { HAS_REDIS, useProcesses } from "../support/processes.js";
import {
  expectReady,
  expectReleasedResult,
  expectStatus,
  KEEP_JOBS,
  PATIENT,
  releasedDataDir,
  releasedFile,
  releasedJobs,
  submit,
} from "../support/queue.js";

const { redis, serve, folder } = useProcesses(afterEach);

const DEFAULTS = Object.fromEntries(
  Object.entries(GridRequest.properties).map(([name, field]) => [name, field.default]),
);

async function releasedStore(backend, release) {
  if (backend === "embedded") return { ...KEEP_JOBS, DATA_DIR: releasedDataDir(folder(), release) };
  const dir = folder();
  writeFileSync(join(dir, "dump.rdb"), releasedFile("dump.rdb", release));
  return { ...KEEP_JOBS, REDIS_URL: (await redis({ dir, options: ["--appendonly", "no"] })).url };
}

/** The job keeps each cell that it had, and gains the rest from this release. Gives its warnings' codes. */
async function expectResumed(api, { job, request, result }) {
  expect(await expectStatus(api, job.id, "completed")).toMatchObject({ created_at: job.created_at });
  const resumed = await api.json(`${GRIDS}/${job.id}/result`);
  const [cells, then, now] = [resumed, result, directly(request)].map(({ panels }) => panels[0].mismatch.flat());
  expect(cells).toHaveLength(job.progress.total);
  cells.forEach((value, cell) => expect(value).toBeOneOf([then[cell], now[cell]]));
  expect(cells.filter((value, cell) => value === then[cell]).length).toBeGreaterThanOrEqual(job.progress.done);
  return resumed.warnings.map(({ code }) => code);
}

describe.for([
  ["embedded", "0.1"],
  ["redis", "0.1"],
  ["embedded", "0.2"],
  ["redis", "0.2"],
])("the %s store that version %s wrote", PATIENT, ([backend, release]) => {
  const check = test.skipIf(backend === "redis" && !HAS_REDIS);
  const jobs = releasedJobs(backend, release);

  check("opens whole, and its keys give the same jobs", async () => {
    // This limit would skip every cell, and must not reach a job that was taken without it.
    const api = await serve({ ...(await releasedStore(backend, release)), MAX_CELL_SAMPLES: "100" });
    await expectReleasedResult(api, backend, release);
    expect(await expectResumed(api, jobs.half)).not.toContain("mixed_model_versions");
    if (release === "0.2") {
      expect(await api.json(`${GRIDS}/${jobs.finished.job.id}/result`)).toEqual(jobs.finished.result);
      expect(await expectResumed(api, jobs.halfRelativistic)).toContain("mixed_model_versions");
      const csv = await api.call(`${GRIDS}/${jobs.halfRelativistic.job.id}/result?format=csv`);
      expect(csv.headers.get("x-warnings")).toContain("mixed_model_versions");
    }

    expect(DEFAULTS).toMatchObject({ against: "numerical", inclination: 0 });
    for (const [key, { request, job }] of Object.entries(jobs)) {
      const spelledOut = { ...DEFAULTS, ...request, companion: { ...request.companion, spin: 0 } };
      for (const body of [request, spelledOut]) expect(await submit(api, body, key)).toBe(job.id);
      const other = await api.json(GRIDS, {
        body: { ...request, inclination: 1 },
        headers: { "idempotency-key": key },
      });
      expect(other.code).toBe("idempotency_conflict");
    }
    const oldestFirst = [...Object.values(jobs).map(({ job }) => job.id), await submit(api, square(2))];
    expect((await api.json(GRIDS)).jobs.map(({ id }) => id)).toEqual(oldestFirst.reverse());
  });

  check("can be emptied with no worker", async () => {
    const api = await serve({ ...(await releasedStore(backend, release)), WORKER_THREADS: "0" });
    await expectReady(api);
    const half = `${GRIDS}/${jobs.half.job.id}`;
    const { progress } = await api.json(half);
    const cancelled = await api.json(half, { method: "DELETE" });
    expect([cancelled, await api.json(half)]).toMatchObject([{ status: "cancelled", progress }, cancelled]);
    for (const { job } of Object.values(jobs))
      expect((await api.call(`${GRIDS}/${job.id}/result`, { method: "DELETE" })).status).toBe(204);
    expect((await api.json(GRIDS)).jobs).toEqual([]);
    expect(await (await api.call("/metrics")).text()).toContain('fmode_queue_depth{state="waiting"} 0');
  });
});
