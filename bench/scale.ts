// Jobs of a million items. The API, Redis and the BullMQ workers are real. The physics is a stand-in, which waits as
// long as the real one would take and gives numbers of full length, so these runs are simulations.
import { once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { setTimeout } from "node:timers/promises";
import { Worker } from "bullmq";
import { Redis } from "ioredis";
import { FlowStore } from "../jobs/flow-store.js";
import { RedisBackend } from "../jobs/redis.js";
import { JobWorker } from "../jobs/worker.js";
import type { Job } from "../openapi/schemas/jobs.js";
import type { Chunk, Row } from "../src/chunks/chunk.js";
import { gatherRows, packChunk } from "../src/chunks/packing.js";
import { CEILINGS } from "../src/common/limits.js";
import { BUILT_IN_CURVES } from "../src/noise/catalogue.js";
import { readConfig } from "../src/service/config.js";
import { createLogger } from "../src/service/log.js";
import { JOB_KINDS, type KindName } from "../src/tasks/job-kinds.js";
import { hasBaselineCheckout } from "./checkout.js";
import { squareGrid } from "./grids.js";
import { cpuSecondsOf, inSeconds, inTurns, micro, PAPER, report, wallClock } from "./measure.js";
import { call, hasRedis, withProcesses } from "./processes.js";

/** Points on each of a job's two axes. A smaller number checks quickly that these benchmarks run. */
const SIDE = Number(process.env.BENCH_SIDE ?? 1000);
const ITEMS = SIDE ** 2;
const WORKERS = 100;
const READY_EVERY_MS = 50;
const PATHS = { grid: "/v1/mismatch-grids", survey: "/v1/surveys" };

const REQUESTS = {
  grid: squareGrid,
  survey: (count: number) => ({
    source: {
      star: PAPER.star,
      companion: PAPER.companion,
      model: "relativistic",
      max_passages: 1,
      detectors: ["E1"],
    },
    axes: [
      { field: "eccentricity", start: 0.85, stop: 0.95, count },
      { field: "semi_latus_rectum", start: 11, stop: 15, count },
    ],
  }),
};

const log = createLogger("error");

function standInRows(kind: KindName, { index, count, input }: Chunk): Row[] {
  const random = (length: number): number[] => Array.from({ length }, Math.random);
  if (kind === "grid") {
    const length = Math.ceil((ITEMS - index) / count);
    return Array.from({ length }, (_, place) => ({ item: index + place * count, numbers: random(3) }));
  }
  const points = new Float64Array((input as Uint8Array).buffer);
  return Array.from({ length: points.length / 3 }, (_, point) => {
    const [item, e, p] = points.subarray(3 * point);
    return { item, numbers: [e, p, ...random(4), 1], label: "max_passages||" };
  });
}

/** Each worker has connections of its own, as in a process of its own. They run for as long as `work`. */
async function withWorkers<T>(
  url: string,
  count: number,
  compute: (chunk: Chunk) => Promise<Uint8Array>,
  work: () => Promise<T>,
): Promise<T> {
  const threads = {
    run: async ({ input }: { input: unknown }) => ({
      body: await compute((input as { chunk: Chunk }).chunk),
      format: "binary" as const,
    }),
  };
  const parts = {
    threads,
    threadCount: 1,
    log,
    countItems: () => undefined,
    onFault: (err: Error) => log.error({ err }),
  };
  const starting = Array.from({ length: count }, async () => {
    const link = await new RedisBackend(url, log).connect(new AbortController().signal);
    return { link, worker: new JobWorker(new FlowStore(link, readConfig({}), log).current, parts) };
  });
  const started = await Promise.all(starting);
  try {
    return await work();
  } finally {
    await Promise.all(started.map(({ link, worker }) => worker.stop().then(() => link.close())));
  }
}

const submit = async (port: number, kind: KindName): Promise<string> =>
  `${PATHS[kind]}/${((await (await call(port, PATHS[kind], REQUESTS[kind](SIDE))).json()) as Job).id}`;

async function waitFor(port: number, path: string): Promise<string> {
  const { status } = (await (await call(port, `${path}?wait=600`)).json()) as Job;
  if (status !== "completed") throw new Error(`The job is ${status}.`);
  return path;
}

/** Seconds until the last byte of a job's JSON has been read. */
async function timeFetch(port: number, path: string): Promise<number> {
  const start = wallClock();
  const [answer] = (await once(get({ host: "127.0.0.1", port, path: `${path}/result` }), "response")) as [
    IncomingMessage,
  ];
  if (answer.statusCode !== 200) throw new Error(`${path} gave ${answer.statusCode}.`);
  await once(answer.resume(), "end");
  return wallClock() - start;
}

async function megabytesOf(port: number, metric: string): Promise<number> {
  const metrics = await (await call(port, "/metrics")).text();
  return Number(new RegExp(`^fmode_${metric}_bytes (\\d+)`, "m").exec(metrics)?.[1]) / 1e6;
}

/** Finishes a job of version 0.2 as its workers would. */
async function finishInFormat2(url: string, port: number, path: string): Promise<void> {
  const connection = new Redis(url, { maxRetriesPerRequest: null });
  const chunkCount = await connection.zcard("bull:grids:prioritized");
  const valueOf = (index: number): object => ({
    index,
    cells: JSON.stringify(standInRows("grid", { index, count: chunkCount }).map(({ numbers }) => numbers)),
  });
  const worker = new Worker(
    "grids",
    async ({ name, data }) => (name === "root" ? { status: "completed", done: ITEMS } : valueOf(data.index)),
    { connection },
  );
  await waitFor(port, path).finally(() => worker.close().then(() => connection.disconnect()));
}

export async function millionCellFetch(): Promise<void> {
  if (!hasRedis("The fetch of a million cells")) return;
  await withProcesses(async ({ redis, serve, serveBaseline }) => {
    const REDIS_URL = await redis();
    const port = await serve({ REDIS_URL, WORKER_THREADS: "0" });
    const compute = async (chunk: Chunk): Promise<Uint8Array> =>
      packChunk(gatherRows(standInRows("grid", chunk), 3, ""));
    const path = await withWorkers(REDIS_URL, 4, compute, async () => waitFor(port, await submit(port, "grid")));

    const before = await megabytesOf(port, "resident_memory");
    let [isFetching, slowest] = [true, 0];
    const fetched = timeFetch(port, path).finally(() => (isFetching = false));
    for (; isFetching; await setTimeout(READY_EVERY_MS)) {
      const start = wallClock();
      // This throws unless the service is ready.
      await call(port, "/readyz");
      slowest = Math.max(slowest, wallClock() - start);
    }
    await fetched;
    const extra = (await megabytesOf(port, "peak_resident_memory")) - before;
    const figures = `${extra.toFixed(0)} MB, and /readyz was true within ${inSeconds(slowest)} throughout`;
    report(`Extra memory to fetch ${ITEMS} cells as JSON, to 250 MB`, figures, extra / 250, { max: 1 });

    if (!hasBaselineCheckout("That fetch, to another checkout's")) return;
    const baseline = await serveBaseline({ REDIS_URL, WORKER_THREADS: "0" });
    const baselinePath = await submit(baseline, "grid");
    await finishInFormat2(REDIS_URL, baseline, baselinePath);
    const contenders = [
      [port, path],
      [baseline, baselinePath],
    ] as const;
    const [ours, theirs] = await inTurns([...contenders], ([from, job]) => timeFetch(from, job));
    report("That fetch, to the baseline checkout", `${inSeconds(ours)} against ${inSeconds(theirs)}`, theirs / ours, {
      min: 3,
    });
  });
}

/** The real physics, on a smaller job over the same ranges. */
async function secondsPerItem(kind: KindName, side: number): Promise<number> {
  const { plan, computeChunk } = JOB_KINDS[kind];
  const {
    spec,
    chunks: count,
    chunkInputs,
  } = plan(REQUESTS[kind](side) as never, { limits: CEILINGS, catalogue: BUILT_IN_CURVES });
  const computeAll = (): void => {
    for (let index = 0; index < count; index++)
      computeChunk(spec, { index, count, input: chunkInputs?.[index] }, CEILINGS);
  };
  const [taken] = await inTurns([computeAll], cpuSecondsOf);
  return taken / side ** 2;
}

async function redisCpuSeconds(url: string): Promise<number> {
  const redis = new Redis(url);
  const info = await redis.info("cpu").finally(() => redis.disconnect());
  return [...info.matchAll(/^used_cpu_(?:sys|user):(.*)/gm)].reduce((sum, [, time]) => sum + Number(time), 0);
}

async function simulate(kind: KindName, itemSeconds: number): Promise<void> {
  await withProcesses(async ({ redis, serve }) => {
    const REDIS_URL = await redis();
    const port = await serve({ REDIS_URL, WORKER_THREADS: "0" });
    // Making the stand-in rows is no work of the queue's, so a first run keeps them. It also warms the API.
    const kept = new Map<string, { body: Uint8Array; items: number }>();
    let [isTimed, chunks] = [false, 0];
    async function compute(chunk: Chunk): Promise<Uint8Array> {
      const [start, key] = [wallClock(), `${chunk.index}/${(chunks = chunk.count)}`];
      if (!kept.has(key)) {
        const rows = standInRows(kind, chunk);
        kept.set(key, { body: packChunk(gatherRows(rows, rows[0].numbers.length, "")), items: rows.length });
      }
      const { body, items } = kept.get(key) as { body: Uint8Array; items: number };
      if (isTimed) await setTimeout(1000 * Math.max(0, items * itemSeconds - (wallClock() - start)));
      return body;
    }
    await withWorkers(REDIS_URL, WORKERS, compute, async () => {
      await timeFetch(port, await waitFor(port, await submit(port, kind)));
      isTimed = true;
      const [redisBefore, start] = [await redisCpuSeconds(REDIS_URL), wallClock()];
      const path = await submit(port, kind);
      const submission = wallClock() - start;
      await waitFor(port, path);
      const completion = wallClock() - start;
      const assembly = await timeFetch(port, path);
      const perChunk = ((await redisCpuSeconds(REDIS_URL)) - redisBefore) / chunks;

      const physics = ITEMS * itemSeconds;
      const onOneThread = submission + physics + assembly;
      const costs = `${micro(itemSeconds)} an item, ${chunks} chunks of ${micro(perChunk)} of Redis's CPU, ${inSeconds(submission)} to submit, ${inSeconds(assembly)} to assemble as JSON`;
      const bound = onOneThread / (submission + Math.max(physics / WORKERS, chunks * perChunk) + assembly);
      report(`The bound on the speed-up of a ${kind} of ${ITEMS} at ${WORKERS} threads`, costs, bound, { min: 70 });
      const figures = `${inSeconds(completion + assembly)} from request to last byte, against ${inSeconds(onOneThread)}`;
      report(`  simulated with ${WORKERS} workers`, figures, onOneThread / (completion + assembly), { min: 70 });
    });
  });
}

export async function hundredWorkers(): Promise<void> {
  if (!hasRedis("A hundred workers")) return;
  await simulate("grid", await secondsPerItem("grid", 50));
  await simulate("survey", await secondsPerItem("survey", 12));
}
