// The two polarizations in the time domain, for any model.
import type { Train } from "../../openapi/schemas/waveforms.js";
import type { Limits } from "../common/limits.js";
import type { Evolution, Polarizations, View } from "../models/model.js";
import { sampleWarnings } from "./sample-warnings.js";
import { describeTrain, evolve } from "./train.js";
import { closeWindow, sampleCount, samplingOf, spanOf, type OpenWaveform, type WaveformParameters } from "./window.js";

/** `plus` and `cross` are the two halves of one buffer, which is the `binary` format as it stands. */
export interface Waveform extends Polarizations<Float64Array>, Train {
  readonly epoch: number;
  readonly delta_t: number;
  readonly parameters: WaveformParameters;
}

/**
 * Gives an array in a buffer of its own. It holds zeros, unless the caller has promised to overwrite all of it.
 * Whoever has memory to reuse passes their own.
 */
export type Allocate = (length: number, willOverwrite: boolean) => Float64Array;

const freshZeros: Allocate = (length) => new Float64Array(length);

export function emptyPolarizations(
  length: number,
  allocate = freshZeros,
  willOverwrite = false,
): Polarizations<Float64Array> {
  const both = allocate(2 * length, willOverwrite);
  return { plus: both.subarray(0, length), cross: both.subarray(length) };
}

/** Whether the strain of the modes is wanted, and is a sum of damped sinusoids. */
export const ringsInClosedForm = ({ components }: View, { ringdowns }: Evolution): boolean =>
  ringdowns !== undefined && components.includes("mode");

/** Half a Hann window, `width` samples long, at each end. */
function taperEnds(series: Float64Array, width: number): void {
  for (let j = 0; j < width && 2 * j < series.length; j++) {
    const weight = Math.sin((Math.PI * j) / (2 * width)) ** 2;
    const mirror = series.length - 1 - j;
    series[j] *= weight;
    if (mirror > j) series[mirror] *= weight;
  }
}

/** One window of a source that has been evolved. */
export function sampleWaveform(parameters: WaveformParameters, evolution: Evolution, allocate?: Allocate): Waveform {
  const { plus, cross } = emptyPolarizations(
    sampleCount(parameters),
    allocate,
    ringsInClosedForm(parameters, evolution),
  );
  evolution.writeStrain(parameters, samplingOf(parameters), { plus, cross });
  for (const series of [plus, cross]) taperEnds(series, parameters.taper * parameters.sample_rate);
  const { passages, end_reason, warnings } = describeTrain(parameters, evolution, spanOf(parameters));
  warnings.push(...sampleWarnings(parameters, evolution, [plus, cross]));
  const [epoch, delta_t] = [parameters.start_time, 1 / parameters.sample_rate];
  return { epoch, delta_t, plus, cross, passages, end_reason, warnings, parameters };
}

export function computeWaveform(open: OpenWaveform, limits: Limits, allocate?: Allocate): Waveform {
  const evolution = evolve(open, limits);
  return sampleWaveform(closeWindow(open, evolution, limits.MAX_SAMPLES), evolution, allocate);
}
