// Job format 3, in which new jobs are stored. BullMQ holds only a header and the tickets of the chunks. The spec, the
// chunks' inputs and their packed results are blobs, each written once and read by its name.
//
// A change to a type here, to a kind's spec or to the packing of a chunk needs a new format, and so does a new kind of
// job. Each format has queues of its own, so that the workers of an earlier release leave it alone.
import { randomUUID } from "node:crypto";
import { FlowProducer, type ConnectionOptions, type FlowJob, type Job, type JobsOptions } from "bullmq";
import { CHUNK_BYTES } from "../src/chunks/chunk.js";
import { unpackChunk, type ChunkRows } from "../src/chunks/packing.js";
import { CEILINGS, type Limits } from "../src/common/limits.js";
import type { Link } from "./backend.js";
import {
  CONNECTION_OPTIONS,
  Flow,
  FlowQueues,
  inBatches,
  progressOf,
  ticketId,
  type ChunkTicket,
  type FlowHeader,
  type FlowRequest,
  type StopNote,
} from "./flow.js";
import { decodePart, LostPart } from "./fault.js";
import type { NewJob } from "./store.js";

const QUEUES = { work: "jobs-3", records: "job-records-3" };
const RETRIES: JobsOptions = { attempts: 3, backoff: { type: "exponential", delay: 500 } };
/** So much is on its way at once: 40 ms of a link of 100 Mbit/s. */
const BATCH_BYTES = 2 ** 19;
/** Redis's allocator rounds a blob up by as much as a quarter, and a disk to whole blocks. A ticket takes 1 to 2 kB. */
const OVERHEAD = { factor: 1.25, bytesPerChunk: 4096 };

/** The data of both the record and the root. The root's id is random, since a job's id can come back with its key. */
interface Header extends FlowHeader {
  readonly fingerprint: string;
  readonly limits: Limits;
  /** The blobs `spec-0` and on hold the JSON of the job's spec. */
  readonly specPages: number;
  readonly hasInputs: boolean;
}

const namesOf = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) => `${prefix}-${index}`);

const batchSizeFor = (blobBytes: number): number => Math.ceil(BATCH_BYTES / Math.max(blobBytes, 2 ** 13));

const inStore = (bytes: number, blobs: number): number => OVERHEAD.factor * bytes + OVERHEAD.bytesPerChunk * blobs;

/** A chunk's priority is its place in its job. So the first chunks of a new job go before the rest of an old one. */
function flowOf(header: Header): FlowJob {
  const { rootId } = header;
  const children = Array.from({ length: header.chunks }, (_, index) => ({
    name: "chunk",
    queueName: QUEUES.work,
    data: { root: rootId, index } satisfies ChunkTicket,
    opts: {
      ...RETRIES,
      jobId: ticketId(rootId, index),
      priority: index + 1,
      failParentOnFailure: true,
      removeOnComplete: true,
      removeOnFail: true,
    },
  }));
  return { name: "root", queueName: QUEUES.work, data: header, opts: { ...RETRIES, jobId: rootId }, children };
}

/** BullMQ's producer drops the errors that its backend returns for the children. This backend throws them. */
const throwing =
  (factory: Link["factory"]): Link["factory"] =>
  (...settings) => {
    const backend = factory(...settings);
    const addFlow = backend.addFlow.bind(backend);
    backend.addFlow = async (entries) => {
      const results = await addFlow(entries);
      for (const [error] of results) if (error) throw error;
      return results;
    };
    return backend;
  };

class Format3Flow extends Flow<Header> {
  readonly bytes = this.header.resultBytes + (this.header.specPages - 1) * CHUNK_BYTES;
  private readonly blobs = this.queues.link.blobsOf(this.header.rootId);

  async fingerprint(): Promise<string> {
    return this.header.fingerprint;
  }

  async request(): Promise<FlowRequest> {
    const pages: Uint8Array[] = [];
    for await (const batch of this.readAll("spec", this.header.specPages, CHUNK_BYTES)) pages.push(...batch);
    const json = Buffer.concat(pages).toString();
    const spec: unknown = decodePart("request", () => JSON.parse(json));
    return { spec, limits: { ...CEILINGS, ...this.header.limits }, jsonLength: json.length };
  }

  async *chunks(): AsyncGenerator<ChunkRows[]> {
    const { chunks, resultBytes } = this.header;
    for await (const packed of this.readAll("chunk", chunks, resultBytes / chunks))
      yield decodePart("result", () => packed.map(unpackChunk));
  }

  async chunkInput(index: number): Promise<Uint8Array | undefined> {
    return this.header.hasInputs ? (await this.read([`input-${index}`]))[0] : undefined;
  }

  async keepChunk(index: number, packed: Uint8Array): Promise<null> {
    await this.blobs.write(`chunk-${index}`, packed);
    // The job may have been stopped meanwhile, and nothing else would delete this blob.
    if (!(await this.queues.work.getJob(this.header.rootId))) await this.freeRoom();
    return null;
  }

  override async finish(): Promise<boolean> {
    const { hasInputs, chunks } = this.header;
    if (hasInputs) await this.blobs.remove(namesOf("input", chunks));
    // A Redis that evicts drops all of a job's blobs at once.
    return (await super.finish()) && (await this.blobs.read(["spec-0"]))[0] !== null;
  }

  protected freeRoom(): Promise<void> {
    return this.blobs.removeAll();
  }

  private async read(names: string[]): Promise<Uint8Array[]> {
    const blobs = await this.blobs.read(names);
    if (blobs.every((blob) => blob !== null)) return blobs;
    throw new LostPart(names[blobs.indexOf(null)]);
  }

  private async *readAll(prefix: string, count: number, blobBytes: number): AsyncGenerator<Uint8Array[]> {
    const names = namesOf(prefix, count);
    while (names.length > 0) yield await this.read(names.splice(0, batchSizeFor(blobBytes)));
  }
}

/** A job as it will be written. */
export interface Draft {
  readonly header: Header;
  readonly blobs: [name: string, bytes: Uint8Array][];
  /** The most that the job will hold in the store. */
  readonly peakBytes: number;
}

export function draftOf(id: string, job: NewJob): Draft {
  const { kind, items, chunks, chunkInputs = [], fingerprint, specJson, limits } = job;
  const specPages = Math.ceil(specJson.length / CHUNK_BYTES);
  const blobs: Draft["blobs"] = chunkInputs.map((input, index) => [`input-${index}`, input]);
  for (let page = 0; page < specPages; page++)
    blobs.push([`spec-${page}`, specJson.subarray(page * CHUNK_BYTES, (page + 1) * CHUNK_BYTES)]);
  const resultBytes = Math.ceil(inStore(job.resultBytes, chunks));
  const sizes = { items, chunks, resultBytes, specPages, hasInputs: chunkInputs.length > 0 };
  return {
    header: { id, rootId: randomUUID(), kind, fingerprint, limits, createdAt: Date.now(), ...sizes },
    blobs,
    peakBytes: blobs.reduce((sum, [, bytes]) => sum + inStore(bytes.length, 1), resultBytes),
  };
}

export class Format3Queues extends FlowQueues {
  private readonly producers = new WeakMap<ConnectionOptions, FlowProducer>();

  constructor(link: Link) {
    super(link, QUEUES);
  }

  async find(id: string): Promise<Flow | undefined> {
    const record = await this.records.getJob(id);
    const flow = record && (await this.findByRoot((record.data as Header).rootId));
    if (flow || !record) return flow;
    // The note is taken before the root is deleted, which may both have happened since the first look.
    const note = progressOf<StopNote>(record) ?? progressOf<StopNote>(await this.records.getJob(id));
    return note && new Format3Flow(this, note.header as Header, note.ending);
  }

  withRoot(root: Job): Flow {
    return new Format3Flow(this, root.data, root);
  }

  async discard(id: string): Promise<void> {
    const record = await this.records.getJob(id);
    if (record) await this.link.blobsOf((record.data as Header).rootId).removeAll();
    await this.records.remove(id);
  }

  /** Submissions take turns and each calls this, so only the newest record can be of one that broke off. */
  async discardBrokenSubmission(): Promise<void> {
    const [newest] = await this.records.getRanges(["waiting"], 0, 0);
    if (newest !== undefined && !(await this.find(newest))) await this.discard(newest);
  }

  /** The record comes first, so that no blob is ever without one. The job exists once its flow does. */
  async write({ header, blobs, peakBytes }: Draft, connection: ConnectionOptions): Promise<Flow> {
    await this.discard(header.id);
    await this.records.add("record", header, { jobId: header.id });
    const stored = this.link.blobsOf(header.rootId);
    const batchSize = batchSizeFor((peakBytes - header.resultBytes) / blobs.length);
    await inBatches(blobs.length, batchSize, (index) => stored.write(...blobs[index]));
    return this.withRoot((await this.producerOn(connection).add(flowOf(header))).job);
  }

  /** A producer holds nothing but the connection, which the link closes. */
  private producerOn(connection: ConnectionOptions): FlowProducer {
    const producer =
      this.producers.get(connection) ??
      new FlowProducer({ connection, ...CONNECTION_OPTIONS }, throwing(this.link.factory)).on("error", () => undefined);
    this.producers.set(connection, producer);
    return producer;
  }
}
