import * as Plot from "@observablehq/plot";
import { envelope, type Point } from "./envelope.js";
import { decades, DEFAULT_WIDTH, Figure, plainNumber, powerOfTen, textWidth } from "./figure.js";

export interface Line {
  /** For the legend; a line with none is not listed. */
  readonly label?: string;
  readonly xAt: (j: number) => number;
  readonly y: ArrayLike<number>;
  readonly colour: string;
  readonly dashed?: boolean;
}

export interface LinePanel {
  readonly label: string;
  readonly lines: readonly Line[];
  /** Makes the axis logarithmic, with at most this many decades below its top. */
  readonly decades?: number;
  /** A logarithmic axis ends at this value's decade, if it is given, and not at the largest. */
  readonly top?: number;
  readonly short?: boolean;
}

/** Panels one above another, on one x axis. */
export interface LineChart {
  readonly title: string;
  readonly xLabel: string;
  readonly xRange: readonly [number, number];
  readonly logX?: boolean;
  /** Where to draw dashed vertical lines. */
  readonly marks?: readonly number[];
  readonly panels: readonly LinePanel[];
  readonly width?: number;
}

const MARGINS = { marginLeft: 66, marginRight: 20, marginTop: 8, marginBottom: 6 };
const COLUMNS_PER_PIXEL = 3;
const DASH = "5,3";

interface YAxis {
  readonly label: string;
  readonly scale: Plot.ScaleOptions;
  readonly place: (y: number) => number;
}

/** A linear axis takes a power of ten into its label. */
function linearAxis(label: string, values: number[]): YAxis {
  const peak = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const exponent = peak > 1e-300 && (peak < 0.01 || peak >= 1000) ? Math.floor(Math.log10(peak)) : 0;
  const reach = peak > 1e-300 ? (1.05 * peak) / 10 ** exponent : 1;
  return {
    label: exponent === 0 ? label : `${label} / ${powerOfTen(exponent)}`,
    scale: { domain: [-reach, reach], ticks: 5, tickFormat: plainNumber },
    place: (y) => y / 10 ** exponent,
  };
}

/** The axis is linear in the exponent. A zero has no place on it, and breaks the line. */
function logAxis({ label, top, short }: LinePanel, most: number, values: number[]): YAxis {
  const exponents = values.filter((value) => value > 0 && value < Infinity).map(Math.log10);
  const high = Math.ceil(top ? Math.log10(top) : exponents.length > 0 ? exponents.reduce((a, b) => Math.max(a, b)) : 0);
  const low = Math.max(high - most, Math.floor(exponents.reduce((a, b) => Math.min(a, b), high - 1)));
  const stride = Math.ceil((high - low) / (short ? 3 : 7));
  const ticks = Array.from({ length: Math.floor((high - low) / stride) + 1 }, (_, j) => low + j * stride);
  return {
    label,
    scale: { domain: [low, high], ticks, tickFormat: powerOfTen },
    place: (y) => (y > 0 && y < Infinity ? Math.log10(y) : NaN),
  };
}

/** A logarithmic axis is linear in the exponent here too: Plot's own would leave out some labels. */
function xScale({ xRange, logX }: LineChart, width: number): Plot.ScaleOptions {
  const most = Math.floor(width / 100);
  if (!logX) return { domain: xRange, ticks: most, tickFormat: plainNumber };
  const whole = decades([xRange[0] / 10, xRange[1]], Infinity).map((exponent) => 10 ** exponent);
  const choices = [[1, 2, 5], [1, 3], [1]].map((steps) =>
    whole.flatMap((decade) => steps.map((step) => step * decade)).filter((x) => x >= xRange[0] && x <= xRange[1]),
  );
  const ticks = choices.find(({ length }) => length <= 1.5 * most) ?? choices[2];
  return {
    domain: xRange.map(Math.log10),
    ticks: ticks.map(Math.log10),
    tickFormat: (x: number) => plainNumber(10 ** x),
  };
}

/** Returns the y below the legend. */
function drawLegend(figure: Figure, top: number, lines: readonly Line[]): number {
  let [x, y] = [MARGINS.marginLeft, top];
  const listed = new Map(lines.flatMap((line) => (line.label ? [[line.label, line] as const] : [])));
  for (const [label, { colour, dashed }] of listed) {
    const length = 42 + textWidth(label);
    if (x > MARGINS.marginLeft && x + length > figure.width) [x, y] = [MARGINS.marginLeft, y + 16];
    figure.stroke(x, y + 8, 21, colour, dashed ? DASH : undefined);
    figure.text(x + 26, y + 12, label, "start");
    x += length;
  }
  return listed.size > 0 ? y + 16 : top;
}

export function drawLines(chart: LineChart): string {
  const { width = DEFAULT_WIDTH, panels, xRange, logX } = chart;
  const figure = new Figure(width);
  const along = logX ? Math.log10 : (x: number): number => x;
  const [origin, span] = [along(xRange[0]), along(xRange[1]) - along(xRange[0])];
  const columnOf = (x: number): number => Math.floor(((along(x) - origin) / span) * width * COLUMNS_PER_PIXEL);
  let top = drawLegend(
    figure,
    figure.title(chart.title),
    panels.flatMap(({ lines }) => lines),
  );
  for (const panel of panels) {
    const height = panel.short ? 116 : panels.length > 1 ? 180 : 300;
    const drawn = panel.lines.map(({ xAt, y }) =>
      envelope(xAt, y, columnOf).filter(([x]) => x >= xRange[0] && x <= xRange[1]),
    );
    const values = drawn.flat().map(([, y]) => y);
    const axis = panel.decades ? logAxis(panel, panel.decades, values) : linearAxis(panel.label, values);
    const lines = panel.lines.map(({ colour, dashed }, index) =>
      Plot.line(
        drawn[index].map(([x, y]): Point => [along(x), axis.place(y)]),
        {
          stroke: colour,
          strokeWidth: 1,
          strokeDasharray: dashed ? DASH : undefined,
          marker: drawn[index].length === 1 ? "dot" : undefined,
          clip: true,
        },
      ),
    );
    figure.plot(0, top, {
      width,
      height,
      ...MARGINS,
      x: {
        ...xScale(chart, width),
        ...(panel === panels.at(-1) ? {} : { tickFormat: () => "" }),
        label: null,
        grid: true,
      },
      y: { ...axis.scale, label: null, grid: true },
      marks: [...lines, Plot.ruleX(chart.marks?.map(along) ?? [], { strokeDasharray: DASH }), Plot.frame()],
    });
    figure.text(16, top + height / 2, axis.label, "middle", true);
    top += height;
  }
  figure.text((width + MARGINS.marginLeft - MARGINS.marginRight) / 2, top + 34, chart.xLabel);
  return figure.svg(top + 44);
}
