import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { JobQueue } from "../../jobs/store.js";
import { hansenLookups } from "../../src/hansen/cache.js";
import type { Answers } from "../answers/answers.js";

const LATENCY_BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60];
const RATE_WINDOW_MS = 10_000;
const SCRAPE_DEADLINE_MS = 1000;

/** A metric's values, by the value of its one label. A metric with no label has the key "". */
type ValuesByLabel = Record<string, number>;

/** What /metrics says about one process, and about the queue that it shares. */
export class Metrics {
  readonly registry = new Registry();
  private readonly cells = new Counter({
    name: "fmode_grid_cells_total",
    help: "Grid cells computed by this process.",
    registers: [this.registry],
  });
  private readonly points = new Counter({
    name: "fmode_survey_points_total",
    help: "Points of surveys computed by this process.",
    registers: [this.registry],
  });
  private readonly latency = new Histogram({
    name: "fmode_request_duration_seconds",
    help: "Time from a request's arrival to the end of its answer.",
    labelNames: ["method", "route", "status"],
    buckets: LATENCY_BUCKETS,
    registers: [this.registry],
  });
  private recentChunks: { time: number; cells: number }[] = [];

  constructor() {
    this.gauge("grid_cells_per_second", "Grid cells computed by this process, over the last 10 s.", () => ({
      "": (1000 * this.forgetOldChunks().reduce((sum, { cells }) => sum + cells, 0)) / RATE_WINDOW_MS,
    }));
    this.gauge("resident_memory_bytes", "Memory of this process.", () => ({ "": process.memoryUsage.rss() }));
    this.gauge("peak_resident_memory_bytes", "The most memory that this process has had.", () => ({
      "": 1024 * process.resourceUsage().maxRSS,
    }));
  }

  /** Counts the cells of a grid, or the points of a survey, that one chunk has computed. */
  readonly countItems = (count: number, kind: string): void => {
    if (kind === "survey") return this.points.inc(count);
    this.cells.inc(count);
    this.forgetOldChunks().push({ time: Date.now(), cells: count });
  };

  watchQueue(queue: JobQueue): void {
    this.gauge(
      "queue_depth",
      "Chunks that wait or run, and unfinished jobs. Absent while the queue is down.",
      () => queue.depth(SCRAPE_DEADLINE_MS).catch(() => ({})),
      "state",
    );
  }

  /** `route` is undefined for a path that fits none. */
  countRequest(method: string, route: string | undefined, status: number, ms: number): void {
    this.latency.observe({ method, route: route ?? "unknown", status }, ms / 1000);
  }

  watchAnswers(answers: Answers): void {
    const lookups = (): Record<string, ValuesByLabel> => ({
      waveform: answers.cache.lookups,
      hansen: { hit: Number(hansenLookups[0]), miss: Number(hansenLookups[1]) },
    });
    new Counter({
      name: "fmode_cache_lookups_total",
      help: "Lookups in the two caches.",
      labelNames: ["cache", "result"],
      registers: [this.registry],
      collect() {
        this.reset();
        for (const [cache, counts] of Object.entries(lookups())) {
          for (const [result, count] of Object.entries(counts)) this.inc({ cache, result }, count);
        }
      },
    });
    const hitRatios = (): ValuesByLabel =>
      Object.fromEntries(
        Object.entries(lookups()).map(([cache, { hit, miss }]) => [cache, hit / Math.max(1, hit + miss)]),
      );
    this.gauge("cache_hit_ratio", "Hits over lookups, since the start.", hitRatios, "cache");
    this.gauge("cache_bytes", "Size of the waveform cache.", () => ({ "": answers.cache.bytes }));
    this.gauge("unsent_bytes", "Answers that clients have not yet read.", () => ({ "": answers.outbox.bytes }));
    this.gauge("pool_depth", "Requests that run in a thread or wait for one.", () => ({ "": answers.pool.depth }));
  }

  private forgetOldChunks(): { time: number; cells: number }[] {
    return (this.recentChunks = this.recentChunks.filter(({ time }) => time > Date.now() - RATE_WINDOW_MS));
  }

  private gauge(name: string, help: string, read: () => ValuesByLabel | Promise<ValuesByLabel>, label?: string): void {
    new Gauge({
      name: `fmode_${name}`,
      help,
      labelNames: label ? [label] : [],
      registers: [this.registry],
      async collect() {
        const values = await read();
        this.reset();
        for (const [key, value] of Object.entries(values)) this.set(label ? { [label]: key } : {}, value);
      },
    });
  }
}
