import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { createServer } from "node:tls";
import { Redis } from "ioredis";
import { afterEach, describe, expect, onTestFinished, test } from "vitest";
import { freePort } from "../../bench/processes.js";
import { GRIDS, square } from "../support/grids.js";
import { eventually, HAS_REDIS, proxyTo, useProcesses } from "../support/processes.js";
import {
  expectFinished,
  expectReady,
  expectRefusal,
  expectStatus,
  expectWorking,
  logOf,
  PATIENT,
  startGrid,
  submit,
} from "../support/queue.js";

const { redis, serve, worker, cli, folder } = useProcesses(afterEach);

async function start(settings = {}) {
  const server = await redis();
  const client = new Redis(server.url).on("error", () => undefined);
  onTestFinished(() => client.disconnect());
  return { server, client, api: await serve({ REDIS_URL: server.url, WORKER_THREADS: "1", ...settings }) };
}

/** Those that Redis refused are among them. */
async function statistics(client) {
  const info = await client.info();
  const read = (name) => Number(new RegExp(`${name}:(\\d+)`).exec(info)[1]);
  return {
    commands: read("total_commands_processed") + read("total_error_replies"),
    seconds: read("uptime_in_seconds"),
  };
}

describe.skipIf(!HAS_REDIS)("Redis", PATIENT, () => {
  test.each([
    [
      "is full",
      "maxmemory",
      (client) => client.config("SET", "maxmemory", 1),
      (client) => client.config("SET", "maxmemory", 0),
    ],
    [
      "becomes a replica",
      "is a replica",
      async (client) => client.replicaof("127.0.0.1", await freePort()),
      (client) => client.replicaof("NO", "ONE"),
    ],
    [
      "cannot save",
      "cannot save",
      async (client, dump) => {
        mkdirSync(dump);
        await client.config("SET", "save", "3600 1");
        await client.bgsave();
      },
      async (client, dump) => {
        rmSync(dump, { recursive: true });
        await client.bgsave();
      },
    ],
  ])("%s: the service backs off, says so, gives results, and resumes", async (_, cause, fail, mend) => {
    const { server, client, api } = await start();
    const earlier = await submit(api, square(2));
    await expectStatus(api, earlier, "completed");
    const id = await startGrid(api);
    const dump = join(server.dir, "dump.rdb");
    await fail(client, dump);
    await expectRefusal(api, cause);

    const before = await statistics(client);
    await eventually(async () => expect((await statistics(client)).seconds).toBeGreaterThan(before.seconds + 2));
    // Up to a thousand of them are this test's own. A worker that spins sends 16,000 a second.
    expect((await statistics(client)).commands - before.commands).toBeLessThan(1500);
    await eventually(async () => expect((await api.call(`${GRIDS}/${earlier}/result`)).status).toBe(200));

    await mend(client, dump);
    await expectFinished(api, id);
    await eventually(async () => expect((await api.json(GRIDS)).jobs).toHaveLength(2));
  });

  test("is full of jobs that expire: the sweep makes room", async () => {
    const { server, client, api } = await start();
    const frequency = Array.from({ length: 150_000 }, (_, j) => 10 + j / 21);
    const id = await submit(api, square(2, { noise_curves: [{ frequency, asd: frequency.map((f) => 1e-26 * f) }] }));
    await expectStatus(api, id, "completed");
    await api.stop();
    await client.config("SET", "maxmemory", "5mb");
    const next = await serve({ REDIS_URL: server.url, JOB_RETENTION_SECONDS: "1" });
    await expectReady(next);
    expect([logOf(next, "Redis is full").length, (await next.json(GRIDS)).jobs]).toEqual([1, []]);
  });

  test("goes silent behind a proxy: the service connects again", async () => {
    const proxy = await proxyTo((await redis()).port);
    const api = await serve({ REDIS_URL: `redis://127.0.0.1:${proxy.port}`, WORKER_THREADS: "1" });
    const id = await startGrid(api);
    proxy.silence();
    expect((await api.json("/readyz")).detail).toContain("does not answer");
    await expectFinished(api, id);
  });

  test("forgets its scripts: no submission fails", async () => {
    const { client, api } = await start();
    await expectWorking(api);
    await client.script("FLUSH");
    const answer = await api.call(GRIDS, { body: square(4) });
    expect(answer.status).toBe(202);
    await expectFinished(api, (await answer.json()).id, square(4));
  });

  test("is flushed: the log says so, and the cap on events is set again", async () => {
    const { client, api } = await start();
    const id = await startGrid(api);
    await client.flushall();
    for (const queue of ["jobs-3", "job-records-3"])
      await eventually(async () => expect(await client.hget(`bull:${queue}:meta`, "opts.maxLenEvents")).toBe("10"));
    await eventually(() => expect(logOf(api, "emptied")).toHaveLength(1));
    await expectStatus(api, id, 404);
    await expectWorking(api);
  });

  test("loses a job's finished chunks: the job fails, and is not called completed", async () => {
    const { server, client, api } = await start({ WORKER_THREADS: "0" });
    await worker({ REDIS_URL: server.url });
    const id = await startGrid(api);
    expect(await client.del(await client.keys("bull:blobs:*"))).toBe(1);
    await expectStatus(api, id, "failed");
  });

  test("takes no new connection: a submission that meets this ends the readiness", async () => {
    const { client, api } = await start();
    await expectWorking(api);
    await client.config("SET", "maxclients", 1);
    expect((await api.call(GRIDS, { body: square(2) })).status).toBe(503);
    await expectRefusal(api, "maxclients");
    await client.config("SET", "maxclients", 100);
    await expectWorking(api);
  });

  test("may evict keys: the log warns", async () => {
    const api = await serve({ REDIS_URL: (await redis({ options: ["--maxmemory-policy", "allkeys-lru"] })).url });
    await eventually(() => expect(logOf(api, "may evict")).toMatchObject([{ policy: "allkeys-lru" }]));
  });

  test("wants another password: the routes of jobs name the setting, and the log has no password", async () => {
    const server = await redis({ options: ["--requirepass", "right/one"] });
    const wrong = await serve({ REDIS_URL: server.url.replace("//", "//:wrong-secret@") });
    await expectRefusal(wrong, "user of REDIS_URL");
    expect(wrong.output).not.toContain("wrong-secret");
    await expectWorking(await serve({ REDIS_URL: `${server.url.replace("//", "//:right%2Fone@")}/3` }));
  });

  test("has a certificate that is not trusted: the answer says so", async ({ skip }) => {
    const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -keyout".split(
      " ",
    );
    const [key, cert] = ["key", "cert"].map((name) => join(folder(), name));
    if (spawnSync("openssl", [...request, key, "-out", cert]).status !== 0) skip("Making a certificate needs openssl.");
    const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }).listen(0, "127.0.0.1");
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const api = await serve({ REDIS_URL: `rediss://127.0.0.1:${server.address().port}` });
    await expectRefusal(api, "certificate of Redis is not trusted");
  });

  test.each([
    ["has no such database", [], "/99", "number of a database"],
    ["is a cluster", ["--cluster-enabled", "yes", "--cluster-port", "FREE"], "", "Redis Cluster"],
  ])("%s: the start is refused", async (_, options, path, cause) => {
    const busPort = `${await freePort()}`;
    const server = await redis({ options: options.map((option) => option.replace("FREE", busPort)) });
    for (const command of ["serve", "worker"]) {
      const refused = cli(command, { REDIS_URL: server.url + path, PORT: "0" });
      await refused.closed;
      expect([await refused.exited, refused.output]).toEqual([1, expect.stringMatching(`REDIS_URL.*${cause}`)]);
    }
  });

  test("turns out after the start to have no such database: nothing is written to another", async () => {
    const port = await freePort();
    const api = await serve({ REDIS_URL: `redis://127.0.0.1:${port}/99` });
    const client = new Redis((await redis({ port })).url);
    await expectRefusal(api, "number of a database");
    expect(await client.dbsize().finally(() => client.disconnect())).toBe(0);
  });
});
