import { setImmediate, setTimeout } from "node:timers/promises";
import type { FastifyReply } from "fastify";
import type { BatchFormat } from "../../openapi/schemas/formats.js";
import { SpectrumRequest, WaveformRequest, type BatchEnvelope } from "../../openapi/schemas/waveforms.js";
import { answerRecord, errorRecord } from "../formats/batch.js";
import type { Answers, Served } from "./answers.js";
import { HttpError, toProblem } from "./problem.js";
import { inSlices } from "./slices.js";
import { parser } from "./validation.js";

const FULL_POOL_PAUSE_MS = 50;
const parseWaveform = parser(WaveformRequest);
const parseSpectrum = parser(SpectrumRequest);

const hasFrequencyField = (item: unknown): boolean =>
  typeof item === "object" && item !== null && ("delta_f" in item || "f_max" in item || "frequencies" in item);

/** Computes each request only when the stream asks for more, so a slow reader holds back the work. */
export async function* batchRecords(
  answers: Answers,
  { domain, requests }: BatchEnvelope,
  format: BatchFormat,
  reply: FastifyReply,
): AsyncGenerator<string | Uint8Array> {
  // The status line has gone out, so a batch waits for a place in the pool where a single request would get a 503.
  async function answer(item: unknown): Promise<Served> {
    for (;;) {
      try {
        return await ((domain ? domain === "frequency" : hasFrequencyField(item))
          ? answers.spectrum(parseSpectrum(item), { format }, reply.raw)
          : answers.waveform(parseWaveform(item), { format }, reply.raw));
      } catch (error) {
        if (!(error instanceof HttpError && error.status === 503) || reply.raw.destroyed) throw error;
        await setTimeout(FULL_POOL_PAUSE_MS);
      }
    }
  }

  for (const [index, item] of requests.entries()) {
    const parts = await answer(item).then(
      (served) => answerRecord(index, served, format),
      (error: unknown) => [errorRecord(index, toProblem(error, reply.request), format)],
    );
    yield* inSlices(...parts);
    await setImmediate();
  }
}
