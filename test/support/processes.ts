import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, onTestFinished, vi } from "vitest";
import { freePort, redisArguments } from "../../bench/processes.js";

export const HAS_REDIS = spawnSync("redis-server", ["--version"]).status === 0;
if (process.env.REQUIRE_REDIS && !HAS_REDIS)
  throw new Error("REQUIRE_REDIS is set, and redis-server is not on the PATH.");

/** Debian's, which has its NumPy and h5py. */
export const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";

/** Gives up before a test's own time is over, so that the failure shows the check. */
export const eventually = (check, timeout = 50_000) => vi.waitFor(check, { timeout, interval: 50 });

/** Gives new empty folders, which are deleted after the tests of this file or suite. */
export function scratchFolder() {
  const made = [];
  afterAll(() => made.forEach((folder) => rmSync(folder, { recursive: true, force: true })));
  return () => {
    made.push(mkdtempSync(join(tmpdir(), "fmode-flyby-")));
    return made.at(-1);
  };
}

/** Starts real processes, and kills those that are left when `hook` runs. */
export function useProcesses(hook = afterAll) {
  const folder = scratchFolder();
  const running = [];
  hook(() => Promise.all(running.splice(0).map((child) => child.stop("SIGKILL"))));

  function run(command, args, env = {}, options = {}) {
    const child = spawn(command, args, { env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env }, ...options });
    const exited = once(child, "exit").then(([code]) => code);
    const handle = {
      pid: child.pid,
      output: "",
      exited,
      stdin: child.stdin,
      closed: once(child, "close"),
      stop: (signal = "SIGTERM") => (child.kill(signal), exited),
    };
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (handle.output += text));
    running.push(handle);
    return handle;
  }

  const printed = (child, pattern) =>
    eventually(() => pattern.exec(child.output) ?? Promise.reject(new Error(`Not started: ${child.output}`)));

  async function listening(child) {
    const [, url] = await printed(child, /(?:listening at |"url":")(http:\/\/127[\d.]+:\d+)/);
    const call = (path, { body, headers, ...init } = {}) =>
      fetch(url + path, {
        ...(body && { method: "POST", body: JSON.stringify(body) }),
        headers: { ...(body && { "content-type": "application/json" }), ...headers },
        ...init,
      });
    return Object.assign(child, { url, call, json: async (path, init) => (await call(path, init)).json() });
  }

  /** The output of a command that must succeed. It gets the whole environment, as npm needs. */
  async function succeed(command, args, { env, ...options } = {}) {
    const child = run(command, args, { ...process.env, ...env }, options);
    if ((await child.exited) !== 0) throw new Error(`${command} ${args.join(" ")}\n${child.output.slice(-3000)}`);
    await child.closed;
    return child.output;
  }

  const cli = (command, env) => run(process.execPath, ["dist/bundle/main.js", command], env);
  return {
    run,
    succeed,
    cli,
    folder,
    listening,
    serve: (env = {}) => listening(cli("serve", { PORT: "0", DATA_DIR: folder(), ...env })),
    worker: (env) => listening(cli("worker", { WORKER_PORT: "0", WORKER_THREADS: "1", ...env })),
    /** Pass an earlier Redis to start it again. */
    async redis({ port, dir = folder(), options = [] } = {}) {
      port ??= await freePort();
      const child = run("redis-server", [...redisArguments(port, dir), ...options]);
      await printed(child, /Ready to accept connections/);
      return Object.assign(child, { port, dir, url: `redis://127.0.0.1:${port}` });
    },
  };
}

/** A proxy on loopback. After `silence`, the connections that it has stay open and carry nothing. New ones work. */
export async function proxyTo(port) {
  const sockets = [];
  const server = createServer((client) => {
    const upstream = connect(port, "127.0.0.1");
    for (const socket of [client, upstream]) sockets.push(socket.on("error", () => undefined));
    client.pipe(upstream).pipe(client);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => (sockets.forEach((socket) => socket.destroy()), void server.close()));
  return { port: server.address().port, silence: () => sockets.forEach((socket) => socket.unpipe()) };
}

/** Mounts a small filesystem, or gives undefined where that is not allowed. `remount` changes its options. */
export function smallDisk(folder, megabytes) {
  if (spawnSync("mount", ["-t", "tmpfs", "-o", `size=${megabytes}m`, "tmpfs", folder]).status !== 0) return undefined;
  onTestFinished(() => void spawnSync("umount", ["--lazy", folder]));
  return { folder, remount: (options) => execFileSync("mount", ["-o", `remount,${options}`, folder]) };
}
