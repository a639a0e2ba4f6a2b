import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  readdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test } from "vitest";
import { PAPER } from "../support/app.js";
import { GRIDS, square } from "../support/grids.js";
import { eventually, smallDisk, useProcesses } from "../support/processes.js";
import {
  expectFinished,
  expectReady,
  expectRefusal,
  expectReleasedResult,
  expectStatus,
  expectWorking,
  KEEP_JOBS,
  logOf,
  PATIENT,
  releasedDataDir,
  releasedJobs,
  startGrid,
  submit,
} from "../support/queue.js";

const { serve, folder } = useProcesses(afterEach);
const NEEDS_ROOT = "Mounting a small filesystem needs root.";

const pathsIn = (top) => readdirSync(top, { recursive: true }).map((name) => join(top, name));
const filesIn = (top) => pathsIn(top).filter((path) => statSync(path).isFile());
const metric = async (api, name) =>
  Number(new RegExp(`^fmode_${name} (\\d+)`, "m").exec(await (await api.call("/metrics")).text())[1]);

describe("the disk", PATIENT, () => {
  test("fills during a job, and later has room", async ({ skip }) => {
    const disk = smallDisk(folder(), 100) ?? skip(NEEDS_ROOT);
    const api = await serve({ DATA_DIR: disk.folder, WORKER_THREADS: "1" });
    const id = await startGrid(api);
    const filler = join(disk.folder, "filler");
    expect(() => writeFileSync(filler, Buffer.alloc(100 * 2 ** 20))).toThrow("ENOSPC");
    await expectRefusal(api, "is full");
    rmSync(filler);
    await expectFinished(api, id);
    expect(logOf(api, "moved aside")).toEqual([]);
  });

  test("refuses a write to PostgreSQL's log, which crashes it", async ({ skip }) => {
    if (spawnSync("prlimit", ["--version"]).status !== 0) skip("Limiting the size of a process's files needs prlimit.");
    const api = await serve({ WORKER_THREADS: "1" });
    const id = await startGrid(api);
    // Unlike a full disk, this gives no warning. The log is the one file that is written so far from its start.
    const limitFiles = (bytes) => execFileSync("prlimit", [`--pid=${api.pid}`, `--fsize=${bytes}:`]);
    limitFiles(2 ** 21);
    await expectRefusal(api, "is full");
    expect(logOf(api, "is full")[0].cause).toContain("PANIC");
    limitFiles("unlimited");
    await expectFinished(api, id);
  });

  test.for([1, 30])("has only %i MB at the first start", async (megabytes, { skip }) => {
    const disk = smallDisk(folder(), megabytes) ?? skip(NEEDS_ROOT);
    const api = await serve({ DATA_DIR: disk.folder });
    await expectRefusal(api, "is full");
    disk.remount("size=100m");
    await expectWorking(api);
  });

  test("is read-only, and later is not", async ({ skip }) => {
    const disk = smallDisk(folder(), 100) ?? skip(NEEDS_ROOT);
    releasedDataDir(disk.folder);
    disk.remount("ro");
    const api = await serve({ DATA_DIR: disk.folder, ...KEEP_JOBS, WORKER_THREADS: "0" });
    await expectRefusal(api, "read-only");
    disk.remount("rw");
    await expectReleasedResult(api);
  });

  test("has a file where the DATA_DIR should be", async () => {
    const DATA_DIR = join(folder(), "file");
    writeFileSync(DATA_DIR, "");
    await expectRefusal(await serve({ DATA_DIR }), "no folder");
  });

  test("loses the DATA_DIR while the service runs", async () => {
    const DATA_DIR = releasedDataDir(folder());
    const api = await serve({ DATA_DIR, ...KEEP_JOBS });
    await expectStatus(api, releasedJobs("embedded").half.job.id, "completed");
    rmSync(DATA_DIR, { recursive: true, maxRetries: 5 });
    await eventually(() => expect(logOf(api, "up again")).toHaveLength(1), PATIENT.timeout / 2);
    await expectWorking(api);
  });
});

describe("a damaged DATA_DIR", PATIENT, () => {
  const isEmptyFolder = (path) => statSync(path).isDirectory() && readdirSync(path).length === 0;
  const dropEmptyFolders = (queue) =>
    pathsIn(queue)
      .reverse()
      .forEach((path) => isEmptyFolder(path) && rmdirSync(path));

  test.each([
    ["without its empty folders", dropEmptyFolders],
    ["without PG_VERSION", (queue) => rmSync(join(queue, "PG_VERSION"))],
  ])("%s is repaired, with its jobs", async (_, damage) => {
    const DATA_DIR = releasedDataDir(folder());
    damage(join(DATA_DIR, "queue"));
    const api = await serve({ DATA_DIR, ...KEEP_JOBS, WORKER_THREADS: "0" });
    await expectReleasedResult(api);
    await eventually(() => expect(logOf(api, "repaired")).toHaveLength(1));
  });

  test("with a result's file cut short loses that result alone", async () => {
    const DATA_DIR = releasedDataDir(folder());
    const api = await serve({ DATA_DIR, ...KEEP_JOBS, WORKER_THREADS: "1" });
    const id = await submit(api, square(2));
    await expectStatus(api, id, "completed");
    const [chunk] = filesIn(join(DATA_DIR, "queue", "blobs")).filter((path) => path.endsWith("chunk-0"));
    truncateSync(chunk, 50);
    expect(await api.json(`${GRIDS}/${id}/result`)).toMatchObject({
      status: 404,
      detail: expect.stringContaining("submit it again"),
    });
    await expectReleasedResult(api);
  });

  /** The tables that hold the jobs, once a clean stop has written them out. */
  const jobTables = (queue) => {
    const { id } = releasedJobs("embedded").finished.job;
    return filesIn(join(queue, "base")).filter((path) => readFileSync(path).includes(id));
  };
  const scramble = (path) => writeFileSync(path, Buffer.alloc(statSync(path).size, "damage"));
  const digests = (paths) => paths.map((path) => createHash("sha256").update(readFileSync(path)).digest("hex")).sort();

  test.each([
    ["control file is garbage", (queue) => [join(queue, "global", "pg_control")], scramble],
    ["log is cut short", (queue) => filesIn(join(queue, "pg_wal")), (path) => truncateSync(path, 100)],
    ["tables of jobs are garbage", jobTables, scramble],
  ])("whose %s is moved aside whole", async (_, pick, damage) => {
    const DATA_DIR = releasedDataDir(folder());
    const queue = join(DATA_DIR, "queue");
    const healthy = await serve({ DATA_DIR, ...KEEP_JOBS, WORKER_THREADS: "0" });
    await expectReleasedResult(healthy);
    await healthy.stop();
    const tables = jobTables(queue);
    expect(tables).not.toEqual([]);
    pick(queue).forEach(damage);
    const before = digests(tables);

    const api = await serve({ DATA_DIR, ...KEEP_JOBS });
    await expectWorking(api);
    const [line, ...others] = logOf(api, "moved aside");
    expect([line.level, line.msg, others]).toEqual([50, expect.stringContaining("Submit its jobs again"), []]);
    expect(digests(tables.map((path) => path.replace(queue, line.folder)))).toEqual(before);
  });
});

describe("with no stored jobs", PATIENT, () => {
  test("the queue opens on first use, and the idle service then stays under 300 MB", async () => {
    const DATA_DIR = folder();
    const api = await serve({ DATA_DIR });
    await expectReady(api);
    expect((await api.call("/v1/passages", { body: PAPER })).status).toBe(200);
    expect(await metric(api, 'queue_depth{state="jobs"}')).toBe(0);
    expect((await api.call(GRIDS, { body: square(1001), headers: { "idempotency-key": "a" } })).status).toBe(422);
    expect(readdirSync(DATA_DIR)).toEqual(["lock.1"]);

    await eventually(async () => expect((await api.json(GRIDS)).jobs).toEqual([]), PATIENT.timeout / 2);
    await eventually(async () => expect(await metric(api, "resident_memory_bytes")).toBeLessThan(300e6));
    await api.stop();

    // PostgreSQL has this file while it runs.
    const isOpen = () => existsSync(join(DATA_DIR, "queue", "postmaster.pid"));
    const again = await serve({ DATA_DIR, WORKER_THREADS: "0" });
    await expectReady(again);
    expect(isOpen()).toBe(false);
    await submit(again, square(2));
    await again.stop();
    const withJob = await serve({ DATA_DIR });
    await eventually(async () => expect(await metric(withJob, "grid_cells_total")).toBe(4), PATIENT.timeout / 2);
  });
});
