// A survey's request, resolved and checked: what its points share, and the SNR request of each point.
import { detectorCurves, resolveSnr, type SnrRequest } from "../analysis/snr-request.js";
import { InputError, within } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import type { Catalogue } from "../noise/catalogue.js";
import type { NoiseCurve } from "../noise/curve.js";
import { axisLength, listPoints, type Points, type PointsRequest } from "./points.js";

/** The fields of an SNR request that all points share. */
type SharedSource = Partial<SnrRequest> & Pick<SnrRequest, "detectors">;

/**
 * What all points of a survey share. It is sent with every chunk, so it holds none of their values. Jobs store it, so a
 * change here is a change of the job format.
 */
export interface Survey {
  /** Only the names and labels of the noise curves stay here, since `curves` has their tables. */
  readonly source: SharedSource;
  /** Each curve is here once. A worker may not have the named curves of the service that took the job. */
  readonly curves: readonly NoiseCurve[];
  /** Each detector's index in `curves`. */
  readonly curveIndices: readonly number[];
  /** The dotted paths of the numbers that vary. */
  readonly fields: readonly string[];
  /** Each field has an axis, unless the points are a population. */
  readonly axes: readonly { readonly length: number; readonly scale: "linear" | "log" }[];
}

export const curvesOf = ({ curves, curveIndices }: Survey): NoiseCurve[] => curveIndices.map((index) => curves[index]);

/** The SNR request of the point whose varied fields have these values. */
export function pointRequest({ source, fields }: Survey, values: ArrayLike<number>): SnrRequest {
  const request: Record<string, unknown> = { ...source };
  for (const [index, field] of fields.entries()) {
    const [name, inner] = field.split(".");
    request[name] = inner ? { ...(request[name] as object), [inner]: values[index] } : values[index];
  }
  return request as unknown as SnrRequest;
}

export const valuesInRow = ({ columns }: Points, row: number): number[] => columns.map((column) => column[row]);

/** These codes mean that the request is wrong, and refuse the whole survey. Any other code only skips its point. */
const REFUSING_CODES = [
  "missing_field",
  "invalid_type",
  "out_of_range",
  "incompatible_options",
  "incomplete_star",
  "contradictory_star",
  "incomplete_position",
];

/**
 * If a column has a value out of range between two rows, or a fraction where an integer is due, then one of these three
 * rows has one: that of its least value, that of its greatest, and that of its first fraction. A limit that joins two
 * varied fields can escape them, and then only skips its point.
 */
function extremeRows(column: Float64Array, from: number, end: number): number[] {
  let [least, greatest, fraction] = [from, from, from];
  for (let row = from; row < end; row++) {
    if (column[row] < column[least]) least = row;
    if (column[row] > column[greatest]) greatest = row;
    if (Number.isInteger(column[fraction]) && !Number.isInteger(column[row])) fraction = row;
  }
  return [least, greatest, fraction];
}

/** Refuses the first point that `check` finds wrong. A million points take a few checks, and a bisection if one fails. */
function checkPoints(survey: Survey, points: Points, check: (request: SnrRequest) => unknown): void {
  function faultIn(row: number): InputError | undefined {
    try {
      check(pointRequest(survey, valuesInRow(points, row)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (REFUSING_CODES.includes(error.code)) return error;
    }
  }
  const hasFault = (from: number, end: number): boolean =>
    points.columns.some((column) => extremeRows(column, from, end).some(faultIn));
  let [row, end] = [0, points.columns[0].length];
  if (!hasFault(row, end)) return;
  while (end - row > 1) {
    const middle = (row + end) >> 1;
    if (hasFault(row, middle)) end = middle;
    else row = middle;
  }
  const { code, field, message } = faultIn(row) as InputError;
  const column = points.fields.indexOf(field);
  if (column < 0) throw new InputError(code, `source.${field}`, message);
  const { path, name } = points.originOf(row, column);
  throw new InputError(code, path, `${name} has ${field} = ${points.columns[column][row]}. ${message}`);
}

/**
 * Resolves a survey, and refuses it if any point is not a proper SNR request. It evolves no source.
 * @param parseSnr checks an SNR request against its schema, which this layer does not know
 */
export function resolveSurvey(
  request: PointsRequest & { readonly source: SharedSource },
  parseSnr: (request: unknown) => unknown,
  catalogue: Catalogue,
  limits: Limits,
): { survey: Survey; points: Points } {
  const { source, axes = [] } = request;
  const points = listPoints(request, limits.MAX_SURVEY_POINTS);
  const ofDetectors = within("source", () => detectorCurves(source as SnrRequest, catalogue));
  const curves = [...new Set(ofDetectors)];
  const curveNames = source.noise_curves?.map(({ name, label }) => (name ? { name } : { label }));
  const survey: Survey = {
    source: { ...source, ...(curveNames && { noise_curves: curveNames }) },
    curves,
    curveIndices: ofDetectors.map((curve) => curves.indexOf(curve)),
    fields: points.fields,
    axes: axes.map((axis) => ({ length: axisLength(axis), scale: axis.scale ?? "linear" })),
  };
  checkPoints(survey, points, (point) => {
    parseSnr(point);
    resolveSnr(point, ofDetectors, limits);
  });
  return { survey, points };
}
