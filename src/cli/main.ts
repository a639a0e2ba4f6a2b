#!/usr/bin/env node
import type { AddressInfo } from "node:net";
import type { FastifyInstance } from "fastify";
import { VERSION } from "../common/version.js";
import { warnIfExposed } from "../../routes/plugins/keys.js";
import { buildApp, buildWorkerApp } from "../../routes/app.js";
import { readConfig, type Config } from "../service/config.js";
import { closeOnSignals } from "../../routes/plugins/shutdown.js";

const USAGE = `Usage: fmode-flyby serve | worker | --version

  serve    the API and, unless WORKER_THREADS is 0, a worker
  worker   a worker alone, on the Redis of REDIS_URL

Settings come from the environment; see docs/operations.md.`;

async function start(app: FastifyInstance, config: Config, port?: number): Promise<void> {
  closeOnSignals(app, config.SHUTDOWN_SECONDS);
  await app.queue.open();
  if (port === undefined) return;
  await app.listen({ port, host: config.HOST });
  warnIfExposed(app.addresses() as AddressInfo[], config.API_KEYS, app.log);
}

async function run(command: "serve" | "worker"): Promise<void> {
  const config = readConfig(process.env);
  if (command === "serve") return start(await buildApp(config), config, config.PORT);
  if (config.REDIS_URL === undefined)
    throw new Error("A worker needs REDIS_URL. Without Redis, `serve` has a worker of its own.");
  if (config.WORKER_THREADS === 0) throw new Error("A worker needs WORKER_THREADS of 1 or more.");
  return start(await buildWorkerApp(config), config, config.WORKER_PORT);
}

const command = process.argv.slice(2).join(" ");
if (command === "serve" || command === "worker") {
  await run(command).catch((error: Error) => {
    console.error(error.message);
    process.exit(1);
  });
} else {
  console.log(command === "--version" ? VERSION : USAGE);
  process.exitCode = command === "--help" || command === "--version" ? 0 : 2;
}
