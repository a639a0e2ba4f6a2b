import { modes, passages } from "../../src/index.js";
import { COLOURS } from "../../src/plots/figure.js";
import { drawLines } from "../../src/plots/lines.js";
import { EXAMPLE, KEPLER } from "./common.js";

/** Figure 2: the size of each harmonic of the mode, with the resonance. */
export function harmonics(): string {
  const { stars, parameters } = modes({ ...KEPLER, model: "harmonic", duration: 0.001 });
  const { k, q2 } = stars[0].harmonics as NonNullable<(typeof stars)[0]["harmonics"]>;
  const period = passages({ ...KEPLER, max_passages: 2 }).passages[1].time;
  const resonance = parameters.star.frequency * period;
  const zero = k.indexOf(0);
  const lines = [-1, 1].map((sign, index) => ({
    label: sign < 0 ? "k < 0, with the orbit" : "k > 0, against it",
    xAt: (j: number) => j + 1,
    y: Array.from(k.subarray(zero + 1), (order) => Math.hypot(q2.re[zero + sign * order], q2.im[zero + sign * order])),
    colour: COLOURS[index],
  }));
  return drawLines({
    title: [`Harmonics of Q₂, dashed at ω/n = ${resonance.toFixed(1)}, G = c = M = 1`, EXAMPLE],
    xLabel: "Harmonic |k|",
    xRange: [1, 1000],
    logX: true,
    marks: [resonance],
    panels: [{ label: "|Coefficient of exp(iknt)|", lines, decades: 10 }],
  });
}
