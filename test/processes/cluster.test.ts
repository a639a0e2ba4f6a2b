import { Redis } from "ioredis";
import { afterEach, describe, expect, test } from "vitest";
import { SURVEY_EXAMPLE } from "../../openapi/schemas/surveys.js";
import { PAPER } from "../support/app.js";
import { GRIDS, square } from "../support/grids.js";
import { eventually, HAS_REDIS, useProcesses } from "../support/processes.js";
import { expectFinished, expectReady, expectStatus, PATIENT, submit } from "../support/queue.js";

describe.skipIf(!HAS_REDIS)("several processes on one Redis", PATIENT, () => {
  const { redis, serve, worker } = useProcesses(afterEach);

  test("two APIs and two workers share a job, whose curve is stored once", async () => {
    const env = { REDIS_URL: (await redis()).url };
    const [first, second] = await Promise.all([1, 2].map(() => serve({ ...env, WORKER_THREADS: "0" })));
    await Promise.all([first, second].map(expectReady));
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
    await expectFinished(second, id, body);
    const metrics = await Promise.all(workers.map(async ({ call }) => (await call("/metrics")).text()));
    const shares = metrics.map((text) => Number(/^fmode_grid_cells_total (\d+)/m.exec(text)[1]));
    expect([Math.min(...shares) > 0, shares[0] + shares[1]]).toEqual([true, 10_000]);
  });

  test("new jobs of both kinds stay out of the queues that workers of 0.2 take from and sweep", async () => {
    const REDIS_URL = (await redis()).url;
    const api = await serve({ REDIS_URL, WORKER_THREADS: "0" });
    await submit(api, square(2));
    expect((await api.call("/v1/surveys", { body: SURVEY_EXAMPLE })).status).toBe(202);
    const client = new Redis(REDIS_URL);
    expect(await client.keys("bull:grid*").finally(() => client.disconnect())).toEqual([]);
  });

  test("of 60 submissions at once to two APIs, 5 are taken when 5 is the limit", async () => {
    const env = { REDIS_URL: (await redis()).url, MAX_QUEUED_JOBS: "5", WORKER_THREADS: "0" };
    const apis = await Promise.all([serve(env), serve(env)]);
    await Promise.all(apis.map(expectReady));
    // A busy machine may answer 503, and a client then asks again.
    const send = (turn) =>
      eventually(async () => {
        const { status } = await apis[turn % 2].call(GRIDS, {
          body: square(2),
          headers: { "idempotency-key": `${turn}` },
        });
        expect(status).not.toBe(503);
        return status;
      });
    const statuses = await Promise.all(Array.from({ length: 60 }, (_, turn) => send(turn)));
    expect(statuses.sort()).toEqual([...Array(5).fill(202), ...Array(55).fill(429)]);
    expect((await apis[0].json(GRIDS)).jobs).toHaveLength(5);
  });

  test.each([
    ["lower", {}, { MAX_CELL_SAMPLES: "100" }],
    ["higher", { MAX_CELL_SAMPLES: "100" }, {}],
  ])("a worker with %s limits than the API keeps to the job's", async (_, ofApi, ofWorker) => {
    const env = { REDIS_URL: (await redis()).url };
    const [api] = await Promise.all([
      serve({ ...env, ...ofApi, WORKER_THREADS: "0" }),
      worker({ ...env, ...ofWorker }),
    ]);
    const id = await submit(api, square(4));
    await expectStatus(api, id, "completed");
    const { skipped } = await api.json(`${GRIDS}/${id}/result`);
    expect(skipped.map(({ code }) => code)).toEqual(Array(ofApi.MAX_CELL_SAMPLES ? 16 : 0).fill("cell_too_long"));
  });

  test("two APIs share a rate limit", async () => {
    const env = { REDIS_URL: (await redis()).url, RATE_LIMIT: "3", WORKER_THREADS: "0" };
    const apis = await Promise.all([serve(env), serve(env)]);
    const statuses = [];
    for (const turn of [0, 1, 0, 1, 0]) statuses.push((await apis[turn].call("/v1/passages", { body: PAPER })).status);
    expect(statuses).toEqual([200, 200, 200, 429, 429]);
  });
});
