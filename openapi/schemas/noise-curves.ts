import { Type } from "typebox";
import { DEFAULTS } from "../../src/common/defaults.js";
import { MAX_GAPS, MAX_HERTZ, MAX_ROWS } from "../../src/common/limits.js";
import { choice, columnField, named, query } from "./common.js";

const HERTZ = { minimum: 0, maximum: MAX_HERTZ };

const rows = (description: string, example: number[]): Type.TArray<Type.TNumber> =>
  Type.Array(Type.Number(), { description, minItems: 2, maxItems: MAX_ROWS, example });

const frequency = rows("Hertz, in order.", [10, 8000]);
const asd = rows("Amplitude spectral density in 1/√Hz, interpolated log-log. 0 means no data.", [1e-23, 4e-23]);
const gaps = Type.Optional(
  Type.Array(
    named("Gap", { f_low: Type.Number({ ...HERTZ, example: 495 }), f_high: Type.Number({ ...HERTZ, example: 505 }) }),
    {
      description: "Stretches in hertz where the curve has no data. A signal counts for nothing there.",
      maxItems: MAX_GAPS,
    },
  ),
);

export const NoiseCurveName = Type.String({
  description: "A name from GET /v1/noise-curves.",
  maxLength: 200,
  example: "aLIGO",
});

export const NoiseCurveRequest = named(
  "NoiseCurve",
  {
    name: Type.Optional(NoiseCurveName),
    frequency: Type.Optional(frequency),
    asd: Type.Optional(asd),
    psd: Type.Optional(rows("One-sided power spectral density in 1/Hz, in place of asd.", [1e-46, 1.6e-45])),
    gaps,
    label: Type.Optional(
      Type.String({
        description: "What answers call a table of your own: one line of text.",
        pattern: "^[^\\x00-\\x1f]{1,80}$",
        example: "O5",
      }),
    ),
  },
  { description: "{name}, {frequency, asd} or {frequency, psd}.", example: { name: "aLIGO" } },
);

export const NoiseTable = named(
  "NoiseTable",
  { frequency, asd, gaps },
  { description: "It can be sent as a noise curve." },
);

const summaryFields = {
  name: NoiseCurveName,
  kind: choice(["fit", "table"], {
    description: "This project's fit to a published table, or an operator's own table.",
  }),
  f_min: Type.Number({ description: "The first frequency in hertz." }),
  f_max: Type.Number({ description: "The last frequency in hertz." }),
  source: Type.String(),
};
const NoiseCurveSummary = named("NoiseCurveSummary", summaryFields);

export const NoiseCurveList = named("NoiseCurveList", { noise_curves: Type.Array(NoiseCurveSummary) });
export const NamedNoiseCurve = named("NamedNoiseCurve", { ...summaryFields, frequency, asd, gaps });

export const NoiseFileQuery = query({
  kind: choice(["asd", "psd"], { description: "Whether the file holds an asd (1/√Hz) or a psd (1/Hz)." }),
  column: columnField(
    "The column of the values. Needed if several could hold them. In a LIGO_LW file, the detector.",
    "2",
  ),
  frequency_column: columnField("The column of the frequency. By default the one so named, or else the first.", "1"),
  frequency_unit: Type.Optional(
    choice(["Hz", "kHz"], { description: "The unit of that column. Needed if the file speaks of another than hertz." }),
  ),
});

export const bandFields = {
  f_low: Type.Optional(
    Type.Number({
      description: "Lowest frequency of the inner product in hertz.",
      ...HERTZ,
      default: DEFAULTS.f_low,
      example: 100,
    }),
  ),
  f_high: Type.Optional(
    Type.Number({
      description: "Highest frequency in hertz. By default the curve's last, or Nyquist.",
      ...HERTZ,
      example: 4000,
    }),
  ),
};

export const usedBandFields = {
  f_low: Type.Number({ description: "Where the band that was used begins, in hertz." }),
  f_high: Type.Number({ description: "Where it ends." }),
};
