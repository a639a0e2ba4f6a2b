import { Readable } from "node:stream";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import type { BatchFormat } from "../openapi/schemas/formats.js";
import { SpectrumRequest, WaveformRequest, type BatchEnvelope } from "../openapi/schemas/waveforms.js";
import { answerRecord, errorRecord } from "../src/formats/batch.js";
import type { Served } from "./answers/cache.js";
import type { Answers } from "./answers/answers.js";
import { HttpError } from "../src/service/http-error.js";
import { PATIENCE_MS } from "./answers/outbox.js";
import { toProblem } from "./plugins/errors.js";
import { inSlices } from "./answers/slices.js";
import { parser } from "../openapi/validation.js";

/** A batch asks again for a place after this pause, and only after the refusals listed. */
const FULL_POOL_PAUSE_MS = 50;
const WORTH_WAITING = ["pool_full", "too_much_unsent"];
const parseWaveform = parser(WaveformRequest);
const parseSpectrum = parser(SpectrumRequest);

const hasFrequencyField = (item: unknown): boolean =>
  typeof item === "object" &&
  item !== null &&
  ("delta_f" in item || "f_max" in item || "f_min" in item || "frequencies" in item);

/** An answer that the outbox counts until it is `delivered`. */
type HeldAnswer = Served & { delivered(): void };

/** The status line has gone out, so a batch waits for a place in the pool where a single request would get a 503. */
async function retryWhileBusy(answer: () => Promise<HeldAnswer>, { raw }: FastifyReply): Promise<HeldAnswer> {
  for (;;) {
    try {
      return await answer();
    } catch (error) {
      if (!(error instanceof HttpError && WORTH_WAITING.includes(error.code)) || raw.destroyed) throw error;
      await setTimeout(FULL_POOL_PAUSE_MS);
    }
  }
}

/** Computes each request only when the stream asks for more, so a slow reader holds back the work. */
export function streamBatch(
  answers: Answers,
  { domain, requests }: BatchEnvelope,
  format: BatchFormat,
  reply: FastifyReply,
): Readable {
  async function answer(item: unknown): Promise<HeldAnswer> {
    const served = await ((domain ? domain === "frequency" : hasFrequencyField(item))
      ? answers.get("spectrum", parseSpectrum(item), { format }, reply.raw)
      : answers.get("waveform", parseWaveform(item), { format }, reply.raw));
    return { ...served, delivered: answers.outbox.hold(served.body, reply.raw, PATIENCE_MS.batch) };
  }

  async function* records(): AsyncGenerator<string | Uint8Array> {
    for (const [index, item] of requests.entries()) {
      const served = await retryWhileBusy(() => answer(item), reply).catch((error: unknown) =>
        toProblem(error, reply.request),
      );
      yield* "body" in served ? inSlices(...answerRecord(index, served, format)) : [errorRecord(index, served, format)];
      await setImmediate();
      if (!("body" in served)) continue;
      served.delivered();
      // An answer that is still in a buffer is left to the garbage collector.
      if (stream.readableLength === 0 && reply.raw.writableLength === 0) served.release?.();
    }
  }

  const stream = Readable.from(records(), { objectMode: false });
  return stream;
}
