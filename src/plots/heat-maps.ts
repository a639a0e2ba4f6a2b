import * as Plot from "@observablehq/plot";
import type { GridResult, GridResultQuery } from "../../openapi/schemas/grids.js";
import { InputError } from "../common/input-error.js";
import { MODELS } from "../models/table.js";
import { decades, linearAxis, powerOfTen } from "./axes.js";
import { describeBody, fourDigits } from "./captions.js";
import { DEFAULT_WIDTH, document, Figure, shortened } from "./figure.js";

/** What the colour bar is called, given the model that the re-summed one is held against. */
const QUANTITIES = {
  mismatch: (against: string) => `Mismatch, 1 − match of re-summed and ${against}`,
  amplitude_ratio: (against: string) => `Amplitude ratio, re-summed / ${against}`,
  residual: (against: string) => `Residual, ‖re-summed − ${against}‖ / ‖${against}‖`,
};
const MAX_PANELS = 48;
/** A finer axis is drawn in this many strips, each with its largest value. */
const MAX_STRIPS = 300;
const LEVELS = 128;
const SKIPPED = "#d0d0d0";
const NARROWEST_PANEL = 280;
const MARGINS = { marginLeft: 56, marginRight: 20, marginTop: 26, marginBottom: 42 };

type Matrix = (number | null)[][];

/** A stretch of an axis, and the indices of the points in it. */
interface Strip {
  readonly from: number;
  readonly to: number;
  readonly points: number[];
}

/** Each point reaches halfway to its neighbours, so an uneven axis is drawn to scale. */
function stripsOf(axis: number[]): Strip[] {
  const order = [...axis.keys()].sort((a, b) => axis[a] - axis[b]);
  const at = (rank: number): number => axis[order[Math.max(0, Math.min(order.length - 1, rank))]];
  if (at(0) === at(order.length)) return [{ from: at(0) - 0.005, to: at(0) + 0.005, points: order }];
  const size = Math.ceil(order.length / MAX_STRIPS);
  return Array.from({ length: Math.ceil(order.length / size) }, (_, strip) => {
    const [first, end] = [strip * size, (strip + 1) * size];
    return { from: (at(first - 1) + at(first)) / 2, to: (at(end - 1) + at(end)) / 2, points: order.slice(first, end) };
  });
}

/** Whole decades, unless the values lie within one. */
function colourRange(matrices: Matrix[]): [number, number] {
  let [low, high] = [Infinity, 0];
  for (const value of matrices.flat(2)) if (value) [low, high] = [Math.min(low, value), Math.max(high, value)];
  if (high === 0) return [1e-8, 1];
  return high > 10 * low
    ? [10 ** Math.floor(Math.log10(low)), 10 ** Math.ceil(Math.log10(high))]
    : [low / 1.00001, high * 1.00001];
}

/** One path for each colour keeps a fine grid small, and still a vector drawing. */
function cellMark(
  matrix: Matrix,
  columns: Strip[],
  rows: Strip[],
  colourOf: (value: number) => string,
): Plot.RenderFunction {
  return (_, { x = Number, y = Number }) => {
    const paths = new Map<string, string>();
    for (const column of columns) {
      const colours = rows.map((row) => {
        const values = column.points.flatMap((e) => row.points.flatMap((p) => matrix[e][p] ?? []));
        return values.length > 0 ? colourOf(Math.max(...values)) : SKIPPED;
      });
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

function drawColourBar(figure: Figure, top: number, range: [number, number], palette: string[]): void {
  const [low, high] = range.map(Math.log10);
  const edge = (level: number): number => low + ((high - low) * level) / LEVELS;
  const width = Math.min(figure.width, 480);
  const labels =
    high - low > 1.001
      ? { ticks: decades(range, width / 60), tickFormat: powerOfTen }
      : { ticks: [low, edge(LEVELS / 2), high], tickFormat: (exponent: number) => (10 ** exponent).toPrecision(5) };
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

/** A map for each panel, on one logarithmic colour scale. `curves` panels make a row where they fit. */
export function drawGrid(
  result: GridResult,
  curves: number,
  { quantity = "mismatch", width = DEFAULT_WIDTH }: GridResultQuery,
): string {
  const weighted = quantity === "mismatch";
  const panels = result.panels.filter((_, index) => weighted || index % curves === 0);
  if (panels.length > MAX_PANELS) {
    throw new InputError(
      "too_many_panels",
      "format",
      `A plot holds at most ${MAX_PANELS} panels. Ask for json or csv.`,
    );
  }
  const range = colourRange(panels.map((panel) => panel[quantity]));
  const viridis = Plot.scale({ color: { type: "linear", scheme: "viridis", domain: [0, LEVELS - 1], clamp: true } });
  const palette = Array.from({ length: LEVELS }, (_, level) => viridis.apply(level) as string);
  const colourOf = (value: number): string =>
    palette[
      Math.max(
        0,
        Math.min(LEVELS - 1, Math.floor((LEVELS * Math.log(value / range[0])) / Math.log(range[1] / range[0]))),
      )
    ];
  const [columns, rows] = [stripsOf(result.eccentricity), stripsOf(result.semi_latus_rectum)];
  const across = Math.min(weighted && curves > 1 ? curves : panels.length, Math.floor(width / NARROWEST_PANEL));
  const size = { width: Math.floor(width / across), height: Math.round(Math.min(420, 60 + (0.5 * width) / across)) };
  const axis = (strips: Strip[]): Plot.ScaleOptions => ({
    ...linearAxis("", [strips[0].from, strips[strips.length - 1].to], Math.max(400, size.width / 1.5)).scale,
    label: null,
  });
  const { against = "numerical", inclination = 0 } = result;
  const figure = new Figure(width);
  const first = figure.title([
    `The re-summed mode against the ${MODELS[against].label} model`,
    `Companion: ${describeBody(result.companion)}, inclination ${fourDigits(inclination)} rad, e and p at apocenter`,
  ]);
  for (const [index, panel] of panels.entries()) {
    const [left, top] = [(index % across) * size.width, first + Math.floor(index / across) * size.height];
    figure.plot(left, top, {
      ...size,
      ...MARGINS,
      x: axis(columns),
      y: axis(rows),
      marks: [cellMark(panel[quantity], columns, rows, colourOf), Plot.frame()],
    });
    const middle = left + (size.width + MARGINS.marginLeft - MARGINS.marginRight) / 2;
    const name = weighted ? `${panel.star_name}, ${panel.noise_curve}` : panel.star_name;
    figure.text(middle, top + 19, shortened(name, size.width - 40));
    figure.text(middle, top + size.height - 6, "Eccentricity e");
    figure.text(left + 16, top + (size.height - 16) / 2, "Semi-latus rectum p / M", "middle", true);
  }
  const bottom = first + Math.ceil(panels.length / across) * size.height + 14;
  drawColourBar(figure, bottom, range, palette);
  const notes = result.skipped.length > 0 ? ["Grey cells have no answer."] : [];
  return figure.svg(figure.caption(bottom + 40, [QUANTITIES[quantity](MODELS[against].label), ...notes]) + 6);
}
