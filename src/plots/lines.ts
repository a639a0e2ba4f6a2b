// Line charts: panels one above another, on one x axis.
import * as Plot from "@observablehq/plot";
import { amplitudeAxis, decadeAxis, linearAxis, logAxis, type Axis } from "./axes.js";
import { clipLine, type Range } from "./clip.js";
import { envelope, type Point } from "./envelope.js";
import { DASH, DEFAULT_WIDTH, Figure, GREY } from "./figure.js";

export interface Line {
  /** The line's name in the legend. A line with none is not listed. */
  readonly label?: string;
  /** The x of point j, which must rise with j. */
  readonly xAt: (j: number) => number;
  readonly y: ArrayLike<number>;
  readonly colour: string;
  readonly dashed?: boolean;
  /** Draws the points, and no line through them. */
  readonly dots?: boolean;
}

export interface LinePanel {
  readonly label: string;
  readonly lines: readonly Line[];
  /** Makes the axis logarithmic, with at most this many decades below its top. */
  readonly decades?: number;
  /** A logarithmic axis goes no higher than this value's decade. */
  readonly top?: number;
  /** Starts a linear axis at zero, where it would be centred on zero. */
  readonly fromZero?: boolean;
  /** The height in pixels. By default it depends on whether the panel stands alone. */
  readonly height?: number;
}

export interface LineChart {
  /** Each sentence of the title starts a line. */
  readonly title: readonly string[];
  readonly xLabel: string;
  readonly xRange: Range;
  readonly logX?: boolean;
  /** Whether the linear panels share one scale and the logarithmic ones another, so that their heights can be compared. */
  readonly sharedScale?: boolean;
  /** Where to draw dashed vertical lines. */
  readonly marks?: readonly number[];
  /** The ranges of x that have no answer. */
  readonly greyBands?: readonly Range[];
  readonly panels: readonly LinePanel[];
  /** Sentences under the x axis. */
  readonly caption?: readonly string[];
  readonly width?: number;
}

/** A panel with its axis, and each line as the points that are drawn. */
interface PlacedPanel {
  readonly axis: Axis;
  readonly height: number;
  readonly lines: (Line & { readonly points: Point[] })[];
}

const MARGINS = { marginLeft: 66, marginRight: 24, marginTop: 8, marginBottom: 6 };
export const HEIGHTS = { short: 116, stacked: 180, alone: 300 };
const PIXELS_PER_DECADE_LABEL = 30;
const COLUMNS_PER_PIXEL = 3;

function placePanels({ panels, sharedScale }: LineChart, x: Axis, width: number): PlacedPanel[] {
  const [left, right] = x.scale.domain;
  const columnOf = (at: number): number =>
    Math.floor(((x.place(at) - left) / (right - left)) * width * COLUMNS_PER_PIXEL);
  const envelopes = panels.map(({ lines }) => lines.map(({ xAt, y }) => envelope(xAt, y, columnOf)));
  const values = envelopes.map((lines) =>
    lines.flat().flatMap(([at, y]) => (x.place(at) >= left && x.place(at) <= right ? y : [])),
  );
  const usualHeight = panels.length > 1 ? HEIGHTS.stacked : HEIGHTS.alone;
  return panels.map(({ label, lines, decades, top, fromZero, height = usualHeight }, index) => {
    const onScale = sharedScale ? values.filter((_, other) => panels[other].decades === decades).flat() : values[index];
    const axis = decades
      ? decadeAxis(label, onScale, { depth: decades, top, ticks: Math.floor(height / PIXELS_PER_DECADE_LABEL) })
      : amplitudeAxis(label, onScale, fromZero);
    const placed = lines.map((line, order) => {
      const points = envelopes[index][order].map(([at, y]): Point => [x.place(at), axis.place(y)]);
      // Dots are clipped one by one, since a line would gain a point where it crosses the frame.
      const pieces = line.dots ? points.map((point) => [point]) : [points];
      return { ...line, points: pieces.flatMap((piece) => clipLine(piece, x.scale.domain, axis.scale.domain)) };
    });
    return { axis, lines: placed, height };
  });
}

/** Draws the chart, and returns its SVG. */
export function drawLines(chart: LineChart): string {
  const { width = DEFAULT_WIDTH } = chart;
  const x = (chart.logX ? logAxis : linearAxis)(chart.xLabel, chart.xRange, width);
  const panels = placePanels(chart, x, width);
  const rules = (chart.marks ?? []).map(x.place).filter((at) => at >= x.scale.domain[0] && at <= x.scale.domain[1]);
  const legend = panels
    .flatMap(({ lines }) => lines)
    .flatMap(({ label, points, colour, dashed }) =>
      label ? { label: points.length > 0 ? label : `${label} (off the scale)`, colour, dashed } : [],
    );
  const bands = (chart.greyBands ?? []).map((band) => band.map(x.place));
  const greyBands =
    bands.length > 0 ? Plot.rect(bands, { x1: "0", x2: "1", fill: GREY, shapeRendering: "crispEdges" }) : null;
  const figure = new Figure(width);
  let top = figure.legend(MARGINS.marginLeft, figure.title(chart.title), legend);
  for (const panel of panels) {
    const { axis, height } = panel;
    const lines = panel.lines.map(({ points, colour, dashed, dots }) =>
      dots || points.length === 1
        ? Plot.dot(points, { fill: colour, r: 2 })
        : Plot.line(points, { stroke: colour, strokeWidth: 1, strokeDasharray: dashed ? DASH : undefined }),
    );
    figure.plot(0, top, {
      width,
      height,
      ...MARGINS,
      x: { ...x.scale, ...(panel === panels.at(-1) ? {} : { tickFormat: () => "" }), label: null, grid: true },
      y: { ...axis.scale, label: null, grid: true },
      marks: [greyBands, ...lines, Plot.ruleX(rules, { strokeDasharray: DASH }), Plot.frame()],
    });
    figure.text(16, top + height / 2, axis.label, "middle", true);
    top += height;
  }
  figure.text((width + MARGINS.marginLeft - MARGINS.marginRight) / 2, top + 34, x.label);
  return figure.svg(figure.caption(top + 40, chart.caption ?? []) + 4);
}
