import { waveform } from "../../src/index.js";
import { drawWaveform } from "../../src/plots/signals.js";
import { KEPLER } from "./common.js";

/** Figure 1: the harmonic sum around pericenter. */
export const polarizations = (): string =>
  drawWaveform(waveform({ ...KEPLER, model: "harmonic", start_time: -0.01, duration: 0.02 }));
