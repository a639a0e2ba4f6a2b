import { once } from "node:events";
import { readdirSync, statfsSync, statSync, writeFileSync } from "node:fs";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { Transform } from "node:stream";
import { Redis } from "ioredis";
import { afterEach, describe, expect, onTestFinished, test } from "vitest";
import { GRIDS, square } from "../support/grids.js";
import { eventually, HAS_REDIS, smallDisk, useProcesses } from "../support/processes.js";
import {
  expectReady,
  expectRefusal,
  expectReleasedResult,
  expectStatus,
  KEEP_JOBS,
  PATIENT,
  releasedDataDir,
  releasedJobs,
  submit,
} from "../support/queue.js";

const { redis, serve, folder } = useProcesses(afterEach);
const NEEDS_ROOT = "Mounting a small filesystem needs root.";

/** Every cell is unstable, so it takes no time, but it takes the room of any other. */
const cheap = (count) => square(count, { semi_latus_rectum: { start: 3, stop: 5, count } });
const remove = async (api, path) => (await api.call(`${GRIDS}/${path}`, { method: "DELETE" })).status;
const bytesIn = (top) =>
  readdirSync(top, { recursive: true }).reduce((sum, name) => sum + statSync(join(top, name)).size, 0);

const SMALL_STORES = {
  "Redis of 40 MB": async (skip) =>
    HAS_REDIS ? { REDIS_URL: (await redis({ options: ["--maxmemory", "40mb"] })).url } : skip(),
  "disk of 120 MB": async (skip) => ({ DATA_DIR: (smallDisk(folder(), 120) ?? skip(NEEDS_ROOT)).folder }),
};

test.for(Object.keys(SMALL_STORES))(
  "of eight jobs too large together for a %s, each is refused at once or finishes",
  PATIENT,
  async (name, { skip }) => {
    const store = await SMALL_STORES[name](skip);
    const idle = await serve({ ...store, WORKER_THREADS: "0" });
    await remove(idle, `${await submit(idle, square(2))}/result`);
    const answers = [];
    for (let turn = 0; turn < 8; turn++) answers.push(await idle.json(GRIDS, { body: cheap(500) }));
    const taken = answers.filter(({ id }) => id).map(({ id }) => id);
    expect(taken.length).toBeOneOf([2, 3, 4, 5]);
    const refusal = { status: 422, code: "store_full", detail: expect.stringMatching(/needs 9\.\d+ MB.*DELETE/) };
    expect(answers.slice(taken.length)).toMatchObject(Array(8 - taken.length).fill(refusal));
    // A cancel gives back the room that was promised.
    expect(await remove(idle, taken.pop())).toBe(200);
    taken.push(await submit(idle, cheap(500)));
    await idle.stop();

    const api = await serve({ ...store, WORKER_THREADS: "1" });
    for (const id of taken) await expectStatus(api, id, "completed");
    expect(api.output).not.toContain("is full");
    expect(await api.json(GRIDS, { body: cheap(800) })).toMatchObject({ code: "store_full" });
    for (const id of taken) expect(await remove(api, `${id}/result`)).toBe(204);
    await expectStatus(api, await submit(api, cheap(800)), "completed");
  },
);

describe.skipIf(!HAS_REDIS)("Redis", PATIENT, () => {
  test("that takes no write at all can still be emptied, with no worker", async () => {
    const { url } = await redis();
    const client = new Redis(url);
    onTestFinished(() => client.disconnect());
    const busy = await serve({ REDIS_URL: url, WORKER_THREADS: "1" });
    const finished = await submit(busy, cheap(500));
    await expectStatus(busy, finished, "completed");
    await busy.stop();
    const api = await serve({ REDIS_URL: url, WORKER_THREADS: "0" });
    const waiting = await submit(api, square(100));
    await client.config("SET", "maxmemory", 1);
    await expectRefusal(api, "Redis is full");
    await eventually(async () => expect(await remove(api, waiting)).toBe(200));
    await eventually(async () => expect(await remove(api, `${finished}/result`)).toBe(204));
    expect((await client.keys("*")).filter((key) => /[\da-f]{8}/.test(key))).toEqual([]);
  });

  test("behind a link of 100 Mbit/s gives a million cells while the service stays ready", async () => {
    const server = await redis();
    const direct = await serve({ REDIS_URL: server.url, WORKER_THREADS: "1" });
    const id = await submit(direct, cheap(1000));
    await expectStatus(direct, id, "completed");
    await direct.stop();

    const slowed = () =>
      new Transform({ transform: (bytes, _, pass) => void setTimeout(pass, bytes.length / 12_500, null, bytes) });
    const link = createServer((client) => {
      const upstream = connect(server.port, "127.0.0.1").on("error", () => undefined);
      client
        .on("error", () => undefined)
        .pipe(upstream)
        .pipe(slowed())
        .pipe(client);
    });
    await once(link.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void link.close());
    const api = await serve({ REDIS_URL: `redis://127.0.0.1:${link.address().port}`, WORKER_THREADS: "0" });
    await expectReady(api);

    let lines;
    const fetched = api.call(`${GRIDS}/${id}/result?format=csv`).then(async ({ body }) => {
      let count = 0;
      for await (const bytes of body) count += Buffer.from(bytes).toString().split("\n").length - 1;
      lines = count;
    });
    const statuses = new Set();
    while (lines === undefined) statuses.add((await Promise.race([api.call("/readyz"), fetched]))?.status ?? 200);
    expect([lines, [...statuses]]).toEqual([1_000_001, [200]]);
  });
});

describe("a DATA_DIR", PATIENT, () => {
  test("grows by 24 bytes a cell, and PostgreSQL's second file of log", async () => {
    const DATA_DIR = releasedDataDir(folder());
    const api = await serve({ DATA_DIR, JOB_RETENTION_SECONDS: "1000", WORKER_THREADS: "1" });
    const before = bytesIn(DATA_DIR);
    await expectStatus(api, await submit(api, cheap(1000)), "completed");
    expect(bytesIn(DATA_DIR) - before).toBeLessThan(24e6 + 2 ** 24 + 4e6);
  });

  test("on a full disk gives its results, is swept, and refuses only submissions", async ({ skip }) => {
    const disk = smallDisk(folder(), 110) ?? skip(NEEDS_ROOT);
    releasedDataDir(disk.folder, "0.2");
    const { bavail, bsize } = statfsSync(disk.folder);
    writeFileSync(join(disk.folder, "filler"), Buffer.alloc(bavail * bsize - 5 * 2 ** 20));
    const settings = { DATA_DIR: disk.folder, WORKER_THREADS: "0" };
    const keeping = await serve({ ...settings, ...KEEP_JOBS });
    await expectReleasedResult(keeping, "embedded", "0.2");
    await expectRefusal(keeping, "is full");
    const { half, halfRelativistic } = releasedJobs("embedded", "0.2");
    for (const { job } of [half, halfRelativistic]) expect(await remove(keeping, job.id)).toBe(200);
    await keeping.stop();

    const sweeping = await serve({ ...settings, JOB_RETENTION_SECONDS: "1" });
    await eventually(async () => expect(await sweeping.json(GRIDS)).toEqual({ jobs: [] }));
  });
});
