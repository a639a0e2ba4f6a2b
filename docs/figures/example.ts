import { PAPER_EXAMPLE } from "../../openapi/schemas/source.js";
import { waveform } from "../../src/index.js";
import { drawWaveform } from "../../src/plots/signals.js";

/** The README's picture: the re-summed waveform over the numerical one. */
export function example(): string {
  const request = { ...PAPER_EXAMPLE, start_time: -0.004, duration: 0.016, sample_rate: 65536 };
  return drawWaveform(waveform(request), waveform({ ...request, model: "numerical" }));
}
