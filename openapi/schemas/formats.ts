import { Type, type Static } from "typebox";
import { incompatibleOptions } from "../../src/common/input-error.js";
import { MEDIA_TYPES, type Format } from "../../src/formats/answer.js";
import { MODEL_NAMES } from "../../src/models/model.js";
import { NUMBER_COLUMNS } from "../../src/surveys/table.js";
import { BYTES, choice, header, query } from "./common.js";
import { NoiseCurveName } from "./noise-curves.js";

/** What each kind of answer can be sent as. The first is the default. */
export const SERIES_FORMATS = ["json", "binary", "npy", "txt", "hdf5", "svg", "png"] as const;
export const BATCH_FORMATS = ["json", "binary"] as const;
export const GRID_FORMATS = ["json", "csv", "svg", "png"] as const;
export const SURVEY_FORMATS = ["json", "csv", "hdf5", "svg", "png"] as const;

export type BatchFormat = (typeof BATCH_FORMATS)[number];

export const formatField = <F extends Format>(
  formats: readonly F[],
  description = "Overrides Accept. With neither: json.",
): Type.TOptional<Type.TEnum<F[]>> => Type.Optional(choice([...formats], { description }));

/** An answer's media types: `schema` for JSON, and bytes for the rest. */
export const contentOf = (formats: readonly Format[], schema: object): object =>
  Object.fromEntries(formats.map((format) => [MEDIA_TYPES[format], format === "json" ? { schema } : BYTES]));

export const WARNING_HEADERS = {
  "X-Warnings": header("With a file: the warning codes, separated by commas."),
  "X-Warning-Messages": header("With a file that has warnings: their messages, as a percent-encoded JSON list."),
};

export const SIGNAL_HEADERS = {
  "X-Cache": header("`hit` or `miss`."),
  ...WARNING_HEADERS,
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
    choice(MODEL_NAMES, {
      description: "With `svg` and `png`: another model to draw under the waveform.",
    }),
  ),
});
export type WaveformQuery = Static<typeof WaveformQuery>;

export const SpectrumQuery = query({
  ...seriesFields,
  noise_curve: Type.Optional({
    ...NoiseCurveName,
    description: "With `svg` and `png`: the curve to draw, by name. By default, aLIGO.",
  } as Type.TString),
});
export type SpectrumQuery = Static<typeof SpectrumQuery>;

export const BatchQuery = query({ format: formatField(BATCH_FORMATS) });

export const quantityField = Type.Optional(
  choice(["mismatch", "amplitude_ratio", "residual"], {
    description: "With `svg` and `png`: what to draw. By default, mismatch.",
  }),
);

export const columnField = Type.Optional(
  choice([...NUMBER_COLUMNS], {
    description: "With `svg` and `png`: the column to draw. By default, network_snr.",
  }),
);

/** A format, with the options of any operation's query. */
export type Output = Omit<WaveformQuery & SpectrumQuery, "format"> & {
  readonly format: Format;
  readonly quantity?: Static<typeof quantityField>;
  readonly column?: Static<typeof columnField>;
};

/** The formats that each option belongs to. */
const FORMAT_OPTIONS: Record<string, Format[]> = {
  layout: ["hdf5"],
  width: ["svg", "png"],
  compare: ["svg", "png"],
  noise_curve: ["svg", "png"],
  quantity: ["svg", "png"],
  column: ["svg", "png"],
};

export function checkOutput(output: Output): Output {
  for (const option in output) {
    if (FORMAT_OPTIONS[option]?.includes(output.format) !== false) continue;
    const formats = FORMAT_OPTIONS[option].join(" or ");
    throw incompatibleOptions(option, `${option} goes with the format ${formats}. Leave it out, or change the format.`);
  }
  return output;
}
