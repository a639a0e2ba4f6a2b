import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test } from "vitest";
import { GridRequest } from "../../openapi/schemas/grids.js";
import { directly, GRIDS } from "../support/grids.js";
import { HAS_REDIS, useProcesses } from "../support/processes.js";
import {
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

async function releasedStore(backend) {
  if (backend === "embedded") return { DATA_DIR: releasedDataDir(folder()) };
  const dir = folder();
  writeFileSync(join(dir, "dump.rdb"), releasedFile("dump.rdb"));
  return { REDIS_URL: (await redis({ dir, options: ["--appendonly", "no"] })).url };
}

describe.for(["embedded", "redis"])("the %s store that version 0.1 wrote", (backend) => {
  test.skipIf(backend === "redis" && !HAS_REDIS)("opens whole, and its keys give the same jobs", PATIENT, async () => {
    const { finished, half } = releasedJobs(backend);
    // This limit would skip every cell, and must not reach a job that was taken without it.
    const api = await serve({ ...(await releasedStore(backend)), ...KEEP_JOBS, MAX_CELL_SAMPLES: "100" });
    await expectReleasedResult(api, backend);

    expect(await expectStatus(api, half.job.id, "completed")).toMatchObject({ created_at: half.job.created_at });
    const [resumed, then, now] = [
      await api.json(`${GRIDS}/${half.job.id}/result`),
      half.result,
      directly(half.request),
    ].map(({ panels }) => panels[0].mismatch.flat());
    expect(resumed).toHaveLength(half.job.progress.total);
    resumed.forEach((value, cell) => expect(value).toBeOneOf([then[cell], now[cell]]));
    expect(resumed.filter((value, cell) => value === then[cell]).length).toBeGreaterThanOrEqual(half.job.progress.done);

    expect(DEFAULTS).toMatchObject({ against: "numerical", inclination: 0 });
    for (const [key, { request, job }] of Object.entries({ finished, half })) {
      for (const body of [request, { ...DEFAULTS, ...request }]) expect(await submit(api, body, key)).toBe(job.id);
      const other = await api.json(GRIDS, {
        body: { ...request, inclination: 1 },
        headers: { "idempotency-key": key },
      });
      expect(other.code).toBe("idempotency_conflict");
    }
    expect((await api.json(GRIDS)).jobs.map(({ id }) => id)).toEqual([half.job.id, finished.job.id]);
  });
});
