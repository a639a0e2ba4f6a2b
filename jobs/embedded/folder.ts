// The files of the embedded queue: whether they can be written, and what can be repaired without PostgreSQL.
import { constants } from "node:fs";
import { access, mkdir, readdir, readFile, rm, statfs, writeFile } from "node:fs/promises";
import { join } from "node:path";

/** PostgreSQL's log grows by 16 MiB at a time, and a new database takes 40 MiB. */
export const ROOM_BYTES = { toWork: 20 * 2 ** 20, toCreate: 60 * 2 ** 20, ample: 2 ** 30 };
/** PostgreSQL does not start without them, and many ways of copying leave out an empty folder. */
const EMPTY_FOLDERS = [
  ...["commit_ts", "dynshmem", "notify", "replslot", "serial", "snapshots", "stat", "stat_tmp", "tblspc", "twophase"],
  ...["logical/mappings", "logical/snapshots", "wal/archive_status", "wal/summaries"],
].map((name) => `pg_${name}`);

/** Some filesystems report no size at all. */
export const freeBytes = (folder: string): Promise<number> =>
  statfs(folder).then(({ bavail, bsize, blocks }) => (blocks > 0 ? bavail * bsize : Infinity));

export async function checkRoom(folder: string, bytes: number): Promise<void> {
  await access(folder, constants.W_OK);
  const free = await freeBytes(folder);
  if (free < bytes) throw new Error(`ENOSPC: ${free} bytes are free, of ${bytes} needed`);
}

/** A quota, or a limit on a file's size, shows only when it is met. */
export async function tryWriting(folder: string): Promise<void> {
  const file = join(folder, "trial");
  const megabyte = Buffer.alloc(2 ** 20);
  await writeFile(file, Array(ROOM_BYTES.toWork / megabyte.length).fill(megabyte)).finally(() =>
    rm(file, { force: true }),
  );
}

/** So that a file of another user is not taken for damage. */
export async function checkAccess(database: string): Promise<void> {
  for (const name of ["", ...(await readdir(database, { recursive: true }))])
    if (!name.startsWith("blobs")) await access(join(database, name), constants.R_OK | constants.W_OK);
}

const readVersion = async (folder: string): Promise<string | undefined> =>
  /^\d+\n$/.exec(await readFile(join(folder, "PG_VERSION"), "utf8").catch(() => ""))?.[0];

/** Puts back what holds no data, and gives its names. */
export async function repair(database: string): Promise<string[]> {
  const restored: string[] = [];
  const [version, copy] = await Promise.all([database, join(database, "base", "1")].map(readVersion));
  // PGlite would take the folder for a new one, and write over the jobs.
  if (version === undefined && copy === undefined) throw new Error("PG_VERSION is missing, and so is its copy.");
  if (copy !== undefined && version !== copy) {
    await writeFile(join(database, "PG_VERSION"), copy);
    restored.push("PG_VERSION");
  }
  for (const name of EMPTY_FOLDERS) if (await mkdir(join(database, name), { recursive: true })) restored.push(name);
  return restored;
}
