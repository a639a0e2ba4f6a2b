import type { Train } from "../../openapi/schemas/waveforms.js";
import { sampleRingdowns } from "../numerics/ringdown.js";
import { addOrbitBurst } from "../orbit/burst.js";
import { modeSeries } from "./modes.js";
import { addProjected, projection, resummedStrain, type Polarizations } from "./polarization.js";
import { buildSystem, type System } from "./system.js";
import { describeTrain } from "./train.js";
import { sampleCount, timeGrid, type WaveformParameters } from "./window.js";

/** `plus` and `cross` are the two halves of one buffer, which is the `binary` format as it stands. */
export interface Waveform extends Polarizations<Float64Array>, Train {
  readonly epoch: number;
  readonly delta_t: number;
  readonly parameters: WaveformParameters;
}

export function emptyPolarizations(length: number): Polarizations<Float64Array> {
  const both = new Float64Array(2 * length);
  return { plus: both.subarray(0, length), cross: both.subarray(length) };
}

function writeModes(parameters: WaveformParameters, system: System, out: Polarizations<Float64Array>): void {
  if (parameters.model === "resummed") {
    const { plus, cross } = resummedStrain(parameters, system);
    const sampling = { epoch: parameters.start_time, rate: parameters.sample_rate };
    sampleRingdowns(plus, sampling, out.plus);
    sampleRingdowns(cross, sampling, out.cross);
    return;
  }
  for (const star of system.stars) {
    const accelerations = modeSeries(star, system, parameters, 2);
    const { plus, cross } = projection(star, system, parameters);
    addProjected(accelerations, plus, out.plus);
    addProjected(accelerations, cross, out.cross);
  }
}

/** Half a Hann window, `width` samples long, at each end. */
function taperEnds(series: Float64Array, width: number): void {
  for (let j = 0; j < width && 2 * j < series.length; j++) {
    const weight = Math.sin((Math.PI * j) / (2 * width)) ** 2;
    const mirror = series.length - 1 - j;
    series[j] *= weight;
    if (mirror > j) series[mirror] *= weight;
  }
}

export function computeWaveform(parameters: WaveformParameters): Waveform {
  const system = buildSystem(parameters);
  const { plus, cross } = emptyPolarizations(sampleCount(parameters));
  if (parameters.components.includes("mode")) writeModes(parameters, system, { plus, cross });
  if (parameters.components.includes("orbit")) {
    addOrbitBurst(
      system.orbit,
      timeGrid(parameters, system),
      parameters,
      (2 * system.eta) / system.distance,
      plus,
      cross,
    );
  }
  for (const series of [plus, cross]) taperEnds(series, parameters.taper * parameters.sample_rate);
  const train = describeTrain(parameters, system, parameters);
  return { epoch: parameters.start_time, delta_t: 1 / parameters.sample_rate, plus, cross, ...train, parameters };
}
