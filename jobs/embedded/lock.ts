// Keeps other processes out of a folder, on any filesystem and across hosts.
//
// The holder is whoever made the file lock.N with the highest N. To take over is to create lock.N+1, which only one
// process can do. The holder touches its file every second. Its lock is over when it has set the file's time to zero,
// when its process is known to have ended, or when the file has been watched for a whole lease and has not changed.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { open, readdir, readFile, readlink, rm, stat, utimes, writeFile } from "node:fs/promises";
import { connect } from "node:net";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { QueueFault } from "../fault.js";

const TOUCH_EVERY_MS = 1000;
const LEASE_MS = 10_000;
const WATCH_EVERY_MS = 100;
/** Some filesystems keep no time before 1980, and round an earlier one up. */
const RELEASED_BEFORE_MS = Date.UTC(1981, 0);

const IN_USE =
  "Another process is using the DATA_DIR. Stop it, give another DATA_DIR, or share a queue through REDIS_URL.";
const LOST =
  "The lock of the DATA_DIR was removed, or taken by another process. The queue opens again when it is free.";

interface Holder {
  readonly host: string;
  readonly pid: number;
  /** Equal for processes that see the same process ids. */
  readonly machine: string;
  /** Tells the process from a later one with its id. Linux only. */
  readonly startTime?: string;
  /** Tells the folder from a copy of it. */
  readonly inode: number;
}

const fileOf = (folder: string, number: number): string => join(folder, `lock.${number}`);
const hasCode = (error: unknown, code: string): boolean => (error as NodeJS.ErrnoException).code === code;

/** Highest first. */
async function lockNumbers(folder: string): Promise<number[]> {
  const names = await readdir(folder);
  return names.flatMap((name) => (/^lock\.\d+$/.test(name) ? [Number(name.slice(5))] : [])).sort((a, b) => b - a);
}

/** Undefined where there is no /proc, and "ended" for a process that only waits for its parent. */
async function startTimeOf(pid: number): Promise<string | undefined> {
  const fields = (await readFile(`/proc/${pid}/stat`, "utf8").catch(() => undefined))?.split(") ").at(-1)?.split(" ");
  return fields?.[0] === "Z" ? "ended" : fields?.[19];
}

async function ourselves(folder: string): Promise<Holder> {
  const marks = await Promise.allSettled([
    readFile("/proc/sys/kernel/random/boot_id", "utf8"),
    readlink("/proc/self/ns/pid"),
  ]);
  return {
    host: hostname(),
    pid: process.pid,
    machine: [hostname(), ...marks.map((mark) => (mark.status === "fulfilled" ? mark.value.trim() : ""))].join(" "),
    startTime: await startTimeOf(process.pid),
    inode: (await stat(folder)).ino,
  };
}

/** Undefined if that cannot be told from here. */
async function isAlive(holder: Partial<Holder>, self: Holder): Promise<boolean | undefined> {
  if (holder.machine !== self.machine || holder.pid === undefined) return undefined;
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    if (hasCode(error, "ESRCH")) return false;
  }
  const startTime = await startTimeOf(holder.pid);
  if (startTime === undefined) return undefined;
  return startTime !== holder.startTime ? false : holder.inode === self.inode ? true : undefined;
}

/** Opening the file makes NFS ask its server, where a stat may be answered from a cache. */
async function readLock(file: string): Promise<{ text: string; touched: number } | undefined> {
  const handle = await open(file).catch((error) => (hasCode(error, "ENOENT") ? undefined : Promise.reject(error)));
  try {
    return handle && { text: await handle.readFile("utf8"), touched: (await handle.stat()).mtimeMs };
  } finally {
    await handle?.close();
  }
}

function parseHolder(text: string): Partial<Holder> {
  try {
    return { ...JSON.parse(text) };
  } catch {
    // It is still being written, or was cut short.
    return {};
  }
}

/** Throws if the lock is held. */
async function waitUntilOver(file: string, self: Holder): Promise<void> {
  const first = await readLock(file);
  for (const end = performance.now() + LEASE_MS; ; await setTimeout(WATCH_EVERY_MS)) {
    const isLastLook = performance.now() > end;
    const now = await readLock(file);
    if (now === undefined || now.touched < RELEASED_BEFORE_MS) return;
    const holder = parseHolder(now.text);
    const alive = await isAlive(holder, self);
    if (alive === false) return;
    if (alive || now.touched !== first?.touched)
      throw new QueueFault(IN_USE, `process ${holder.pid} on ${holder.host} holds ${file}`, "bad setting");
    if (isLastLook) return;
  }
}

/** Version 0.1 listens on a socket in the folder instead. */
async function refuseFirstRelease(folder: string): Promise<void> {
  const socket = connect(join(folder, "lock"));
  const [connected] = await Promise.allSettled([once(socket, "connect")]);
  socket.destroy();
  if (connected.status === "fulfilled") throw new QueueFault(IN_USE, `version 0.1 holds ${folder}`, "bad setting");
}

/** False if another process was first. */
const create = (file: string, text: string): Promise<boolean> =>
  writeFile(file, text, { flag: "wx" }).then(
    () => true,
    (error) => !hasCode(error, "EEXIST") && rm(file, { force: true }).then(() => Promise.reject(error)),
  );

export class FolderLock {
  private lastTouch = Date.now();
  private touching?: Promise<void>;
  private readonly timer = setInterval(() => this.touch().catch(() => undefined), TOUCH_EVERY_MS).unref();
  isOver = false;

  private constructor(
    private readonly folder: string,
    private readonly number: number,
    private readonly text: string,
  ) {}

  static async take(folder: string): Promise<FolderLock> {
    await refuseFirstRelease(folder);
    const self = await ourselves(folder);
    const text = JSON.stringify({ ...self, token: randomUUID() });
    for (;;) {
      const [last = 0] = await lockNumbers(folder);
      await waitUntilOver(fileOf(folder, last), self);
      if (!(await create(fileOf(folder, last + 1), text))) continue;
      // After a long stall, the number that we made may be one that a later holder has already cleared away.
      const [highest, ...older] = await lockNumbers(folder);
      if (highest !== last + 1) continue;
      await Promise.allSettled(older.map((number) => rm(fileOf(folder, number))));
      return new FolderLock(folder, highest, text);
    }
  }

  /** Throws unless the lock is ours for some seconds to come. After a stall, another process may have taken it. */
  async confirm(): Promise<void> {
    if (this.isOver || Math.abs(Date.now() - this.lastTouch) > LEASE_MS / 2) await this.touch();
  }

  /** The file stays, so that its number is never used twice. */
  async release(): Promise<void> {
    const [touched] = await Promise.allSettled([this.touch()]);
    this.end();
    if (touched.status === "fulfilled") await utimes(fileOf(this.folder, this.number), 0, 0).catch(() => undefined);
  }

  private end(): void {
    this.isOver = true;
    clearInterval(this.timer);
  }

  private touch(): Promise<void> {
    return (this.touching ??= this.touchIfOurs().finally(() => (this.touching = undefined)));
  }

  private async touchIfOurs(): Promise<void> {
    const [file, now] = [fileOf(this.folder, this.number), new Date()];
    if (!this.isOver && (await readLock(file))?.text === this.text) {
      await utimes(file, now, now);
      if ((await lockNumbers(this.folder))[0] === this.number) return void (this.lastTouch = now.getTime());
    }
    this.end();
    throw new QueueFault(LOST, file);
  }
}
