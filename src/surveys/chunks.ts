// How a survey is split into chunks. A chunk's input holds its own points and no others, as little-endian doubles: for
// each point its row in the result, and then its values. Stores hold that, so a change is a change of the job format.
import { chunkCountFor, type Row } from "../chunks/chunk.js";
import { InputError } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import { expectedSeconds } from "./cost.js";
import { orderPoints, STEPS, type Order } from "./order.js";
import type { Points } from "./points.js";
import { pointCalculator, rowWidth } from "./rows.js";
import type { Survey } from "./survey.js";

/** This is a quarter of an hour on a hundred threads, and admits a million points of the relativistic model. */
const MAX_CORE_HOURS = 24;
/** A survey of up to this many points is not timed, since that would be much of its work. */
const MOST_UNTIMED = 16;

/** Refuses a survey that is too much work. */
function chunkCount(survey: Survey, points: Points, order: Order, limits: Limits): number {
  const { length } = order.rows;
  if (length <= MOST_UNTIMED) return order.firstSteps.filter((step) => step === STEPS.evolution).length;
  const seconds = expectedSeconds(survey, points, order, limits);
  if (seconds <= MAX_CORE_HOURS * 3600) return chunkCountFor(seconds, length * rowWidth(survey), length);
  const message = `This survey would take about ${Number((seconds / 3600).toPrecision(2))} core hours, and one job may take ${MAX_CORE_HOURS}. Split it into several jobs, or give fewer points or a lower max_passages.`;
  throw new InputError("too_much_work", survey.axes.length > 0 ? "axes" : "points.rows", message);
}

function packPoints({ columns }: Points, rows: Uint32Array): Uint8Array {
  const packed = new Float64Array(rows.length * (1 + columns.length));
  let at = 0;
  for (const row of rows) {
    packed[at++] = row;
    for (const column of columns) packed[at++] = column[row];
  }
  return new Uint8Array(packed.buffer);
}

/** Cuts the points into `count` nearly equal inputs. A cut moves by up to half a chunk to keep an evolution whole. */
export function splitPoints(points: Points, { rows, firstSteps }: Order, count: number): Uint8Array[] {
  const size = rows.length / count;
  const cuts = Array.from({ length: count + 1 }, (_, index) => {
    const even = Math.round(index * size);
    return even + Math.max(0, firstSteps.subarray(even, even + Math.ceil(size / 2)).indexOf(STEPS.evolution));
  });
  return cuts.slice(1).map((end, index) => packPoints(points, rows.subarray(cuts[index], end)));
}

/** The inputs of a survey's chunks. */
export function planChunks(survey: Survey, points: Points, limits: Limits): Uint8Array[] {
  const order = orderPoints(points);
  return splitPoints(points, order, chunkCount(survey, points, order, limits));
}

export function computeSurveyChunk(survey: Survey, input: Uint8Array, limits: Limits): Row[] {
  // The copy is aligned for doubles, which bytes from a store may not be.
  const packed = new Float64Array(new Uint8Array(input).buffer);
  const width = 1 + survey.fields.length;
  const compute = pointCalculator(survey, limits);
  return Array.from({ length: packed.length / width }, (_, index) => {
    const [row, ...values] = packed.subarray(index * width, (index + 1) * width);
    return compute(row, values);
  });
}
