// A grid request, checked and resolved into plain data, and the numbering of its cells.
import { DEFAULTS } from "../common/defaults.js";
import { incompatibleOptions, InputError } from "../common/input-error.js";
import { CEILINGS, MAX_ECCENTRICITY, MAX_SEMI_LATUS_RECTUM, type Limits } from "../common/limits.js";
import type { ModelName, Source } from "../models/model.js";
import { MODELS } from "../models/table.js";
import { MIN_ECCENTRICITY } from "../orbit/elements.js";
import {
  resolveCompanion,
  neutronStars,
  resolveStar,
  type BodyRequest,
  type NeutronStar,
  type ResolvedCompanion,
} from "../star/star.js";
import { checkSpin, resolveSource } from "../waveform/source.js";
import { checkNyquist } from "../waveform/window.js";
import { resolveCurve, type Catalogue, type NoiseCurveRequest } from "../noise/catalogue.js";
import { commonBand, wantedBand, type Noise } from "../noise/curve.js";

/** The models that a grid can compare `resummed` with. */
export const AGAINST_MODELS = ["numerical", "relativistic"] as const satisfies ModelName[];
export type Against = (typeof AGAINST_MODELS)[number];
export const DEFAULT_AGAINST: Against = "numerical";

/** How a match adds up frequencies: over the bins of a transform, or as the integral that those approach. */
export const MATCH_METHODS = ["bins", "integral"] as const;
type MatchMethod = (typeof MATCH_METHODS)[number];

/** Either the points, or evenly spaced ones with both ends included. */
type Axis = { values?: number[]; start?: number; stop?: number; count?: number };

type Settings = Pick<Grid, "sample_rate" | "start" | "continuation" | "against" | "inclination" | "match_method">;

/** A grid as a request gives it. docs/grids.md explains the fields. */
export interface GridRequest extends Partial<Settings> {
  readonly stars: BodyRequest[];
  readonly companion: BodyRequest;
  readonly eccentricity: Axis;
  readonly semi_latus_rectum: Axis;
  readonly noise_curves: NoiseCurveRequest[];
  readonly f_low?: number;
}

/** A grid request with nothing left to look up. Jobs store it, so a change here is a change of the job format. */
export interface Grid {
  readonly stars: NeutronStar[];
  readonly star_names: string[];
  readonly companion: ResolvedCompanion;
  readonly eccentricity: number[];
  readonly semi_latus_rectum: number[];
  readonly noise: Noise[];
  readonly sample_rate: number;
  readonly start: "adiabatic" | "rest";
  readonly continuation: "flyby" | "orbit";
  /** These three are absent at their defaults, so that a job of format 1 keeps its JSON and its fingerprint. */
  readonly against?: Against;
  readonly inclination?: number;
  readonly match_method?: MatchMethod;
}

/** What a grid compares `resummed` with, and from where both are seen. */
export const comparisonOf = ({
  against = DEFAULT_AGAINST,
  inclination = DEFAULTS.inclination,
}: Pick<Grid, "against" | "inclination">): Required<Pick<Grid, "against" | "inclination">> => ({
  against,
  inclination,
});

/** Whether the comparison is the paper's, which is the default: against `numerical`, face-on. */
export function isPaperComparison(settings: Pick<Grid, "against" | "inclination">): boolean {
  const { against, inclination } = comparisonOf(settings);
  return against === DEFAULT_AGAINST && inclination === DEFAULTS.inclination;
}

/** The paper's comparison sums over bins unless told otherwise, since stored jobs hold such values. */
export const matchMethodOf = (settings: Pick<Grid, "against" | "inclination" | "match_method">): MatchMethod =>
  settings.match_method ?? (isPaperComparison(settings) ? "bins" : "integral");

/** Indices into a grid's stars and its two axes. */
export interface Cell {
  readonly star: number;
  readonly e: number;
  readonly p: number;
}

export const cellCount = (grid: Grid): number =>
  grid.stars.length * grid.eccentricity.length * grid.semi_latus_rectum.length;

/** Cells are numbered by star, then by eccentricity, then by semi-latus rectum. */
export function cellAt({ eccentricity, semi_latus_rectum }: Grid, index: number): Cell {
  const row = Math.floor(index / semi_latus_rectum.length);
  return {
    star: Math.floor(row / eccentricity.length),
    e: row % eccentricity.length,
    p: index % semi_latus_rectum.length,
  };
}

/** What all cells of one star share, as a source of the model `against`. A cell then sets its own e and p. */
export function starSource(grid: Grid, star: number): Source {
  const { against, inclination } = comparisonOf(grid);
  const request = {
    star: grid.stars[star],
    companion: grid.companion,
    eccentricity: grid.eccentricity[0],
    semi_latus_rectum: grid.semi_latus_rectum[0],
    reference: "apocenter" as const,
    max_passages: 2,
    model: against,
    inclination,
    start: grid.start,
  };
  return resolveSource(request, CEILINGS);
}

function spacedValues({ start, stop, count }: Required<Omit<Axis, "values">>, field: string): number[] {
  if (count === 1 && start !== stop) {
    throw new InputError(
      "bad_axis",
      `${field}.count`,
      "An axis includes both ends. Give a count of 2 or more, or {values}.",
    );
  }
  // Fifteen digits undo the round-off of the steps, so that 0.8 to 0.9 passes through 0.85 itself.
  const inner = (j: number): number => Number((start + ((stop - start) * j) / (count - 1)).toPrecision(15));
  return Array.from({ length: count }, (_, j) => (j === 0 ? start : j === count - 1 ? stop : inner(j)));
}

function axisValues({ values, start, stop, count }: Axis, field: string, min: number, max: number): number[] {
  const given = [start, stop, count].filter((part) => part !== undefined).length;
  if (given !== (values ? 0 : 3)) throw new InputError("bad_axis", field, "Give {values} or {start, stop, count}.");
  const points = values?.map((value, index) => [`values.${index}`, value] as const) ?? Object.entries({ start, stop });
  const [name, outside] = points.find(([, value = NaN]) => !(value >= min && value <= max)) ?? [];
  if (name) {
    throw new InputError(
      "out_of_range",
      `${field}.${name}`,
      `${field} must be from ${min} to ${max}, and this axis has ${outside}.`,
    );
  }
  return values ?? spacedValues({ start, stop, count } as Required<Axis>, field);
}

function starName({ preset, eos, mass, frequency, tidal_deformability }: BodyRequest): string {
  if (preset) return preset;
  return `${mass} M☉, ${eos ?? (frequency ? `${frequency} Hz` : `Λ = ${tidal_deformability}`)}`;
}

const axisLength = ({ values, count }: Axis): number => values?.length ?? count ?? 1;

export const requestedCells = ({ stars, eccentricity, semi_latus_rectum }: GridRequest): number =>
  stars.length * axisLength(eccentricity) * axisLength(semi_latus_rectum);

function checkSize(request: GridRequest, limits: Limits): void {
  const [rows, columns] = [request.eccentricity, request.semi_latus_rectum].map(axisLength);
  const size = requestedCells(request) * request.noise_curves.length;
  if (size <= limits.MAX_GRID_CELLS) return;
  const message = `Stars × eccentricities × semi-latera recta × noise curves is ${size}, and the limit is ${limits.MAX_GRID_CELLS}. Split the grid into several jobs.`;
  throw new InputError("too_many_cells", rows >= columns ? "eccentricity" : "semi_latus_rectum", message);
}

function checkStart({ start = DEFAULTS.start }: GridRequest, against: Against): void {
  if (start === DEFAULTS.start || MODELS[against].options.includes("start")) return;
  const message = `The model ${against} has no choice of start. Set it to ${DEFAULTS.start}, or set against to ${DEFAULT_AGAINST}.`;
  throw incompatibleOptions("start", message);
}

export function resolveGrid(request: GridRequest, catalogue: Catalogue, limits: Limits): Grid {
  checkSize(request, limits);
  const { against, inclination } = comparisonOf(request);
  const match_method = matchMethodOf(request);
  checkStart(request, against);
  const stars = request.stars.map((star, index) => resolveStar(star, `stars.${index}`));
  const companion = resolveCompanion(request.companion);
  checkSpin(companion, against, "against");
  const modes = neutronStars([...stars, companion]).map(({ frequency }) => frequency);
  const { sample_rate = DEFAULTS.sample_rate } = request;
  const wanted = wantedBand(request, sample_rate / 2);
  checkNyquist(modes, sample_rate);
  return {
    stars,
    star_names: request.stars.map(starName),
    companion,
    eccentricity: axisValues(request.eccentricity, "eccentricity", MIN_ECCENTRICITY, MAX_ECCENTRICITY),
    semi_latus_rectum: axisValues(request.semi_latus_rectum, "semi_latus_rectum", 0, MAX_SEMI_LATUS_RECTUM),
    noise: request.noise_curves.map((given, index) => {
      const curve = resolveCurve(given, `noise_curves.${index}`, catalogue);
      return { curve, band: commonBand(curve, wanted, modes, `noise_curves.${index}`) };
    }),
    sample_rate,
    start: request.start ?? DEFAULTS.start,
    continuation: request.continuation ?? DEFAULTS.continuation,
    ...(against !== DEFAULT_AGAINST && { against }),
    ...(inclination !== DEFAULTS.inclination && { inclination }),
    ...(match_method !== matchMethodOf({ against, inclination }) && { match_method }),
  };
}
