import type { Format } from "../../openapi/schemas/common.js";
import type { HansenRequest } from "../../openapi/schemas/hansen.js";
import type { SpectrumRequest, Train, WaveformRequest } from "../../openapi/schemas/waveforms.js";
import { DEFAULTS } from "../defaults.js";
import { encodeBinary } from "../formats/binary.js";
import { encodeJson, splitComplex } from "../formats/json.js";
import { cachedCoefficient } from "../hansen/cache.js";
import { computeSpectrum, resolveSpectrum } from "../waveform/frequency-domain.js";
import { computeModes } from "../waveform/modes.js";
import type { Polarizations } from "../waveform/polarization.js";
import { resolveSource } from "../waveform/source.js";
import { buildSystem } from "../waveform/system.js";
import { computeWaveform } from "../waveform/time-domain.js";
import { describeTrain } from "../waveform/train.js";
import { resolveWaveform } from "../waveform/window.js";

/** An encoded answer. It can be cached, and sent from one thread to another. */
export interface Answer {
  readonly body: Uint8Array;
  readonly headers: Readonly<Record<string, string>>;
}

const jsonAnswer = (value: object): Answer => ({
  body: encodeJson(value),
  headers: { "content-type": "application/json; charset=utf-8" },
});

const binaryAnswer = (signal: Polarizations<Float64Array> & Train, axis: Record<string, string>): Answer => ({
  body: encodeBinary(signal),
  headers: {
    "content-type": "application/octet-stream",
    "x-end-reason": signal.end_reason,
    "x-warnings": signal.warnings.map(({ code }) => code).join(","),
    ...axis,
  },
});

/** The work behind each route, from a valid request to its bytes. Any thread can run it. */
const TASKS = {
  waveform({ request, format }: { request: WaveformRequest; format: Format }): Answer {
    const waveform = computeWaveform(resolveWaveform(request));
    if (format === "json") return jsonAnswer(waveform);
    return binaryAnswer(waveform, { "x-epoch": String(waveform.epoch), "x-delta-t": String(waveform.delta_t) });
  },

  spectrum({ request, format }: { request: SpectrumRequest; format: Format }): Answer {
    const spectrum = computeSpectrum(resolveSpectrum(request));
    if (format === "binary") {
      return binaryAnswer(spectrum, request.delta_f ? { "x-delta-f": String(request.delta_f) } : {});
    }
    return jsonAnswer({ ...spectrum, plus: splitComplex(spectrum.plus), cross: splitComplex(spectrum.cross) });
  },

  modes: (request: WaveformRequest): Answer => jsonAnswer(computeModes(resolveWaveform(request))),

  passages(request: WaveformRequest): Answer {
    const parameters = resolveSource(request);
    return jsonAnswer({ ...describeTrain(parameters, buildSystem(parameters)), parameters });
  },

  hansen: ({ q = DEFAULTS.q, m, k, eccentricity, continuation = DEFAULTS.continuation }: HansenRequest): Answer =>
    jsonAnswer({ coefficients: k.map((index) => cachedCoefficient(q, m, index, eccentricity, continuation)) }),
};

export type Task = {
  [N in keyof typeof TASKS]: { name: N; input: Parameters<(typeof TASKS)[N]>[0] };
}[keyof typeof TASKS];

export const runTask = ({ name, input }: Task): Answer => (TASKS[name] as (input: Task["input"]) => Answer)(input);
