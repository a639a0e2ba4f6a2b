// The plot of a mismatch grid.
import { InputError } from "../common/input-error.js";
import type { assembleGrid } from "../grids/result.js";
import { MODELS } from "../models/table.js";
import { describeBody, fourDigits } from "./captions.js";
import { drawHeatMaps } from "./heat-map.js";

/** The name of each quantity's colour bar, given the model that the re-summed one is compared with. */
const QUANTITIES = {
  mismatch: (against: string) => `Mismatch, 1 − match of re-summed and ${against}`,
  amplitude_ratio: (against: string) => `Amplitude ratio, re-summed / ${against}`,
  residual: (against: string) => `Residual, ‖re-summed − ${against}‖ / ‖${against}‖`,
};
const MAX_PANELS = 48;

/** Refuses a plot of more maps than one picture holds. */
export function checkPanelCount(count: number): void {
  if (count <= MAX_PANELS) return;
  throw new InputError("too_many_panels", "format", `A plot holds at most ${MAX_PANELS} panels. Ask for json or csv.`);
}

/**
 * Draws a heat map for each panel of a grid, and returns the SVG. Each star has `curves` panels, one for each noise
 * curve. Only the mismatch depends on the curve, so the other quantities get one map a star.
 */
export function drawGrid(
  grid: ReturnType<typeof assembleGrid>,
  curves: number,
  { quantity = "mismatch", width }: { quantity?: keyof typeof QUANTITIES; width?: number },
): string {
  const byCurve = quantity === "mismatch";
  const panels = grid.panels.filter((_, index) => byCurve || index % curves === 0);
  checkPanelCount(panels.length);
  const { against, inclination, companion } = grid;
  return drawHeatMaps({
    title: [
      `The re-summed mode against the ${MODELS[against].label} model`,
      `Companion: ${describeBody(companion)}, inclination ${fourDigits(inclination)} rad, e and p at apocenter`,
    ],
    maps: panels.map((panel) => ({
      name: byCurve ? `${panel.star_name}, ${panel.noise_curve}` : panel.star_name,
      x: { label: "Eccentricity e", values: grid.eccentricity },
      y: { label: "Semi-latus rectum p / M", values: grid.semi_latus_rectum },
      valueAt: (e, p) => panel[quantity][e][p],
    })),
    mapsInRow: byCurve && curves > 1 ? curves : undefined,
    caption: [
      QUANTITIES[quantity](MODELS[against].label),
      ...(grid.skipped.length > 0 ? ["Grey cells have no answer."] : []),
    ],
    width,
  });
}
