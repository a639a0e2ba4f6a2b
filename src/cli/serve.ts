// The commands that start a long-running process.
import type { AddressInfo } from "node:net";
import { setFlagsFromString } from "node:v8";
import type { FastifyInstance } from "fastify";
import { warnIfExposed } from "../../routes/plugins/keys.js";
import { closeOnSignals, listen } from "../../routes/plugins/listen.js";
import { readConfig, type Config } from "../service/config.js";
import { createLogger } from "../service/log.js";

/**
 * V8's young heap would grow by 30 MB, starting while the app is imported, for no gain in speed. From Node 24 its middle
 * compiler, Maglev, would keep another 23 MB after a sampler's first 500 calls, to save 0.3 ms in each.
 */
const SMALL_MEMORY_FLAGS = "--semi-space-growth-factor=1 --no-maglev";
/**
 * V8's inlined `map` makes another kind of array than its plain one, so each function that it optimizes sends others back
 * to the compiler. Without this flag, that takes a core for the first 10,000 SNRs of each thread.
 */
const QUICK_WARM_UP_FLAG = "--no-turbo-inline-array-builtins";

/** Opens the queue and, given a port, listens there and returns the URL. */
async function start(app: FastifyInstance, config: Config, port?: number): Promise<string | undefined> {
  setFlagsFromString(QUICK_WARM_UP_FLAG);
  closeOnSignals(app, config.SHUTDOWN_SECONDS);
  await app.queue.open();
  if (port === undefined) return undefined;
  const url = await listen(app, config.HOST, port);
  warnIfExposed(app.addresses() as AddressInfo[], config.API_KEYS, app.log);
  return url;
}

/** `serve`: the API and, unless WORKER_THREADS is 0, a worker. */
export async function serve(): Promise<void> {
  const config = readConfig(process.env);
  const { buildApp } = await import("../../routes/app.js");
  await start(await buildApp(config), config, config.PORT);
}

/**
 * `serve --child`: a private service for the program that starts it. It keeps no answers and holds its jobs in memory.
 * Given a DATA_DIR or a REDIS_URL, it is a shared one. Standard input closes when the parent ends, however it does, so the
 * service never outlives it.
 */
export async function serveAsChild(): Promise<void> {
  const { env } = process;
  const isPrivate = !env.DATA_DIR?.trim() && !env.REDIS_URL?.trim();
  const config = { ...readConfig({ LOG_LEVEL: "warn", ...(isPrivate && { CACHE_BYTES: "0" }), ...env }), isPrivate };
  if (isPrivate) setFlagsFromString(SMALL_MEMORY_FLAGS);
  const { buildApp } = await import("../../routes/app.js");
  const app = await buildApp(config, createLogger(config.LOG_LEVEL, process.stderr.fd));
  const url = await start(app, config, config.PORT);
  process.stdout.on("error", () => undefined).write(`${JSON.stringify({ url })}\n`);
  process.stdin.on("close", () => process.emit("SIGTERM", "SIGTERM")).resume();
}

/** `worker`: a worker alone, on a Redis. */
export async function work(): Promise<void> {
  const config = readConfig(process.env);
  if (config.REDIS_URL === undefined) {
    throw new Error("A worker needs REDIS_URL. Without Redis, `serve` has a worker of its own.");
  }
  if (config.WORKER_THREADS === 0) throw new Error("A worker needs WORKER_THREADS of 1 or more.");
  const { buildWorkerApp } = await import("../../routes/app.js");
  await start(await buildWorkerApp(config), config, config.WORKER_PORT);
}
