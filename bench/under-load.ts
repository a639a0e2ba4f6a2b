import { setTimeout } from "node:timers/promises";
import type { GridJob } from "../openapi/schemas/grids.js";
import { CEILINGS } from "../src/common/limits.js";
import { squareGrid } from "./grids.js";
import { drive } from "./load.js";
import { fresh, PAPER, report } from "./measure.js";
import { call, withProcesses } from "./processes.js";

const PATH = "/v1/waveforms?format=binary";
const SECOND = { start_time: -0.01, duration: 1 };
const PROBE_SECONDS = 15;
const PROBE_PAUSE_MS = 5;
const REQUESTS = 200_000;
const CONNECTIONS = 8;
/** The defaults and the overhead that docs/operations.md states. */
const MEGABYTES = { cache: 128, overhead: 300 };

/** Of a cached waveform, in milliseconds. */
async function percentile99(port: number): Promise<number> {
  const body = JSON.stringify({ ...PAPER, ...SECOND });
  const times: number[] = [];
  const end = performance.now() + 1000 * PROBE_SECONDS;
  await call(port, PATH, JSON.parse(body)).then((answer) => answer.arrayBuffer());
  await drive(
    port,
    PATH,
    () => body,
    /x-cache: hit/,
    async (ms) => {
      times.push(ms);
      await setTimeout(PROBE_PAUSE_MS);
      return performance.now() < end;
    },
  );
  return times.sort((a, b) => a - b)[Math.floor(0.99 * times.length)];
}

export const latency = (): Promise<void> =>
  withProcesses(async ({ serve }) => {
    const port = await serve();
    const idle = await percentile99(port);
    const { id } = (await (await call(port, "/v1/mismatch-grids", squareGrid(1000))).json()) as GridJob;
    let probing = true;
    const largest = (model: string): string =>
      JSON.stringify(fresh({ model, start_time: 0, duration: CEILINGS.MAX_SAMPLES / 16384 }));
    const heavy = ["resummed", "numerical"].map((model) =>
      drive(
        port,
        PATH,
        () => largest(model),
        / 200 /,
        () => probing,
      ),
    );
    const busy = await percentile99(port);
    probing = false;
    const counts = await Promise.all(heavy);
    const { status, progress } = (await (await call(port, `/v1/mismatch-grids/${id}`)).json()) as GridJob;
    if (status !== "running") throw new Error("The grid did not run throughout.");
    const allowed = Math.max(5 * idle, 25);
    const figures = `${busy.toFixed(1)} ms beside ${progress.done} cells and ${counts[0] + counts[1]} largest waveforms, ${idle.toFixed(1)} ms idle`;
    report(`99th percentile of a cached waveform, to the ${allowed.toFixed(0)} ms allowed`, figures, busy / allowed, {
      max: 1,
    });
  });

/** On Redis, since the memory of the embedded queue is stated apart. */
export const memory = (): Promise<void> =>
  withProcesses(async ({ serve, redis }) => {
    const port = await serve({ REDIS_URL: await redis() });
    const megabytes = async (name: string): Promise<number> =>
      Math.round(
        Number(new RegExp(`^fmode_${name} (\\d+)`, "m").exec(await (await call(port, "/metrics")).text())?.[1]) /
          2 ** 20,
      );
    const levels: number[] = [];
    let serial = 0;
    // Of many sizes, from 0.01 to 1 s, as that is hardest on an allocator.
    const body = (): string =>
      JSON.stringify(fresh({ start_time: -0.01, duration: 0.01 + ((serial++ * 0.618) % 0.99) }));
    for (let quarter = 0; quarter < 4; quarter++) {
      let left = REQUESTS / 4 - CONNECTIONS;
      await Promise.all(
        Array.from({ length: CONNECTIONS }, () => drive(port, PATH, body, /x-cache: miss/, () => left-- > 0)),
      );
      levels.push(await megabytes("resident_memory_bytes"));
    }
    const [peak, allowed] = [await megabytes("peak_resident_memory_bytes"), MEGABYTES.cache + MEGABYTES.overhead];
    report(
      `Memory over ${serial} distinct requests, to the ${allowed} MB allowed`,
      `${levels.join(", ")} MB by quarters, peak ${peak}`,
      peak / allowed,
      { max: 1 },
    );
  });
