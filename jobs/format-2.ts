// Job formats 1 and 2, which versions 0.1 and 0.2 wrote: grids, with the request in the record and each chunk's cells as
// JSON in BullMQ. Such jobs are finished and read where they lie, so that workers of those versions can still take part.
import type { Job } from "bullmq";
import { gatherRows, unpackChunk, type ChunkRows } from "../src/chunks/packing.js";
import { CEILINGS, type Limits } from "../src/common/limits.js";
import type { CellResult } from "../src/grids/comparison.js";
import { cellOfChunk, rowOfCell } from "../src/grids/chunks.js";
import type { Link } from "./backend.js";
import { decodePart, LostPart } from "./fault.js";
import { Flow, FlowQueues, progressOf, type FlowHeader, type FlowRequest, type StopNote } from "./flow.js";

const QUEUES = { work: "grids", records: "grid-specs" };
/** The physics of a chunk that does not name its own. */
const PHYSICS = "0.2";
/** A cell with one or two noise curves, as JSON. */
const BYTES_PER_CELL = 100;
const CHUNKS_PER_PAGE = 4;

/** Format 1 has no limits, and the fingerprint of its grid in place of its request's. */
interface RecordData {
  readonly fingerprint: string;
  readonly grid: string;
  readonly limits?: Limits;
}

/**
 * What a chunk's child job returns. The cells are the JSON of a list of CellResult. Those of a changed model have another
 * name, so that an API of 0.2 fails on them rather than mix them with its own in silence.
 */
type ChunkValue = { index: number; cells: string } | { index: number; changedCells: string; physics: string };

export function rowsOfValue(value: ChunkValue, chunkCount: number): ChunkRows {
  const [json, physics] = "cells" in value ? [value.cells, PHYSICS] : [value.changedCells, value.physics];
  const chunk = { index: value.index, count: chunkCount };
  const rows = (JSON.parse(json) as CellResult[]).map((cell, place) => rowOfCell(cellOfChunk(chunk, place), cell));
  return gatherRows(rows, rows.find(({ label }) => label === undefined)?.numbers.length ?? 0, physics);
}

function valueOfRows(index: number, { numbers, labelIndex, labels, physics }: ChunkRows): ChunkValue {
  const width = numbers.length / labelIndex.length;
  const cellAt = (label: number, row: number): CellResult =>
    labels[label] || Array.from(numbers.subarray(row * width, (row + 1) * width));
  const cells = JSON.stringify(Array.from(labelIndex, cellAt));
  return physics === PHYSICS ? { index, cells } : { index, changedCells: cells, physics };
}

/** A limit that the job does not have is at its highest, so that it skips no cell. */
export const requestOfRecord = ({ grid, limits }: RecordData): FlowRequest => ({
  spec: decodePart("request", () => JSON.parse(grid)),
  jsonLength: grid.length,
  limits: { ...CEILINGS, ...limits },
});

class Format2Flow extends Flow {
  readonly bytes = this.header.resultBytes;

  async fingerprint(): Promise<string> {
    return (await this.record()).fingerprint;
  }

  async request(): Promise<FlowRequest> {
    return requestOfRecord(await this.record());
  }

  async *chunks(): AsyncGenerator<ChunkRows[]> {
    // A scan of Redis may give a value twice.
    const seen = new Set<number>();
    let cursor = 0;
    do {
      const page = await this.root?.getDependencies({ processed: { cursor, count: CHUNKS_PER_PAGE } });
      for (const value of Object.values<ChunkValue>(page?.processed ?? {})) {
        if (!seen.has(value.index)) yield decodePart("result", () => [rowsOfValue(value, this.header.chunks)]);
        seen.add(value.index);
      }
      cursor = page?.nextProcessedCursor ?? 0;
    } while (cursor !== 0);
    if (seen.size < this.header.chunks) throw new LostPart("result");
  }

  async chunkInput(): Promise<undefined> {}

  async keepChunk(index: number, packed: Uint8Array): Promise<ChunkValue> {
    return valueOfRows(index, unpackChunk(packed));
  }

  /** The cells went with the root. */
  protected async freeRoom(): Promise<void> {
    this.queues.link.noteDeletion?.();
  }

  private async record(): Promise<RecordData> {
    const record = await this.queues.records.getJob(this.header.id);
    if (record === undefined) throw new LostPart("request");
    return record.data;
  }
}

export class Format2Queues extends FlowQueues {
  constructor(link: Link) {
    super(link, QUEUES);
  }

  /** The root is asked first, since the record can be large. */
  async find(id: string): Promise<Flow | undefined> {
    const flow = await this.findByRoot(id);
    const note = flow ? undefined : progressOf<StopNote>(await this.records.getJob(id));
    return note ? new Format2Flow(this, note.header, note.ending) : flow;
  }

  withRoot(root: Job<{ cells: number; chunks: number }>): Flow {
    const [id, { cells, chunks }] = [root.id as string, root.data];
    const sizes = { items: cells, chunks, resultBytes: cells * BYTES_PER_CELL };
    const header: FlowHeader = { id, rootId: id, kind: "grid", createdAt: root.timestamp, ...sizes };
    return new Format2Flow(this, header, root);
  }

  async discard(id: string): Promise<void> {
    await this.records.remove(id);
    this.link.noteDeletion?.();
  }
}
