// Waveforms, strains and spectra as files of numbers.
import { incompatibleOptions } from "../common/input-error.js";
import { VERSION } from "../common/version.js";
import { listFrequencies } from "../waveform/frequencies.js";
import type { Spectrum } from "../waveform/spectrum.js";
import type { FileFacts } from "./answer.js";
import { encodeBinary } from "./binary.js";
import type { Layout } from "./hdf5.js";
import { encodeNpy } from "./npy.js";
import { encodeTxt } from "./txt.js";

export type NumberFormat = "binary" | "npy" | "txt" | "hdf5";

export interface SignalFile {
  readonly facts: FileFacts;
  encode(format: NumberFormat, layout?: Layout): Uint8Array | Promise<Uint8Array>;
}

type Described = FileFacts & { readonly parameters: object };

const provenanceOf = ({ parameters, warnings }: Described): Record<string, string> => ({
  generator: "fmode-flyby",
  version: VERSION,
  request: JSON.stringify(parameters),
  warnings: JSON.stringify(warnings),
});

/** The HDF5 library is large, so it waits for its first use. */
const encodeHdf5: typeof import("./hdf5.js").encodeHdf5 = async (series, options) =>
  (await import("./hdf5.js")).encodeHdf5(series, options);

/** Series on one time axis: the two polarizations, or the strains of some detectors. */
export function sampledFile(
  signal: Described & { epoch: number; delta_t: number },
  series: Record<string, Float64Array>,
): SignalFile {
  const { end_reason, warnings, epoch, delta_t, gps_time } = signal;
  const encode: SignalFile["encode"] = (format, layout = "gwpy") => {
    const values = Object.values(series);
    if (format === "binary") return encodeBinary(values);
    // A double near GPS 1e9 resolves only 1e-7 s, so the GPS time stays apart from the offsets.
    const provenance = { ...provenanceOf(signal), ...(gps_time === undefined ? {} : { gps_time }), epoch, delta_t };
    if (format === "hdf5") {
      return encodeHdf5(series, { layout, domain: "time", start: (gps_time ?? 0) + epoch, step: delta_t, provenance });
    }
    const time = values[0].map((_, j) => epoch + j * delta_t);
    return format === "npy" ? encodeNpy([time, ...values]) : encodeTxt({ time, ...series }, provenance);
  };
  return { facts: { end_reason, warnings, epoch, delta_t, gps_time }, encode };
}

/** Splits real and imaginary parts that are interleaved. */
export function splitComplex(pairs: Float64Array): { re: Float64Array; im: Float64Array } {
  const [re, im] = [0, 1].map((part) => new Float64Array(pairs.length / 2).map((_, j) => pairs[2 * j + part]));
  return { re, im };
}

/** gwpy and PyCBC know only an even axis, and PyCBC only one from 0 Hz. They would misread any other. */
function evenAxis({ parameters }: Spectrum, layout: Layout): { start: number; step: number } {
  if ("frequencies" in parameters) {
    throw incompatibleOptions("frequencies", "An HDF5 spectrum is a grid. Give delta_f and f_max, or ask for npy.");
  }
  if (layout === "pycbc" && parameters.f_min) {
    throw incompatibleOptions("f_min", "PyCBC's spectra start at 0 Hz. Leave out f_min, or use the layout gwpy.");
  }
  return { start: parameters.f_min ?? 0, step: parameters.delta_f };
}

export function spectrumFile(spectrum: Spectrum): SignalFile {
  const { end_reason, warnings, parameters } = spectrum;
  const encode: SignalFile["encode"] = (format, layout = "gwpy") => {
    if (format === "binary") return encodeBinary([spectrum.plus, spectrum.cross]);
    const [plus, cross] = [spectrum.plus, spectrum.cross].map(splitComplex);
    const provenance = provenanceOf(spectrum);
    if (format === "hdf5") {
      return encodeHdf5({ plus, cross }, { layout, domain: "frequency", ...evenAxis(spectrum, layout), provenance });
    }
    const frequency = listFrequencies(parameters);
    const columns = { frequency, plus_re: plus.re, plus_im: plus.im, cross_re: cross.re, cross_im: cross.im };
    return format === "npy" ? encodeNpy(Object.values(columns)) : encodeTxt(columns, provenance);
  };
  const grid = "delta_f" in parameters && { delta_f: parameters.delta_f, f_min: parameters.f_min };
  return { facts: { end_reason, warnings, ...grid }, encode };
}
