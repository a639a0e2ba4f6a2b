import { PAPER_EXAMPLE } from "../../openapi/schemas/source.js";
import { spectrum, star, waveform } from "../../src/index.js";
import { MODELS } from "../../src/models/table.js";
import { COLOURS } from "../../src/plots/figure.js";
import { drawLines } from "../../src/plots/lines.js";
import { EXAMPLE, sideBySide, TIME } from "./common.js";

const SOURCE = { ...PAPER_EXAMPLE, inclination: 1, max_passages: 2 };
const WINDOW = { start_time: -0.005, duration: 0.104, sample_rate: 65536 };
const BAND = { f_min: 1500, f_max: 2150, delta_f: 0.25 };
const SHOWN = ["resummed", "relativistic"] as const;
const WIDTH = 480;

/** The paper's example, in the paper's model and in the relativistic one. */
export function models(): string {
  const strains = SHOWN.map((model, index) => ({
    label: MODELS[model].label,
    xAt: (j: number) => WINDOW.start_time + j / WINDOW.sample_rate,
    y: waveform({ ...SOURCE, ...WINDOW, model }).plus,
    colour: COLOURS[index],
  }));
  const spectra = SHOWN.map((model, index) => {
    const { plus } = spectrum({ ...SOURCE, ...BAND, model, max_passages: 1 });
    return {
      label: MODELS[model].label,
      xAt: (j: number) => BAND.f_min + j * BAND.delta_f,
      y: Float64Array.from({ length: plus.length / 2 }, (_, j) => Math.hypot(plus[2 * j], plus[2 * j + 1])),
      colour: COLOURS[index],
    };
  });
  return sideBySide(
    [`${EXAMPLE}, mode only, inclination ${SOURCE.inclination} rad, 1 Mpc`],
    [
      drawLines({
        title: ["The first two passages"],
        xLabel: TIME,
        xRange: [WINDOW.start_time, WINDOW.start_time + WINDOW.duration],
        sharedScale: true,
        panels: strains.map((line) => ({ label: "Strain h₊", lines: [line] })),
        width: WIDTH,
      }),
      drawLines({
        title: ["The first passage's spectrum, dashed at the frequency at rest"],
        xLabel: "Frequency (Hz)",
        xRange: [BAND.f_min, BAND.f_max],
        marks: [star(SOURCE.star).frequency],
        panels: [{ label: "|h₊(f)| (1/Hz)", lines: spectra, decades: 5, height: 360 }],
        width: WIDTH,
      }),
    ],
  );
}
