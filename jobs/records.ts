import { createHash } from "node:crypto";
import { CEILINGS, type Limits } from "../src/common/limits.js";
import type { Grid } from "../src/grids/grid.js";
import { HttpError } from "../src/service/http-error.js";

/**
 * What a job looks like in the store. A job is a spec, and a BullMQ flow of one root and its chunks.
 * A change to any type here, or to Grid, needs a new version and a migration in `fromSpec`.
 * Format 1 has no limits, no `against`, `inclination` or `match_method` in its grid, and the fingerprint of its grid.
 */
export const FORMAT_VERSION = 2;

/** Roots and chunks. */
export const WORK_QUEUE = "grids";
/** No worker takes from this queue. It holds each grid once, under its root's id, in the order of submission. */
export const SPEC_QUEUE = "grid-specs";

/** The grid is JSON text, so that both stores give back the very same doubles and labels. */
export interface Spec {
  readonly version: number;
  /** Of the request. */
  readonly fingerprint: string;
  readonly grid: string;
  readonly limits?: Limits;
}

/** All that decides a job's numbers. */
export interface Plan {
  readonly grid: Grid;
  /** Those of the API that took the job. */
  readonly limits: Limits;
}

export interface RootData {
  readonly version: number;
  readonly cells: number;
  readonly chunks: number;
}

export interface ChunkData {
  readonly root: string;
  readonly index: number;
}

/** BullMQ keeps a chunk's value with its root. `cells` is the JSON of a list of CellResult. */
export interface ChunkValue {
  readonly index: number;
  readonly cells: string;
}

/** A root's progress holds this from the moment it is cancelled, and its value holds it once it has ended. */
export interface Ending {
  readonly status: "completed" | "cancelled";
  readonly done: number;
}

export const cancellationOf = ({ progress }: { progress: unknown }): Ending | undefined =>
  typeof progress === "object" && progress !== null ? (progress as Ending) : undefined;

export const chunkId = (root: string, index: number): string => `${root}-${index}`;

export const digest = (text: string): string => createHash("sha256").update(text).digest("hex");

export const toSpec = ({ grid, limits }: Plan, fingerprint: string): Spec => ({
  version: FORMAT_VERSION,
  fingerprint,
  grid: JSON.stringify(grid),
  limits,
});

/** A limit that the job does not have is at its highest, so that it skips no cell. */
export function fromSpec({ version, grid, limits }: Spec): Plan {
  if (version <= FORMAT_VERSION) return { grid: JSON.parse(grid) as Grid, limits: { ...CEILINGS, ...limits } };
  const message = `This job has format version ${version}, and this release reads up to ${FORMAT_VERSION}. Upgrade the service.`;
  throw new HttpError(409, "newer_job_format", message, "id");
}
