import type { ServerResponse } from "node:http";
import type { Chosen, SpectrumQuery, WaveformQuery } from "../../openapi/schemas/formats.js";
import type { SpectrumRequest, WaveformRequest } from "../../openapi/schemas/waveforms.js";
import type { NoiseCurve } from "../../src/noise/curve.js";
import { DEFAULTS } from "../../src/common/defaults.js";
import type { Answer } from "../../src/formats/answer.js";
import { frequencyCount, resolveSpectrum } from "../../src/waveform/frequency-domain.js";
import { resolveSource } from "../../src/waveform/source.js";
import { resolveWaveform, sampleCount } from "../../src/waveform/window.js";
import { AnswerCache, type Served } from "./cache.js";
import type { Config } from "../../src/service/config.js";
import { COST, encodingCost, EVENT_LOOP_BUDGET, sourceCost } from "../../src/tasks/cost.js";
import { RequestPool } from "./pool.js";
import { runTask, type Task } from "../../src/tasks/tasks.js";

/** Gets an answer the cheapest way: from the cache, on the event loop, or in the thread pool. */
export class Answers {
  readonly cache: AnswerCache;
  readonly pool: RequestPool;

  constructor(config: Config) {
    this.cache = new AnswerCache(config.CACHE_BYTES);
    this.pool = new RequestPool(config.POOL_THREADS, config.POOL_QUEUE);
  }

  /** `cost` is the expected time in microseconds. */
  async run(task: Task, client: ServerResponse, cost = Infinity): Promise<Answer> {
    return cost <= EVENT_LOOP_BUDGET ? runTask(task) : this.pool.run(task, client);
  }

  /** The same, for a task that is small enough to be its own key. */
  async cached(task: Task, client: ServerResponse, cost = Infinity): Promise<Served> {
    const key = JSON.stringify(task);
    return this.cache.find(key) ?? this.cache.add(key, await this.run(task, client, cost));
  }

  waveform(given: WaveformRequest, output: Chosen<WaveformQuery>, client: ServerResponse): Promise<Served> {
    const { start_time, duration, sample_rate = DEFAULTS.sample_rate, taper = DEFAULTS.taper } = given;
    const openWindow = start_time === undefined || duration === undefined;
    if (openWindow && (given.max_passages ?? DEFAULTS.max_passages) * COST.passage > EVENT_LOOP_BUDGET) {
      return this.cached(
        ["openWaveform", { ...resolveSource(given), sample_rate, start_time, duration, taper }, output],
        client,
      );
    }
    const parameters = resolveWaveform(given);
    const numbers = 2 * sampleCount(parameters);
    const cost = sourceCost(parameters) + numbers * COST.sample + encodingCost(numbers, output.format);
    return this.cached(["waveform", parameters, output], client, cost);
  }

  /** `curve` is for a plot. */
  spectrum(
    given: SpectrumRequest,
    output: Chosen<SpectrumQuery>,
    client: ServerResponse,
    curve?: NoiseCurve,
  ): Promise<Served> {
    const parameters = resolveSpectrum(given);
    const count = frequencyCount(parameters);
    const cost =
      sourceCost(parameters) +
      count * parameters.max_passages * COST.spectrumTerm +
      encodingCost(4 * count, output.format);
    const task: Task = ["spectrum", parameters, output, curve];
    // Writing out a key for a long list of numbers would cost more than the spectrum does.
    const listed = (given.frequencies?.length ?? 0) + (curve && "asd" in curve ? 2 * curve.asd.length : 0);
    if (encodingCost(listed, "json") <= EVENT_LOOP_BUDGET) return this.cached(task, client, cost);
    return this.run(task, client, cost).then((answer) => ({ ...answer, cache: "miss" }));
  }
}
