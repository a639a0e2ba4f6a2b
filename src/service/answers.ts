import type { ServerResponse } from "node:http";
import { LRUCache } from "lru-cache";
import type { Format } from "../../openapi/schemas/common.js";
import type { SpectrumRequest, WaveformRequest } from "../../openapi/schemas/waveforms.js";
import { frequencyCount, resolveSpectrum } from "../waveform/frequency-domain.js";
import { resolveSource } from "../waveform/source.js";
import { resolveWaveform, sampleCount } from "../waveform/window.js";
import type { Config } from "./config.js";
import { COST, encodingCost, EVENT_LOOP_BUDGET, sourceCost } from "./cost.js";
import { ThreadPool } from "./pool.js";
import { runTask, type Answer, type Task } from "./tasks.js";
import { DEFAULTS } from "../defaults.js";

export interface Served extends Answer {
  readonly cache?: "hit" | "miss";
}

/** Headers, objects and the cache's own links. */
const ENTRY_OVERHEAD_BYTES = 1024;

/** Gets an answer the cheapest way: from the cache, on the event loop, or in the thread pool. */
export class Answers {
  private readonly cache: LRUCache<string, Served>;
  private readonly pool: ThreadPool;

  constructor(config: Config) {
    this.cache = new LRUCache({
      maxSize: config.CACHE_BYTES,
      sizeCalculation: ({ body }, key) => body.byteLength + key.length + ENTRY_OVERHEAD_BYTES,
    });
    this.pool = new ThreadPool(config.POOL_THREADS, config.POOL_QUEUE);
  }

  /** `cost` is the expected time in microseconds. */
  async run(task: Task, cost: number, client: ServerResponse): Promise<Answer> {
    return cost <= EVENT_LOOP_BUDGET ? runTask(task) : this.pool.run(task, client);
  }

  waveform(given: WaveformRequest, format: Format, client: ServerResponse): Promise<Served> {
    const { start_time, duration, sample_rate = DEFAULTS.sample_rate, taper = DEFAULTS.taper } = given;
    const openWindow = start_time === undefined || duration === undefined;
    if (openWindow && (given.max_passages ?? DEFAULTS.max_passages) * COST.passage > EVENT_LOOP_BUDGET) {
      // Finding this window means following a long orbit, so that too is left to a thread.
      const request = { ...resolveSource(given), sample_rate, start_time, duration, taper };
      return this.cached({ name: "waveform", input: { request, format } }, Infinity, client);
    }
    const request = resolveWaveform(given);
    const numbers = 2 * sampleCount(request);
    const cost = sourceCost(request) + numbers * COST.sample + encodingCost(numbers, format);
    return this.cached({ name: "waveform", input: { request, format } }, cost, client);
  }

  spectrum(given: SpectrumRequest, format: Format, client: ServerResponse): Promise<Served> {
    const request = resolveSpectrum(given);
    const count = frequencyCount(request);
    const cost =
      sourceCost(request) + count * request.max_passages * COST.spectrumTerm + encodingCost(4 * count, format);
    const task: Task = { name: "spectrum", input: { request, format } };
    // Writing out a key for a long list of frequencies would cost more than the spectrum does.
    if (encodingCost(given.frequencies?.length ?? 0, "json") > EVENT_LOOP_BUDGET) {
      return this.run(task, cost, client).then((answer) => ({ ...answer, cache: "miss" }));
    }
    return this.cached(task, cost, client);
  }

  close(): Promise<void> {
    return this.pool.close();
  }

  private async cached(task: Task, cost: number, client: ServerResponse): Promise<Served> {
    const key = JSON.stringify(task);
    const stored = this.cache.get(key);
    if (stored) return stored;
    const { body, headers } = await this.run(task, cost, client);
    this.cache.set(key, { body, headers, cache: "hit" });
    return { body, headers, cache: "miss" };
  }
}
