// The plot of a survey: a curve along one axis, or a heat map over two.
import { DEFAULTS } from "../common/defaults.js";
import { InputError } from "../common/input-error.js";
import type { NumberColumn, TableAxis, SurveyTable } from "../surveys/table.js";
import { plainNumber } from "./axes.js";
import type { Range } from "./clip.js";
import { COLOURS } from "./figure.js";
import { drawHeatMaps, stripsOf, type SampledAxis } from "./heat-map.js";
import { drawLines, type LineChart } from "./lines.js";
import { axisLabel, COLUMN_LABELS, describeSurvey, type SharedFields } from "./survey-labels.js";

/** The ringing falls exponentially with the pericenter's distance, so the faintest points would take up the whole scale. */
const MOST_DECADES = 6;
/** A curve whose values span more than this factor gets a logarithmic axis. */
const WIDEST_LINEAR_RANGE = 30;
/** A curve of up to this many points shows each as a dot. */
const MOST_DOTS = 60;

/** The largest step between neighbours of a rising list, as a share of its whole range. */
const widestGap = (rising: Float64Array): number =>
  rising.reduce((most, value, j) => Math.max(most, value - rising[Math.max(0, j - 1)]), 0) /
  (rising[rising.length - 1] - rising[0]);

/** Listed values, such as 1, 10 and 100, get a logarithmic axis if they span a decade and are more even on it. */
function sampledAxis({ field, values, scale }: TableAxis): SampledAxis {
  const rising = Float64Array.from(values).sort();
  const spansDecade = rising[0] > 0 && rising[rising.length - 1] >= 10 * rising[0];
  const log = scale === "log" || (spansDecade && widestGap(rising.map(Math.log)) < widestGap(rising));
  return { label: axisLabel(field), values, log };
}

/** The axes, line, dots and grey bands of a curve. `values` has NaN at a skipped point. */
function curve(axis: SampledAxis, values: Float64Array, label: string): Omit<LineChart, "title"> {
  const order = Uint32Array.from(values.keys()).sort((a, b) => axis.values[a] - axis.values[b]);
  const y = Float64Array.from(order, (index) => values[index]);
  const line = { xAt: (j: number) => axis.values[order[j]], y, colour: COLOURS[0] };
  // A line needs two neighbours, so a point between two gaps always gets a dot.
  const isDotted = (j: number): boolean => y.length <= MOST_DOTS || !(y[j - 1] >= 0 || y[j + 1] >= 0);
  const dots = { ...line, y: y.map((value, j) => (isDotted(j) ? value : NaN)), dots: true };
  const strips = stripsOf(axis);
  const span = (from: number, to: number): Range => (axis.log ? [10 ** from, 10 ** to] : [from, to]);
  const positive = y.filter((value) => value > 0).sort();
  const isWide = positive[positive.length - 1] > WIDEST_LINEAR_RANGE * positive[0];
  return {
    xLabel: axis.label,
    xRange: span(strips[0].from, strips[strips.length - 1].to),
    logX: axis.log,
    greyBands: strips.flatMap(({ from, to, points }) =>
      points.some((j) => !(values[j] >= 0)) ? [span(from, to)] : [],
    ),
    panels: [{ label, lines: [line, dots], ...(isWide ? { decades: 2 * MOST_DECADES } : { fromZero: true }) }],
  };
}

/**
 * Draws one column of a survey, and returns the SVG. Skipped points are grey, and the caption gives their codes.
 *
 * @throws InputError `nothing_to_plot` unless there are one or two axes, and the points have that column.
 */
export function drawSurvey(
  { axes, numbers, texts }: SurveyTable,
  source: SharedFields,
  { column = "network_snr", width }: { column?: NumberColumn; width?: number },
): string {
  if (axes.length < 1 || axes.length > 2) {
    const message = "Only a survey with one or two axes can be drawn. Ask for json, csv or hdf5.";
    throw new InputError("nothing_to_plot", "format", message);
  }
  const values = numbers[column];
  const { labels, indices } = texts.skipped;
  const skipped = indices.filter((index) => labels[index]);
  if (skipped.length < values.length && values.every(Number.isNaN)) {
    const message = `No point has a ${column}, which needs "mode" among the components. Draw network_snr instead.`;
    throw new InputError("nothing_to_plot", "column", message);
  }
  const varied = axes.map(({ field }) => field);
  const { threshold = DEFAULTS.threshold } = source;
  const label = COLUMN_LABELS[column](varied.includes("threshold") ? "the threshold" : plainNumber(threshold));
  const title = describeSurvey(source, varied);
  const reasons = Array.from(new Set(skipped), (index) => labels[index]).join(", ");
  const notes =
    skipped.length > 0 ? [`Grey: ${skipped.length} of ${values.length} points were skipped (${reasons}).`] : [];
  const [x, y] = axes.map(sampledAxis);
  if (!y) return drawLines({ title, ...curve(x, values, label), caption: notes, width });
  const maps = [{ x, y, valueAt: (i: number, j: number) => values[i * y.values.length + j] }];
  return drawHeatMaps({ title, maps, caption: [label, ...notes], decades: MOST_DECADES, width });
}
