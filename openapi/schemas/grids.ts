import { Type, type Static } from "typebox";
import { AGAINST_MODELS, DEFAULT_AGAINST, MATCH_METHODS } from "../../src/grids/grid.js";
import { choice, named, query, Warning } from "./common.js";
import { formatField, GRID_FORMATS, plotFields, quantityField } from "./formats.js";
import { bandFields, NoiseCurveRequest, usedBandFields } from "./noise-curves.js";
import { Companion, ResolvedStar, sourceFields, Star } from "./source.js";
import { timeFields } from "./waveforms.js";

const MAX_AXIS_POINTS = 10_000;

const Axis = named(
  "Axis",
  {
    values: Type.Optional(
      Type.Array(Type.Number(), {
        description: "The points, in any order.",
        minItems: 1,
        maxItems: MAX_AXIS_POINTS,
        example: [0.8, 0.9],
      }),
    ),
    start: Type.Optional(Type.Number({ description: "The first point.", example: 0.8 })),
    stop: Type.Optional(Type.Number({ description: "The last point.", example: 0.999 })),
    count: Type.Optional(
      Type.Integer({
        description: "Evenly spaced points, both ends included.",
        minimum: 1,
        maximum: MAX_AXIS_POINTS,
        example: 40,
      }),
    ),
  },
  {
    description: "{values} or {start, stop, count}. Eccentricity, or semi-latus rectum in total masses, at apocenter.",
  },
);
export type Axis = Static<typeof Axis>;

export const PAPER_GRID = {
  stars: (["BPAL12", "SLy4", "LS220"] as const).map((preset) => ({ preset })),
  companion: { mass: 10 },
  eccentricity: { start: 0.8, stop: 0.999, count: 30 },
  semi_latus_rectum: { start: 10, stop: 15, count: 26 },
  noise_curves: [{ name: "aLIGO" }, { name: "ET-D-HF" }],
};

const settingFields = {
  sample_rate: timeFields.sample_rate,
  start: sourceFields.start,
  continuation: sourceFields.continuation,
  against: Type.Optional(
    choice(AGAINST_MODELS, {
      description: "The model that `resummed` is compared with. Its second pericenter sets each cell's window.",
      default: DEFAULT_AGAINST,
    }),
  ),
  inclination: sourceFields.inclination,
  match_method: Type.Optional(
    choice(MATCH_METHODS, {
      description:
        "`integral` is converged in frequency, as /v1/matches is. `bins` sums over the bins of a padded transform, which can move a mismatch by 2% of its value. Unless given it is `bins` face-on against `numerical`, and `integral` otherwise.",
    }),
  ),
};

export const GridRequest = named(
  "GridRequest",
  {
    stars: Type.Array(Star, { description: "A set of panels for each.", minItems: 1, maxItems: 256 }),
    companion: Companion,
    eccentricity: Axis,
    semi_latus_rectum: Axis,
    noise_curves: Type.Array(NoiseCurveRequest, {
      description: "A panel for each, with each star.",
      minItems: 1,
      maxItems: 16,
    }),
    f_low: bandFields.f_low,
    ...settingFields,
  },
  { example: PAPER_GRID },
);
export type GridRequest = Static<typeof GridRequest>;

export type { Job as GridJob } from "./jobs.js";

export const GridResultQuery = query({
  format: formatField(GRID_FORMATS),
  quantity: quantityField,
  width: plotFields.width,
});
export type GridResultQuery = Static<typeof GridResultQuery>;

const matrix = (what: string): Type.TArray<Type.TArray<Type.TUnsafe<number | null>>> =>
  Type.Array(Type.Array(Type.Unsafe<number | null>({ type: "number", nullable: true })), {
    description: `${what}, as [eccentricity index][semi_latus_rectum index]. Null where a cell is skipped.`,
  });

const Panel = named("Panel", {
  star: ResolvedStar,
  star_name: Type.String(),
  noise_curve: Type.String({ description: "The curve's name or label." }),
  ...usedBandFields,
  mismatch: matrix("1 − match, where differences of about 1e-7 come from the window's sharp ends and the sample rate"),
  amplitude_ratio: matrix("‖resummed‖/‖against‖"),
  residual: matrix("‖resummed − against‖/‖against‖"),
});

const SkippedCell = named("SkippedCell", {
  star: Type.Integer({ description: "Index into the request's stars." }),
  eccentricity: Type.Number(),
  semi_latus_rectum: Type.Number(),
  code: Type.String({ example: "unstable_orbit" }),
  reason: Type.String(),
});

export const GridResult = named("GridResult", {
  eccentricity: Type.Array(Type.Number()),
  semi_latus_rectum: Type.Array(Type.Number()),
  panels: Type.Array(Panel, { description: "By star, then by noise curve." }),
  skipped: Type.Array(SkippedCell),
  companion: Companion,
  ...settingFields,
  warnings: Type.Array(Warning),
});
export type GridResult = Static<typeof GridResult>;
