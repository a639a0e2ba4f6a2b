import { waveform } from "../../src/index.js";
import { COLOURS } from "../../src/plots/figure.js";
import { drawLines } from "../../src/plots/lines.js";
import { TIME } from "./common.js";

const SOURCE = {
  model: "relativistic",
  star: { preset: "SLy4" },
  companion: { mass: 3 },
  eccentricity: 0.9,
  semi_latus_rectum: 13,
  max_passages: 100,
  distance: 10,
  sample_rate: 65536,
} as const;
const LEGEND = { orbit: "The orbit: a burst at each pericenter", mode: "The f-mode: the star rings on between them" };

/** The README's picture: a whole relativistic train, with the orbit's bursts over the mode's ringing. */
export function train(): string {
  const whole = waveform({ ...SOURCE, components: ["mode", "orbit"] });
  const start_time = -0.01;
  const end = whole.epoch + whole.plus.length * whole.delta_t + 0.005;
  const xAt = (j: number): number => start_time + j * whole.delta_t;
  const panels = (["orbit", "mode"] as const).map((component, index) => {
    const { plus } = waveform({ ...SOURCE, components: [component], start_time, duration: end - start_time });
    return {
      label: "Strain h₊",
      lines: [{ label: LEGEND[component], xAt, y: plus, colour: COLOURS[1 - index] }],
      height: 130,
    };
  });
  const { companion, eccentricity, semi_latus_rectum, distance } = SOURCE;
  return drawLines({
    title: [
      `An SLy4 star and a ${companion.mass} M☉ black hole, e = ${eccentricity}, p = ${semi_latus_rectum} M, face on at ${distance} Mpc: ${whole.passages.length} passages, then a ${whole.end_reason}`,
    ],
    xLabel: TIME,
    xRange: [start_time, end],
    panels,
    width: 840,
  });
}
