import { SOLAR_MASS_SECONDS } from "../../src/common/units.js";
import { passages, waveform } from "../../src/index.js";
import { drawLines } from "../../src/plots/lines.js";
import { comparison, EXAMPLE, KEPLER, TIME } from "./common.js";

/** Figure 5: the second passage with radiation reaction, where the timing fit puts it. */
export function timedPassage(): string {
  const orbit = { ...KEPLER, radiation_reaction: true, reference: "apocenter", max_passages: 2 } as const;
  const { time } = passages(orbit).passages[1];
  const request = { ...orbit, start_time: time - 0.004, duration: 0.008 };
  const [numerical, fitted] = [waveform({ ...request, model: "numerical" }), waveform({ ...request, timing: "fit" })];
  const { star, companion } = fitted.parameters;
  const error = Math.abs(fitted.passages[1].time - time) / ((star.mass + companion.mass) * SOLAR_MASS_SECONDS);
  return drawLines({
    title: [
      `The second passage with radiation reaction: the fit times it to ${error.toPrecision(2)} M`,
      `${EXAMPLE} at apocenter, face on, 1 Mpc`,
    ],
    xLabel: TIME,
    xRange: [request.start_time, request.start_time + request.duration],
    marks: [time, fitted.passages[1].time],
    panels: comparison("Strain h₊", numerical, numerical.plus, fitted.plus),
  });
}
