// Heat maps on one logarithmic colour scale: what the plots of mismatch grids and of surveys share.
import * as Plot from "@observablehq/plot";
import { decades, evenTicks, linearAxis, logAxis, plainNumber, powerOfTen } from "./axes.js";
import type { Range } from "./clip.js";
import { DEFAULT_WIDTH, document, Figure, GREY, shortened, textWidth } from "./figure.js";

/** The values at which a job computed its points, in any order. */
export interface SampledAxis {
  readonly label: string;
  readonly values: ArrayLike<number>;
  readonly log?: boolean;
}

export interface HeatMap {
  readonly name?: string;
  readonly x: SampledAxis;
  readonly y: SampledAxis;
  /** The value at the i-th x and the j-th y. A point with no answer has null or NaN. */
  readonly valueAt: (i: number, j: number) => number | null;
}

export interface HeatMapChart {
  /** Each sentence of the title starts a line. */
  readonly title: readonly string[];
  readonly maps: readonly HeatMap[];
  /** How many maps stand in a row, if they fit. By default, all of them. */
  readonly mapsInRow?: number;
  /** The sentences under the colour bar. The first names the quantity. */
  readonly caption: readonly string[];
  /** The colour bar spans at most this many decades. Smaller values take its darkest colour. */
  readonly decades?: number;
  readonly width?: number;
}

/** A stretch of an axis, with the indices of the points in it. On a logarithmic axis its ends are exponents. */
export interface Strip {
  readonly from: number;
  readonly to: number;
  readonly points: number[];
}

/** A finer axis is drawn in this many strips, each with its largest value. */
const MAX_STRIPS = 300;
const COLOUR_LEVELS = 128;
const NARROWEST_MAP = 280;
const MARGINS = { marginRight: 20, marginTop: 26, marginBottom: 42 };

/** Each point reaches halfway to its neighbours, so an uneven axis is drawn to scale. */
export function stripsOf({ values, log }: SampledAxis): Strip[] {
  const places = Array.from(values, (value) => (log ? Math.log10(value) : value));
  const order = [...places.keys()].sort((a, b) => places[a] - places[b]);
  const at = (rank: number): number => places[order[Math.max(0, Math.min(order.length - 1, rank))]];
  if (at(0) === at(order.length)) return [{ from: at(0) - 0.005, to: at(0) + 0.005, points: order }];
  const size = Math.ceil(order.length / MAX_STRIPS);
  return Array.from({ length: Math.ceil(order.length / size) }, (_, strip) => {
    const [first, end] = [strip * size, (strip + 1) * size];
    return { from: (at(first - 1) + at(first)) / 2, to: (at(end - 1) + at(end)) / 2, points: order.slice(first, end) };
  });
}

/** The least and the greatest of the positive values. */
function positiveRange(maps: readonly HeatMap[]): Range | undefined {
  let [low, high] = [Infinity, 0];
  for (const { x, y, valueAt } of maps) {
    for (let i = 0; i < x.values.length; i++) {
      for (let j = 0; j < y.values.length; j++) {
        const value = valueAt(i, j);
        if (value) [low, high] = [Math.min(low, value), Math.max(high, value)];
      }
    }
  }
  return high > 0 ? [low, high] : undefined;
}

/** The ends of the colour bar. They are whole decades, unless the values lie within a factor of ten. */
function colourRange([low, high]: Range, depth: number): Range {
  if (high <= 10 * low) return [low / 1.00001, high * 1.00001];
  const top = Math.ceil(Math.log10(high));
  return [10 ** Math.max(top - depth, Math.floor(Math.log10(low))), 10 ** top];
}

/** The largest value in a cell, or −Infinity if none of its points has an answer. */
function largestIn({ valueAt }: HeatMap, column: Strip, row: Strip): number {
  let largest = -Infinity;
  for (const i of column.points) {
    for (const j of row.points) {
      const value = valueAt(i, j) ?? NaN;
      if (value > largest) largest = value;
    }
  }
  return largest;
}

/** The cells of a map. One path for each colour keeps a fine grid small, and still a vector drawing. */
function cellMark(
  columns: Strip[],
  rows: Strip[],
  colourAt: (column: Strip, row: Strip) => string,
): Plot.RenderFunction {
  return (_, { x = Number, y = Number }) => {
    const paths = new Map<string, string>();
    for (const column of columns) {
      const colours = rows.map((row) => colourAt(column, row));
      for (let row = 0, start = 0; row < rows.length; row++) {
        if (colours[row + 1] === colours[row]) continue;
        const [left, right, bottom, top] = [x(column.from), x(column.to), y(rows[start].from), y(rows[row].to)].map(
          (pixel: number) => pixel.toFixed(2),
        );
        paths.set(colours[row], `${paths.get(colours[row]) ?? ""}M${left},${bottom}H${right}V${top}H${left}Z`);
        start = row + 1;
      }
    }
    const group = document.createElementNS("http://www.w3.org/2000/svg", "g");
    group.setAttribute("shape-rendering", "crispEdges");
    group.innerHTML = [...paths].map(([fill, d]) => `<path fill="${fill}" d="${d}"></path>`).join("");
    return group;
  };
}

function drawColourBar(figure: Figure, top: number, range: Range, palette: string[]): void {
  const [low, high] = range.map(Math.log10);
  const edge = (level: number): number => low + ((high - low) * level) / COLOUR_LEVELS;
  const width = Math.min(figure.width, 480);
  const digits = high - low > 0.1 ? 3 : 5;
  const tickFormat = (exponent: number): string => plainNumber(Number((10 ** exponent).toPrecision(digits)));
  const labels =
    high - low > 1.001
      ? { ticks: decades(range, width / 60), tickFormat: powerOfTen }
      : { ticks: [low, edge(COLOUR_LEVELS / 2), high], tickFormat };
  const steps = Plot.rect([...palette.keys()], {
    x1: edge,
    x2: (level: number) => edge(level + 1),
    fill: (level: number) => palette[level],
    shapeRendering: "crispEdges",
  });
  figure.plot((figure.width - width) / 2, top, {
    width,
    height: 38,
    marginLeft: 34,
    marginRight: 34,
    marginBottom: 24,
    x: { domain: [low, high], label: null, ...labels },
    marks: [steps, Plot.frame()],
  });
}

function scaleOf(strips: Strip[], { log }: SampledAxis, pixels: number): Plot.ScaleOptions {
  const [from, to] = [strips[0].from, strips[strips.length - 1].to];
  const axis = log ? logAxis("", [10 ** from, 10 ** to], pixels) : linearAxis("", [from, to], pixels);
  return { ...axis.scale, label: null };
}

/** The room for the y axis's name and its tick labels, which are long for a GPS time or a small distance. */
function leftMargin(rows: Strip[], { log }: SampledAxis): number {
  const [from, to] = [rows[0].from, rows[rows.length - 1].to];
  const ticks = log ? [10 ** Math.floor(from), ...evenTicks([10 ** from, 10 ** to])] : evenTicks([from, to]);
  return Math.max(56, ...ticks.map((tick) => 35 + Math.round(textWidth(plainNumber(tick)))));
}

/** Draws the maps in rows, over one colour bar, and returns the SVG. A cell with no answer is grey. */
export function drawHeatMaps(chart: HeatMapChart): string {
  const { maps, mapsInRow = maps.length, width = DEFAULT_WIDTH } = chart;
  const values = positiveRange(maps) ?? [0.01, 1];
  const [low, high] = colourRange(values, chart.decades ?? Infinity);
  const viridis = Plot.scale({ color: { type: "linear", scheme: "viridis", domain: [0, COLOUR_LEVELS - 1] } });
  const palette = Array.from({ length: COLOUR_LEVELS }, (_, level) => viridis.apply(level) as string);
  const colourOf = (value: number): string => {
    const level = Math.floor((COLOUR_LEVELS * Math.log(value / low)) / Math.log(high / low));
    return value < 0 ? GREY : palette[Math.max(0, Math.min(COLOUR_LEVELS - 1, level))];
  };
  const across = Math.min(mapsInRow, Math.floor(width / NARROWEST_MAP));
  const size = { width: Math.floor(width / across), height: Math.round(Math.min(420, 60 + (0.5 * width) / across)) };
  const tickRoom = Math.max(400, size.width / 1.5);
  const figure = new Figure(width);
  const firstTop = figure.title(chart.title);
  for (const [index, map] of maps.entries()) {
    const [left, top] = [(index % across) * size.width, firstTop + Math.floor(index / across) * size.height];
    const [columns, rows] = [stripsOf(map.x), stripsOf(map.y)];
    const marginLeft = leftMargin(rows, map.y);
    figure.plot(left, top, {
      ...size,
      ...MARGINS,
      marginLeft,
      x: scaleOf(columns, map.x, tickRoom),
      y: scaleOf(rows, map.y, tickRoom),
      marks: [cellMark(columns, rows, (column, row) => colourOf(largestIn(map, column, row))), Plot.frame()],
    });
    const middle = left + (size.width + marginLeft - MARGINS.marginRight) / 2;
    if (map.name) figure.text(middle, top + 19, shortened(map.name, size.width - 40));
    figure.text(middle, top + size.height - 6, map.x.label);
    figure.text(left + 16, top + (size.height - 16) / 2, map.y.label, "middle", true);
  }
  const bottom = firstTop + Math.ceil(maps.length / across) * size.height + 14;
  drawColourBar(figure, bottom, [low, high], palette);
  const clipped = values[0] < low * (1 - 1e-9) ? ["Values below the scale have its darkest colour."] : [];
  return figure.svg(figure.caption(bottom + 40, [...chart.caption, ...clipped]) + 6);
}
