import type { Train } from "../../openapi/schemas/waveforms.js";
import { VERSION } from "../common/version.js";
import { listFrequencies, type Spectrum } from "../waveform/frequency-domain.js";
import { fileHeaders, jsonAnswer, type Answer } from "./answer.js";
import { encodeBinary } from "./binary.js";
import { encodeNpy } from "./npy.js";
import { encodeTxt } from "./txt.js";

/** Series on one time axis: the two polarizations, or the strains of some detectors. */
export interface Sampled extends Train {
  readonly gps_time?: number;
  readonly epoch: number;
  readonly delta_t: number;
  readonly parameters: object;
}

const trainHeaders = ({ end_reason, warnings }: Train): Record<string, string> => ({
  "x-end-reason": end_reason,
  "x-warnings": warnings.map(({ code }) => code).join(","),
});

const provenanceOf = ({ parameters, warnings }: Train & { parameters: object }): Record<string, string> => ({
  generator: "fmode-flyby",
  version: VERSION,
  request: JSON.stringify(parameters),
  warnings: JSON.stringify(warnings),
});

async function sampledBody(
  signal: Sampled,
  series: Record<string, Float64Array>,
  format: "binary" | "npy" | "txt" | "hdf5",
  layout: "gwpy" | "pycbc",
): Promise<Uint8Array> {
  const values = Object.values(series);
  if (format === "binary") return encodeBinary(values);
  const { gps_time, epoch, delta_t } = signal;
  // A double near GPS 1e9 resolves only 1e-7 s, so the GPS time stays apart from the offsets.
  const provenance = { ...provenanceOf(signal), ...(gps_time === undefined ? {} : { gps_time }), epoch, delta_t };
  if (format === "hdf5") {
    const { encodeHdf5 } = await import("./hdf5.js");
    return encodeHdf5(series, { layout, start: (gps_time ?? 0) + epoch, step: delta_t, provenance });
  }
  const time = values[0].map((_, j) => epoch + j * delta_t);
  return format === "npy" ? encodeNpy([time, ...values]) : encodeTxt({ time, ...series }, provenance);
}

export async function sampledAnswer(
  signal: Sampled,
  series: Record<string, Float64Array>,
  format: "binary" | "npy" | "txt" | "hdf5",
  layout: "gwpy" | "pycbc" = "gwpy",
): Promise<Answer> {
  const { gps_time, epoch, delta_t } = signal;
  const headers = Object.assign(
    fileHeaders(format, gps_time === undefined ? "waveform" : "strain"),
    trainHeaders(signal),
  );
  headers["x-epoch"] = String(epoch);
  headers["x-delta-t"] = String(delta_t);
  if (gps_time !== undefined) headers["x-gps-time"] = String(gps_time);
  return { body: await sampledBody(signal, series, format, layout), headers };
}

/** Splits real and imaginary parts that stand in turn. */
function splitComplex(pairs: Float64Array): { re: Float64Array; im: Float64Array } {
  const [re, im] = [0, 1].map((part) => new Float64Array(pairs.length / 2).map((_, j) => pairs[2 * j + part]));
  return { re, im };
}

function spectrumBody(spectrum: Spectrum, format: "binary" | "npy" | "txt"): Uint8Array {
  if (format === "binary") return encodeBinary([spectrum.plus, spectrum.cross]);
  const [plus, cross] = [spectrum.plus, spectrum.cross].map(splitComplex);
  const frequency = listFrequencies(spectrum.parameters);
  const columns = { frequency, plus_re: plus.re, plus_im: plus.im, cross_re: cross.re, cross_im: cross.im };
  return format === "npy" ? encodeNpy(Object.values(columns)) : encodeTxt(columns, provenanceOf(spectrum));
}

export function spectrumAnswer(spectrum: Spectrum, format: "json" | "binary" | "npy" | "txt"): Answer {
  const { plus, cross, parameters } = spectrum;
  if (format === "json") return jsonAnswer({ ...spectrum, plus: splitComplex(plus), cross: splitComplex(cross) });
  const headers = Object.assign(fileHeaders(format, "spectrum"), trainHeaders(spectrum));
  if ("delta_f" in parameters) headers["x-delta-f"] = String(parameters.delta_f);
  return { body: spectrumBody(spectrum, format), headers };
}
