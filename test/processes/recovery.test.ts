import { afterEach, describe, expect, test } from "vitest";
import { freePort } from "../../bench/processes.js";
import { PAPER } from "../support/app.js";
import { GRIDS, square } from "../support/grids.js";
import { eventually, HAS_REDIS, useProcesses } from "../support/processes.js";
import { expectFinished, expectReady, LONG_GRID as body, PATIENT, startGrid, submit } from "../support/queue.js";

const { redis, serve, worker, cli, folder } = useProcesses(afterEach);

test("SIGKILL and restart of the embedded service, with the clock set back an hour", PATIENT, async () => {
  const DATA_DIR = folder();
  const first = await serve({ DATA_DIR });
  const id = await startGrid(first);
  const justAccepted = await submit(first, square(3));
  await first.stop("SIGKILL");
  const earlierClock = "data:text/javascript,Date.now=((now)=>()=>now()-3600e3)(Date.now)";
  const second = await serve({ DATA_DIR, NODE_OPTIONS: `--import=${earlierClock}` });
  await expectFinished(second, id);
  await expectFinished(second, justAccepted, square(3));

  const intruder = cli("serve", { DATA_DIR, PORT: "0" });
  expect([await intruder.exited, intruder.output]).toEqual([1, expect.stringContaining("Another process")]);
  expect(await second.stop()).toBe(0);
  await expectFinished(await serve({ DATA_DIR }), id);
});

describe.skipIf(!HAS_REDIS)("on Redis", PATIENT, () => {
  test("SIGKILL of a worker", async () => {
    const REDIS_URL = (await redis()).url;
    const [api, doomed] = await Promise.all([serve({ REDIS_URL, WORKER_THREADS: "0" }), worker({ REDIS_URL })]);
    const id = await startGrid(api);
    await doomed.stop("SIGKILL");
    await worker({ REDIS_URL });
    await expectFinished(api, id);
  });

  test("SIGKILL of the API", async () => {
    const REDIS_URL = (await redis()).url;
    const doomed = await serve({ REDIS_URL });
    const id = await startGrid(doomed);
    await doomed.stop("SIGKILL");
    await expectFinished(await serve({ REDIS_URL }), id);
  });

  async function expectOutage(api) {
    const answers = await Promise.all([
      ...[[GRIDS, { body }], [GRIDS], [`${GRIDS}/${"0".repeat(32)}?wait=30`], ["/readyz"]].map(([path, init]) =>
        api.call(path, { ...init, signal: AbortSignal.timeout(2000) }),
      ),
      api.call("/v1/waveforms?format=binary", { body: PAPER }),
      api.call("/healthz"),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([503, 503, 503, 503, 200, 200]);
    expect([(await answers[0].json()).code, answers[0].headers.get("retry-after")]).toEqual(["queue_unavailable", "1"]);
  }

  test("SIGKILL and restart of Redis", async () => {
    const doomed = await redis();
    const api = await serve({ REDIS_URL: doomed.url, RATE_LIMIT: "1000000" });
    const id = await startGrid(api);
    const justAccepted = await submit(api, square(3));
    await doomed.stop("SIGKILL");
    await expectOutage(api);
    await redis(doomed);
    await expectFinished(api, id);
    await expectFinished(api, justAccepted, square(3));
  });

  test("Redis down at the start, and later frozen", async () => {
    const port = await freePort();
    const REDIS_URL = `redis://127.0.0.1:${port}`;
    const [api] = await Promise.all([serve({ REDIS_URL, WORKER_THREADS: "0" }), worker({ REDIS_URL })]);
    await expectOutage(api);
    const late = await redis({ port });
    await expectReady(api);
    const id = await startGrid(api);
    process.kill(late.pid, "SIGSTOP");
    await expectOutage(api);
    process.kill(late.pid, "SIGCONT");
    await expectFinished(api, id);
    // No request that got a 503 has become a job.
    await eventually(async () => expect((await api.json(GRIDS)).jobs).toHaveLength(1));
  });

  test("SIGTERM of a worker hands its chunks back", async () => {
    const REDIS_URL = (await redis()).url;
    const [api, leaving] = await Promise.all([serve({ REDIS_URL, WORKER_THREADS: "0" }), worker({ REDIS_URL })]);
    const id = await startGrid(api);
    expect(await leaving.stop()).toBe(0);
    expect(await (await api.call("/metrics")).text()).toContain('fmode_queue_depth{state="active"} 0');
    await worker({ REDIS_URL });
    await expectFinished(api, id);
  });

  test("SIGTERM while Redis is down still exits cleanly", async () => {
    const doomed = await redis();
    const api = await serve({ REDIS_URL: doomed.url });
    await startGrid(api);
    await doomed.stop("SIGKILL");
    expect(await api.stop()).toBe(0);
  });
});
