import { Redis } from "ioredis";
import { afterEach, describe, expect, test } from "vitest";
import { PAPER } from "../support/app.js";
import { directly, GRIDS, square } from "../support/grids.js";
import { HAS_REDIS, useProcesses } from "../support/processes.js";

describe.skipIf(!HAS_REDIS)("several processes on one Redis", () => {
  const { redis, serve, worker } = useProcesses(afterEach);

  test("two APIs and two workers share a job, whose curve is stored once", async () => {
    const env = { REDIS_URL: (await redis()).url };
    const [first, second] = await Promise.all([1, 2].map(() => serve({ ...env, WORKER_THREADS: "0" })));
    const frequency = Array.from({ length: 20_000 }, (_, j) => 10 + j / 3);
    const body = square(100, { noise_curves: [{ frequency, asd: frequency.map((f) => 1e-26 * f) }] });
    const headers = { "idempotency-key": "shared" };
    const [{ id }, twin] = await Promise.all([first, second].map((api) => api.json(GRIDS, { body, headers })));
    expect([twin.id, (await second.json(`${GRIDS}/${id}`)).status]).toEqual([id, "queued"]);

    const client = new Redis(env.REDIS_URL);
    const sizes = await Promise.all((await client.keys("*")).map((key) => client.memory("USAGE", key, "SAMPLES", 0)));
    client.disconnect();
    expect([sizes.length > 20, sizes.filter((bytes) => bytes > 100_000).length]).toEqual([true, 1]);

    const workers = await Promise.all([worker(env), worker(env)]);
    expect((await second.json(`${GRIDS}/${id}?wait=50`)).status).toBe("completed");
    expect(await first.json(`${GRIDS}/${id}/result`)).toEqual(directly(body));
    const metrics = await Promise.all(workers.map(async ({ call }) => (await call("/metrics")).text()));
    const shares = metrics.map((text) => Number(/^fmode_grid_cells_total (\d+)/m.exec(text)[1]));
    expect([Math.min(...shares) > 0, shares[0] + shares[1]]).toEqual([true, 10_000]);
  });

  test("two APIs share a rate limit", async () => {
    const env = { REDIS_URL: (await redis()).url, RATE_LIMIT: "3", WORKER_THREADS: "0" };
    const apis = await Promise.all([serve(env), serve(env)]);
    const statuses = [];
    for (const turn of [0, 1, 0, 1, 0]) statuses.push((await apis[turn].call("/v1/passages", { body: PAPER })).status);
    expect(statuses).toEqual([200, 200, 200, 429, 429]);
  });
});
