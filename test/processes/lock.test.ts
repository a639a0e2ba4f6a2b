import { once } from "node:events";
import { cpSync, mkdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test } from "vitest";
import { FolderLock } from "../../jobs/embedded/lock.js";
import { eventually, useProcesses } from "../support/processes.js";
import { PATIENT } from "../support/queue.js";

const { run, folder } = useProcesses(afterEach);

/** Loads first and then waits for a signal, so that several can try at the very same time. */
const CONTENDER = `
  const { FolderLock } = await import("./dist/jobs/embedded/lock.js");
  const take = () => FolderLock.take(process.argv[1]).then(() => "holds", (error) => error.message);
  process.on("SIGUSR2", async () => console.log(await take()));
  setInterval(() => {}, 1000);
  console.log("waits");`;

async function contender(path, env) {
  const child = run(process.execPath, ["--input-type=module", "-e", CONTENDER, path], env);
  await eventually(() => expect(child.output).toContain("waits"));
  return child;
}

/** Gives the one that has the lock. */
async function race(contenders) {
  for (const child of contenders) child.output = "";
  for (const { pid } of contenders) process.kill(pid, "SIGUSR2");
  await eventually(() => contenders.forEach(({ output }) => expect(output).toMatch(/holds|Another process/)));
  const holders = contenders.filter(({ output }) => output.includes("holds"));
  expect(holders).toHaveLength(1);
  return holders[0];
}

const ELSEWHERE = JSON.stringify({ host: "another-host", pid: process.pid, machine: "another" });

describe("the lock of a DATA_DIR", PATIENT, () => {
  test("goes to one of several that start at once after a kill, also with a long path and their own TMPDIRs", async () => {
    const path = join(folder(), "long".repeat(40));
    mkdirSync(path);
    let waiting = await Promise.all(Array.from({ length: 12 }, () => contender(path, { TMPDIR: folder() })));
    while (waiting.length > 1) {
      const holder = await race(waiting);
      await holder.stop("SIGKILL");
      waiting = waiting.filter((child) => child !== holder);
    }
  });

  test("stays with a holder that is stopped, but not in a copy of the folder", async () => {
    const [path, copy] = [folder(), folder()];
    process.kill((await race([await contender(path)])).pid, "SIGSTOP");
    await expect(FolderLock.take(path)).rejects.toThrow("Another process");
    cpSync(path, copy, { recursive: true });
    await (await FolderLock.take(copy)).release();
  });

  test("stays with another host while that renews it, and then goes to one", async () => {
    const path = folder();
    const file = join(path, "lock.7");
    writeFileSync(file, ELSEWHERE);
    // That host's clock is a day behind.
    const renewing = setInterval(() => utimesSync(file, 0, new Date(Date.now() - 86400e3)), 500);
    await expect(FolderLock.take(path).finally(() => clearInterval(renewing))).rejects.toMatchObject({
      evidence: expect.stringContaining("another-host"),
    });
    await race(await Promise.all([contender(path), contender(path)]));
  });

  test("is given up by a holder that finds it taken, and not spoilt for the new one", async () => {
    const path = folder();
    const lock = await FolderLock.take(path);
    writeFileSync(join(path, "lock.2"), ELSEWHERE);
    await eventually(() => expect(lock.confirm()).rejects.toThrow("taken by another process"));
    await lock.release();
    expect(readFileSync(join(path, "lock.2"), "utf8")).toBe(ELSEWHERE);
  });

  test("stays with a running version 0.1", async () => {
    const path = folder();
    const server = createServer((socket) => socket.destroy()).listen(join(path, "lock"));
    onTestFinished(() => void server.close());
    await once(server, "listening");
    await expect(FolderLock.take(path)).rejects.toThrow("Another process");
  });
});
