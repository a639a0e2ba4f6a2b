import { Type, type Static } from "typebox";
import { CEILINGS } from "../../src/common/limits.js";
import type { NumberColumn } from "../../src/surveys/table.js";
import type { Described } from "../validation.js";
import { choice, named, query } from "./common.js";
import { SnrRequest } from "./detectors.js";
import { columnField, formatField, plotFields, SURVEY_FORMATS } from "./formats.js";

const MAX_POINTS = CEILINGS.MAX_SURVEY_POINTS;

const numbersIn = ({ properties = {} }: Described, prefix = ""): [string, Described][] =>
  Object.entries(properties).flatMap(([name, field]) =>
    field.type === "number" || field.type === "integer"
      ? [[prefix + name, field]]
      : numbersIn(field, `${prefix}${name}.`),
  );

/** The schema of every number in an SNR request, by its dotted path. A survey can vary any of them. */
export const SURVEY_FIELDS: Readonly<Record<string, Described>> = Object.fromEntries(
  numbersIn(SnrRequest as Described),
);

const field = choice(Object.keys(SURVEY_FIELDS), {
  description: "The dotted path of a number in an SNR request. Its values have the unit and the range given there.",
  example: "companion.mass",
});

const SurveySource = named(
  "SurveySource",
  { ...Type.Partial(SnrRequest).properties, detectors: SnrRequest.properties.detectors },
  {
    description:
      "The fields of an SNR request that all points share. A field that varies may be left out; if it is given, each point's own value replaces it.",
  },
);

const SurveyAxis = named(
  "SurveyAxis",
  {
    field,
    values: Type.Optional(
      Type.Array(Type.Number(), {
        description: "The field's values, in any order, in place of start, stop and count.",
        minItems: 1,
        maxItems: MAX_POINTS,
        example: [3, 5, 10],
      }),
    ),
    start: Type.Optional(Type.Number({ description: "The first value, in the field's unit and range.", example: 3 })),
    stop: Type.Optional(Type.Number({ description: "The last value, in the field's unit and range.", example: 30 })),
    count: Type.Optional(
      Type.Integer({
        description: "How many values, both ends included.",
        minimum: 1,
        maximum: MAX_POINTS,
        example: 10,
      }),
    ),
    scale: Type.Optional(
      choice(["linear", "log"], {
        description:
          "`log` spaces the values evenly in their logarithm, and a plot draws the axis so. By default, linear.",
      }),
    ),
  },
  { description: "{field, start, stop, count} or {field, values}." },
);

const Population = named(
  "Population",
  {
    fields: Type.Array(field, {
      description: "The fields that vary, each named once.",
      minItems: 1,
      maxItems: Object.keys(SURVEY_FIELDS).length,
      example: ["companion.mass", "distance"],
    }),
    rows: Type.Array(Type.Array(Type.Number()), {
      description: "One list for each point, with a number for each field, in that field's unit and range.",
      minItems: 1,
      maxItems: MAX_POINTS,
      example: [
        [5, 40],
        [10, 100],
      ],
    }),
  },
  { description: "A list of points, in place of axes." },
);

export const SURVEY_EXAMPLE = {
  source: { star: { preset: "SLy4" as const }, eccentricity: 0.9, distance: 10, detectors: ["E1" as const] },
  axes: [
    { field: "companion.mass", start: 3, stop: 30, count: 4, scale: "log" as const },
    { field: "semi_latus_rectum", values: [7, 10, 12] },
  ],
};

export const SurveyRequest = named(
  "SurveyRequest",
  {
    source: SurveySource,
    axes: Type.Optional(
      Type.Array(SurveyAxis, {
        description: "The points are all combinations of the axes' values. The last axis runs fastest.",
        minItems: 1,
        maxItems: 3,
      }),
    ),
    points: Type.Optional(Population),
  },
  { description: `Give axes or points. A survey has at most ${MAX_POINTS} points.`, example: SURVEY_EXAMPLE },
);
export type SurveyRequest = Static<typeof SurveyRequest>;

export const SurveyResultQuery = query({
  format: formatField(SURVEY_FORMATS, "Overrides Accept. With neither: json. `svg` and `png` need one or two axes."),
  column: columnField,
  width: plotFields.width,
});
export type SurveyResultQuery = Static<typeof SurveyResultQuery>;

const nullable = <Value>(type: string, description: string): Type.TArray<Type.TUnsafe<Value | null>> =>
  Type.Array(Type.Unsafe<Value | null>({ type, nullable: true }), { description });

const numberColumns = {
  network_snr: nullable<number>("number", "The detectors' SNRs, added in quadrature."),
  threshold_distance: nullable<number>("number", "Megaparsecs at which network_snr falls to the threshold."),
  ringing_snr: nullable<number>("number", "The network's SNR of the ringing alone. Null without the component `mode`."),
  ringing_distance: nullable<number>("number", "Megaparsecs at which ringing_snr falls to the threshold."),
  passages: nullable<number>("integer", "How many pericenter passages the train has."),
} satisfies Record<NumberColumn, unknown>;

const SurveyColumns = named(
  "SurveyColumns",
  {
    ...numberColumns,
    end_reason: nullable<string>("string", "Why the train of passages ends."),
    warnings: nullable<string>("string", "The codes of the point's warnings, separated by spaces."),
    skipped: nullable<string>("string", "The code with which /v1/snr refuses the point, and null if it does not."),
  },
  {
    additionalProperties: Type.Array(Type.Number()),
    description:
      "Lists of one length, with an item for each point. The varied fields come first, under their dotted paths. A skipped point has null in every other list but `skipped`.",
  },
);

export const SurveyResult = named("SurveyResult", {
  columns: SurveyColumns,
  messages: Type.Unsafe<Record<string, string>>({
    type: "object",
    additionalProperties: Type.String(),
    description: "For each code in `warnings` and `skipped`, how many points have it, and the message of the first.",
  }),
});
export type SurveyResult = Static<typeof SurveyResult> & { columns: Record<string, (number | string | null)[]> };
