import { spawn, spawnSync, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { baselineCommand } from "./checkout.js";

type Settings = Record<string, string>;

/** Each starts a process on loopback, and gives its port or URL once it is ready. */
export interface Starter {
  serve(settings?: Settings): Promise<number>;
  /** The service of the checkout in BASELINE_CHECKOUT. */
  serveBaseline(settings?: Settings): Promise<number>;
  worker(settings: Settings): Promise<number>;
  bare(): Promise<number>;
  redis(): Promise<string>;
  /** What the process on this port has used so far, in all its threads. It needs Linux. */
  cpuSeconds(port: number): number;
}

const CLI = "dist/bundle/main.js";
/** The unit of the times in /proc. */
const CLOCK_TICKS_A_SECOND = 100;
const LISTENING = /listening at http:\/\/[\d.]+:(\d+)/;

export async function call(
  port: number,
  path: string,
  body?: object,
  method = body ? "POST" : "GET",
): Promise<Response> {
  const headers = body && { "content-type": "application/json" };
  const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  return response;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** The configuration that is shipped, but on loopback. */
export function redisArguments(port: number, folder: string): string[] {
  return ["docker/redis.conf", "--bind", "127.0.0.1", "--port", `${port}`, "--dir", folder];
}

/** The processes log to files, as in production, and end with `work`. */
export async function withProcesses<T>(work: (starter: Starter) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "fmode-flyby-bench-"));
  const children: { child: ChildProcess; closed: Promise<unknown> }[] = [];
  const processIds = new Map<number, number | undefined>();

  async function start(command: string, args: string[], ready: RegExp, settings: Settings = {}): Promise<number> {
    const log = join(folder, `${children.length}.log`);
    const env = { PATH: process.env.PATH, PORT: "0", WORKER_PORT: "0", DATA_DIR: `${log}.data`, ...settings };
    const child = spawn(command, args, { env, stdio: ["ignore", openSync(log, "w"), "inherit"] });
    children.push({ child, closed: once(child, "close") });
    for (let attempt = 0; attempt < 300; attempt++) {
      await setTimeout(100);
      const found = ready.exec(readFileSync(log, "utf8"));
      if (found === null) continue;
      processIds.set(Number(found[1]), child.pid);
      return Number(found[1]);
    }
    throw new Error(`${command} ${args.join(" ")} did not start.`);
  }

  async function serve(cli: string, settings?: Settings): Promise<number> {
    const port = await start(process.execPath, [cli, "serve"], LISTENING, settings);
    await call(port, "/v1/mismatch-grids");
    return port;
  }

  try {
    return await work({
      serve: (settings) => serve(CLI, settings),
      serveBaseline: (settings) => serve(baselineCommand(), settings),
      cpuSeconds(port) {
        const fields = readFileSync(`/proc/${processIds.get(port)}/stat`, "utf8")
          .split(") ")[1]
          .split(" ");
        const [user, system] = fields.slice(11, 13).map(Number);
        return (user + system) / CLOCK_TICKS_A_SECOND;
      },
      worker: (settings) => start(process.execPath, [CLI, "worker"], LISTENING, settings),
      bare: () => start(process.execPath, ["dist/bench/bare-server.js"], LISTENING),
      async redis() {
        const port = await freePort();
        await start("redis-server", redisArguments(port, mkdtempSync(join(folder, "redis-"))), /Ready to accept/);
        return `redis://127.0.0.1:${port}`;
      },
    });
  } finally {
    for (const { child } of children) child.kill("SIGKILL");
    await Promise.allSettled(children.map(({ closed }) => closed));
    rmSync(folder, { recursive: true });
  }
}

/** Submits a job to `path`, waits for it, and gives its parsed result. */
export async function resultOfJob<Result>(port: number, path: string, request: object): Promise<Result> {
  const { id } = (await (await call(port, path, request)).json()) as { id: string };
  await call(port, `${path}/${id}?wait=300`);
  return (await (await call(port, `${path}/${id}/result`)).json()) as Result;
}

/** If there is no redis-server, it says that `what` is not run. */
export function hasRedis(what: string): boolean {
  const isThere = spawnSync("redis-server", ["--version"]).status === 0;
  if (!isThere) console.log(`${what}: not run, for want of redis-server.`);
  return isThere;
}
