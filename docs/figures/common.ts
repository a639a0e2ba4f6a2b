// What several figures share.
import { PAPER_EXAMPLE } from "../../openapi/schemas/source.js";
import { modes } from "../../src/index.js";
import { BLACK, COLOURS, Figure } from "../../src/plots/figure.js";
import { drawLines, HEIGHTS, type LinePanel } from "../../src/plots/lines.js";

export const KEPLER = { ...PAPER_EXAMPLE, radiation_reaction: false, sample_rate: 131072 };
export const EXAMPLE = "SLy4 star, 10 M☉ black hole, e = 0.9, p = 10 M";
export const TIME = "Time from the first pericenter (s)";

/** The numerical model in black under the re-summed one, and a panel of their difference. */
export function comparison(
  label: string,
  { epoch, delta_t }: { epoch: number; delta_t: number },
  numerical: Float64Array,
  resummed: Float64Array,
): LinePanel[] {
  const xAt = (j: number): number => epoch + j * delta_t;
  const difference = resummed.map((value, j) => Math.abs(value - numerical[j]));
  const lines = [
    { label: "numerical", xAt, y: numerical, colour: BLACK },
    { label: "re-summed", xAt, y: resummed, colour: COLOURS[0], dashed: true },
  ];
  return [
    { label, lines },
    { label: "|Difference|", lines: [{ xAt, y: difference, colour: COLOURS[1] }], decades: 9, height: HEIGHTS.short },
  ];
}

/** Parts of Q₋₂, the conjugate of Q₂, in both models. */
export function drawMode(title: string, start_time: number, duration: number, parts: ("re" | "im")[]): string {
  const request = { ...KEPLER, max_passages: 2, start_time, duration };
  const [numerical, resummed] = [modes({ ...request, model: "numerical" }), modes(request)];
  const panels = parts.flatMap((part) => {
    const [exact, model] = [numerical, resummed].map(({ stars }) =>
      stars[0].q2[part].map((value) => (part === "im" ? -value : value)),
    );
    return comparison(`${part === "re" ? "Re" : "Im"} Q₋₂`, numerical, exact, model);
  });
  return drawLines({
    title: [`${title}, Kepler orbit, G = c = M = 1`, EXAMPLE],
    xLabel: TIME,
    xRange: [start_time, start_time + duration],
    panels,
  });
}

/** Puts drawings on one page, from left to right, under one title. */
export function sideBySide(title: string[], drawings: string[]): string {
  const sizes = drawings.map((svg) => ({
    width: Number(/width="(\d+)"/.exec(svg)?.[1]),
    height: Number(/height="(\d+)"/.exec(svg)?.[1]),
  }));
  const height = Math.max(...sizes.map((size) => size.height));
  const figure = new Figure(sizes.reduce((sum, { width }) => sum + width, 0));
  const top = figure.title(title);
  let left = 0;
  for (const [index, svg] of drawings.entries()) {
    figure.place(left, top + height - sizes[index].height, svg);
    left += sizes[index].width;
  }
  return figure.svg(top + height);
}
