import type { Train } from "../../openapi/schemas/waveforms.js";
import { harmonicMode } from "../mode/harmonic.js";
import { addNumericalMode } from "../mode/numerical.js";
import { sampleRingdowns } from "../numerics/ringdown.js";
import { zeros } from "../numerics/spare-memory.js";
import { addOrbitBurst } from "../orbit/burst.js";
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
  const both = zeros(2 * length);
  return { plus: both.subarray(0, length), cross: both.subarray(length) };
}

/** The same source and window in another model, less the options that this model does not have. */
export function inModel(parameters: WaveformParameters, model: "numerical" | "resummed"): WaveformParameters {
  const options =
    model === "numerical"
      ? ({ continuation: "flyby", timing: "integrated" } as const)
      : ({ start: "adiabatic" } as const);
  return { ...parameters, model, ...options };
}

function writeModes(parameters: WaveformParameters, system: System, out: Polarizations<Float64Array>): void {
  if (parameters.model === "resummed") {
    const { plus, cross } = resummedStrain(parameters, system);
    const sampling = { epoch: parameters.start_time, rate: parameters.sample_rate };
    sampleRingdowns(plus, sampling, out.plus);
    sampleRingdowns(cross, sampling, out.cross);
    return;
  }
  const { orbit } = system;
  const grid = timeGrid(parameters, system);
  for (const star of system.stars) {
    const { plus, cross } = projection(star, system, parameters);
    const outputs = [
      { weights: plus, out: out.plus },
      { weights: cross, out: out.cross },
    ];
    if (parameters.model === "numerical") {
      addNumericalMode(star, orbit, grid, parameters.start, 2, outputs);
    } else {
      const accelerations = harmonicMode(star, orbit.spec.p, orbit.spec.e, grid, 2);
      for (const output of outputs) addProjected(accelerations, output.weights, output.out);
    }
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
