// The picture of an orbit, from the path that the service gives.
import type { Orbit } from "./answers.js";

type Point = [x: number, y: number];

/** What is drawn of one orbit, in total masses. */
interface Drawing {
  /** A point that is too far out to be drawn is NaN. */
  readonly path: Point[];
  readonly pericenters: Point[];
}

const SIZE = { width: 400, height: 280, margin: 24 };
/** The picture reaches to the farthest apocenter between passages, within these multiples of the first pericenter. */
const RADIUS = { least: 6, most: 25 };

function svgElement(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]): Element {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

function drawingOf({ time, x, y, passages }: Orbit): Drawing {
  const [{ pericenter_distance: first }, last] = [passages[0], passages[passages.length - 1]];
  const apocenter = time.reduce(
    (most, t, j) => (t > 0 && t < last.time ? Math.max(most, Math.hypot(x[j], y[j])) : most),
    0,
  );
  const farthest = Math.min(RADIUS.most * first, Math.max(RADIUS.least * first, apocenter));
  return {
    path: x.map((_, j) => (Math.hypot(x[j], y[j]) <= farthest ? [x[j], y[j]] : [NaN, NaN])),
    pericenters: passages.map(({ pericenter_distance: r, pericenter_longitude: angle }) => [
      r * Math.cos(angle),
      r * Math.sin(angle),
    ]),
  };
}

/** The middle and the extent of all that is drawn, along x and y. */
function boundsOf({ path }: Drawing): { middle: number; extent: number }[] {
  const points = path.filter(([x]) => Number.isFinite(x));
  return [0, 1].map((axis) => {
    const low = points.reduce((least, point) => Math.min(least, point[axis]), 0);
    const high = points.reduce((most, point) => Math.max(most, point[axis]), 0);
    return { middle: (low + high) / 2, extent: high - low };
  });
}

function pixelsPerMass(drawn: Drawing): number {
  const [x, y] = boundsOf(drawn);
  return Math.min((SIZE.width - 2 * SIZE.margin) / x.extent, (SIZE.height - 2 * SIZE.margin) / y.extent);
}

function scaleBar(scale: number): Element[] {
  const longest = SIZE.width / 4 / scale;
  const decade = 10 ** Math.floor(Math.log10(longest));
  const length = decade * ([5, 2].find((step) => step * decade <= longest) ?? 1);
  return [
    svgElement("path", { class: "mark", d: `M10,${SIZE.height - 14}v4h${length * scale}v-4` }),
    svgElement("text", { x: 16 + length * scale, y: SIZE.height - 8 }, `${length} M`),
  ];
}

function draw(drawn: Drawing, scale: number): Element {
  const [x, y] = boundsOf(drawn);
  const place = (point: Point): Point => [
    SIZE.width / 2 + (point[0] - x.middle) * scale,
    SIZE.height / 2 - (point[1] - y.middle) * scale,
  ];
  const steps = drawn.path.map(place).map((point, index) => {
    if (Number.isNaN(point[0])) return "";
    return `${Number.isFinite(drawn.path[index - 1]?.[0]) ? "L" : "M"}${point.map((pixel) => pixel.toFixed(1))}`;
  });
  return svgElement(
    "svg",
    { class: "orbit", viewBox: `0 0 ${SIZE.width} ${SIZE.height}`, role: "img", "aria-label": "The orbit" },
    svgElement("path", { class: "path", d: steps.join("") }),
    ...drawn.pericenters.map(place).map(([cx, cy]) => svgElement("circle", { cx, cy, r: 2.5 })),
    svgElement("path", { class: "mark", d: `M${place([0, 0])}m-4,0h8m-4,-4v8` }),
    ...scaleBar(scale),
  );
}

/** A picture for each orbit, all on one scale. */
export function drawOrbits(orbits: Orbit[]): Element[] {
  const drawings = orbits.map(drawingOf);
  const scale = Math.min(...drawings.map(pixelsPerMass));
  return drawings.map((drawn) => draw(drawn, scale));
}
