// The points of a survey, from its axes or its population, as one column of values for each varied field.
import { incompatibleOptions, InputError } from "../common/input-error.js";

/** An axis as a request gives it: {field, values} or {field, start, stop, count}. */
interface AxisRequest {
  readonly field: string;
  readonly values?: readonly number[];
  readonly start?: number;
  readonly stop?: number;
  readonly count?: number;
  readonly scale?: "linear" | "log";
}

/** A request has axes or a population. */
export interface PointsRequest {
  readonly axes?: readonly AxisRequest[];
  readonly points?: { readonly fields: readonly string[]; readonly rows: readonly (readonly number[])[] };
}

export interface Points {
  /** The dotted paths of the numbers that vary. */
  readonly fields: readonly string[];
  /** There is a column for each field, with a value for each row of the result. */
  readonly columns: readonly Float64Array[];
  /** Where the request gives the value in a row and column: its dotted path, and words for a message. */
  originOf(row: number, column: number): { path: string; name: string };
}

export const axisLength = ({ values, count = 1 }: AxisRequest): number => values?.length ?? count;

/** The last axis runs fastest, so an axis changes its value once in this many rows. */
export const strideOf = (lengths: readonly number[], axis: number): number =>
  lengths.slice(axis + 1).reduce((product, length) => product * length, 1);

function spacedValues(start: number, stop: number, count: number, isLog: boolean): Float64Array {
  const [low, high] = [Math.min(start, stop), Math.max(start, stop)];
  return new Float64Array(count).map((_, j) => {
    if (j === 0 || j === count - 1) return j === 0 ? start : stop;
    const value = isLog ? start * (stop / start) ** (j / (count - 1)) : start + ((stop - start) * j) / (count - 1);
    // Round-off is undone, so that an axis from −0.1 to 0.3 passes through 0 and 0.2 themselves.
    if (!isLog && Math.abs(value) < 1e-15 * (high - low)) return 0;
    return Math.min(high, Math.max(low, Number(value.toPrecision(15))));
  });
}

function axisValues({ values, start, stop, count, scale }: AxisRequest, path: string): ArrayLike<number> {
  const badAxis = (part: string, message: string): InputError => new InputError("bad_axis", path + part, message);
  if (scale === "log" && (values ?? [start, stop]).some((value = 1) => value <= 0)) {
    throw badAxis(".scale", "A logarithmic axis needs values above 0. Give such values, or the scale linear.");
  }
  if (values && start === undefined && stop === undefined && count === undefined) return values;
  if (values || start === undefined || stop === undefined || count === undefined) {
    throw badAxis("", "Give {field, values} or {field, start, stop, count}.");
  }
  if (count === 1 && start !== stop) {
    throw badAxis(".count", "An axis includes both ends. Give a count of 2 or more, or {field, values}.");
  }
  return spacedValues(start, stop, count, scale === "log");
}

function checkCount(count: number, most: number, path: string): void {
  if (count <= most) return;
  const message = `This survey has ${count} points, and the limit is ${most}. Split it into several jobs.`;
  throw new InputError("too_many_points", path, message);
}

function checkDistinct(fields: readonly string[], pathOf: (index: number) => string): void {
  const repeat = fields.findIndex((field, index) => fields.indexOf(field) < index);
  if (repeat >= 0) throw incompatibleOptions(pathOf(repeat), `${fields[repeat]} varies twice. Name each field once.`);
}

function pointsOnAxes(axes: readonly AxisRequest[], most: number): Points {
  const [fields, lengths] = [axes.map(({ field }) => field), axes.map(axisLength)];
  const count = lengths[0] * strideOf(lengths, 0);
  checkDistinct(fields, (axis) => `axes.${axis}.field`);
  checkCount(count, most, "axes");
  const strides = axes.map((_, axis) => strideOf(lengths, axis));
  const placeOn = (axis: number, row: number): number => Math.floor(row / strides[axis]) % lengths[axis];
  return {
    fields,
    columns: axes.map((given, axis) => {
      const values = axisValues(given, `axes.${axis}`);
      return new Float64Array(count).map((_, row) => values[placeOn(axis, row)]);
    }),
    originOf(row, axis) {
      const place = placeOn(axis, row);
      const part = axes[axis].values ? `values.${place}` : place === 0 ? "start" : "stop";
      return { path: `axes.${axis}.${part}`, name: `Axis ${axis}` };
    },
  };
}

function pointsOfPopulation({ fields, rows }: Required<PointsRequest>["points"], most: number): Points {
  checkDistinct(fields, (column) => `points.fields.${column}`);
  checkCount(rows.length, most, "points.rows");
  const nameOf = (row: number): string => `Row ${row} (counted from 0)`;
  const ragged = rows.findIndex(({ length }) => length !== fields.length);
  if (ragged >= 0) {
    const message = `${nameOf(ragged)} has a length of ${rows[ragged].length}. Give one number for each of the ${fields.length} fields: ${fields.join(", ")}.`;
    throw new InputError("ragged_row", `points.rows.${ragged}`, message);
  }
  return {
    fields,
    columns: fields.map((_, column) => new Float64Array(rows.length).map((_, row) => rows[row][column])),
    originOf: (row, column) => ({ path: `points.rows.${row}.${column}`, name: nameOf(row) }),
  };
}

/** Lists the points of a request, and refuses more than `most` of them. It does not look at their ranges. */
export function listPoints({ axes, points }: PointsRequest, most: number): Points {
  if (axes && points) throw incompatibleOptions("points", "Give axes or points, and not both.");
  if (axes) return pointsOnAxes(axes, most);
  if (points) return pointsOfPopulation(points, most);
  throw new InputError("missing_field", "axes", "Give axes, or a population as points.");
}
