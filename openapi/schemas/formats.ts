import { Type, type Static } from "typebox";
import { MEDIA_TYPES, type Format } from "../../src/formats/answer.js";
import { BYTES, choice, header, query } from "./common.js";
import { NoiseCurveName } from "./noise-curves.js";

/** What each kind of answer can be sent as. The first is the default. */
export const SERIES_FORMATS = ["json", "binary", "npy", "txt", "hdf5", "svg", "png"] as const;
export const SPECTRUM_FORMATS = ["json", "binary", "npy", "txt", "svg", "png"] as const;
export const BATCH_FORMATS = ["json", "binary"] as const;
export const GRID_FORMATS = ["json", "csv", "svg", "png"] as const;

export type BatchFormat = (typeof BATCH_FORMATS)[number];

export const formatField = <F extends Format>(formats: readonly F[]): Type.TOptional<Type.TEnum<F[]>> =>
  Type.Optional(choice([...formats], { description: "Overrides Accept. With neither: json." }));

/** An answer's media types: `schema` for JSON, and bytes for the rest. */
export const contentOf = (formats: readonly Format[], schema: object): object =>
  Object.fromEntries(
    formats.map((format) => [MEDIA_TYPES[format].split(";")[0], format === "json" ? { schema } : BYTES]),
  );

export const SIGNAL_HEADERS = {
  "X-Cache": header("`hit` or `miss`."),
  "X-Warnings": header("With a file: the warning codes, separated by commas."),
  "X-End-Reason": header("With a file: why the train of passages ends."),
};

export const SERIES_HEADERS = {
  ...SIGNAL_HEADERS,
  "X-Epoch": header("With a file: the time of sample 0 in seconds."),
  "X-Delta-T": header("With a file: seconds between samples."),
};

export const plotFields = {
  width: Type.Optional(
    Type.Integer({
      description: "With `svg` and `png`: the width in CSS pixels, by default 720. A PNG has three dots to each.",
      minimum: 300,
      maximum: 1600,
      example: 720,
    }),
  ),
};

const seriesFields = {
  format: formatField(SERIES_FORMATS),
  layout: Type.Optional(
    choice(["gwpy", "pycbc"], { description: "With `hdf5`: the reader that it is for. By default, gwpy." }),
  ),
  ...plotFields,
};

export const StrainQuery = query(seriesFields);

export const WaveformQuery = query({
  ...seriesFields,
  compare: Type.Optional(
    choice(["numerical", "resummed"], {
      description: "With `svg` and `png`: another model to draw under the waveform.",
    }),
  ),
});
export type WaveformQuery = Static<typeof WaveformQuery>;

export const SpectrumQuery = query({
  format: formatField(SPECTRUM_FORMATS),
  noise_curve: Type.Optional({
    ...NoiseCurveName,
    description: "With `svg` and `png`: the curve to draw, by name. By default, aLIGO.",
  } as Type.TString),
  ...plotFields,
});
export type SpectrumQuery = Static<typeof SpectrumQuery>;

export const BatchQuery = query({ format: formatField(BATCH_FORMATS) });

/** A query whose format is decided. */
export type Chosen<Query extends { format?: Format }> = Query & Required<Pick<Query, "format">>;
