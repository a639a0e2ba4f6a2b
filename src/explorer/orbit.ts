// The picture of an orbit.
import type { Passage } from "./answers.js";
import { orbitPath, type Point } from "./orbit-path.js";

/** What is drawn of one orbit. */
interface Sketch {
  readonly between: Point[];
  /** The way in to the first pericenter, and the way out from the last. */
  readonly legs: Point[][];
  readonly pericenters: Point[];
}

const SIZE = { width: 400, height: 280, margin: 24 };
/** In distances of the first pericenter: an orbit that goes further leaves the picture. */
const FARTHEST = 25;
/** The same, for the legs: the elements of one pericenter do not hold far from it. */
const FARTHEST_LEG = 5;

function svgElement(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]): Element {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

function sketch(passages: Passage[]): Sketch {
  const [{ semi_latus_rectum, pericenter_distance, mode_energy }, last] = [passages[0], passages.length - 1];
  // Only the relativistic model reports the mode's energy. Its pericenter advances by about 6π/p an orbit.
  const advance = mode_energy ? (6 * Math.PI) / semi_latus_rectum : 0;
  const path = (from: number, to: number, farthest: number): Point[] =>
    orbitPath(passages, from, to, advance).map((point) =>
      Math.hypot(...point) <= farthest * pericenter_distance ? point : [NaN, NaN],
    );
  return {
    between: path(0, last, FARTHEST),
    legs: [path(-0.5, 0, FARTHEST_LEG), path(last, last + 0.5, FARTHEST_LEG)],
    pericenters: passages.map(({ pericenter_distance: r, pericenter_longitude: angle }) => [
      r * Math.cos(angle),
      r * Math.sin(angle),
    ]),
  };
}

/** The middle and the extent of all that is drawn, along x and y. */
function boundsOf({ between, legs }: Sketch): { middle: number; extent: number }[] {
  const points = [between, ...legs].flat().filter(([x]) => Number.isFinite(x));
  return [0, 1].map((axis) => {
    const low = points.reduce((least, point) => Math.min(least, point[axis]), 0);
    const high = points.reduce((most, point) => Math.max(most, point[axis]), 0);
    return { middle: (low + high) / 2, extent: high - low };
  });
}

function pixelsPerMass(drawn: Sketch): number {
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

function draw(drawn: Sketch, scale: number): Element {
  const [x, y] = boundsOf(drawn);
  const place = (point: Point): Point => [
    SIZE.width / 2 + (point[0] - x.middle) * scale,
    SIZE.height / 2 - (point[1] - y.middle) * scale,
  ];
  const line = (points: Point[], kind: string): Element => {
    const steps = points.map(place).map((point, index) => {
      if (Number.isNaN(point[0])) return "";
      return `${Number.isFinite(points[index - 1]?.[0]) ? "L" : "M"}${point.map((pixel) => pixel.toFixed(1))}`;
    });
    return svgElement("path", { class: kind, d: steps.join("") });
  };
  return svgElement(
    "svg",
    { class: "orbit", viewBox: `0 0 ${SIZE.width} ${SIZE.height}`, role: "img", "aria-label": "A sketch of the orbit" },
    ...drawn.legs.map((leg) => line(leg, "leg")),
    line(drawn.between, "path"),
    ...drawn.pericenters.map(place).map(([cx, cy]) => svgElement("circle", { cx, cy, r: 2.5 })),
    svgElement("path", { class: "mark", d: `M${place([0, 0])}m-4,0h8m-4,-4v8` }),
    ...scaleBar(scale),
  );
}

/** A picture for each train of passages, all on one scale. */
export function drawOrbits(trains: Passage[][]): Element[] {
  const sketches = trains.map(sketch);
  const scale = Math.min(...sketches.map(pixelsPerMass));
  return sketches.map((drawn) => draw(drawn, scale));
}
