// The two polarizations in the time domain, for any model.
import type { Limits } from "../common/limits.js";
import type { Source, Strain } from "../models/model.js";
import { emptyPolarizations, evolve, observe, type Allocate, type Signal } from "./signal.js";
import { describeTrain, trainWarnings, type Train } from "./train.js";
import { sampleWarnings, stepWarnings } from "./window-warnings.js";
import {
  applyTaper,
  closeWindow,
  sampledWindow,
  type OpenWaveform,
  type SampledWindow,
  type WindowFields,
} from "./window.js";

/** `plus` and `cross` are the two halves of one buffer, which is the `binary` format as it stands. */
export interface Waveform extends Strain, Train {
  /** Sample j is epoch + j × delta_t seconds after the first pericenter. */
  readonly epoch: number;
  readonly delta_t: number;
  readonly parameters: Source & WindowFields;
}

export function sampleSignal({ parts }: Signal, window: SampledWindow, allocate?: Allocate): Strain {
  const { count, rate, taper } = window;
  const out = emptyPolarizations(count, allocate, parts[0].ringdowns !== undefined);
  for (const part of parts) part.write({ epoch: window.epoch, rate }, out);
  // The taper counts time from the first sample, so that a late window loses no digits.
  applyTaper({ start: 0, end: (count - 1) / rate, taper }, { epoch: 0, rate }, out);
  return out;
}

export function computeWaveform(open: OpenWaveform, limits: Limits, allocate?: Allocate): Waveform {
  const signal = observe(open, evolve(open, limits));
  const parameters = closeWindow(open, signal, limits.MAX_SAMPLES);
  const window = sampledWindow(parameters);
  const { plus, cross } = sampleSignal(signal, window, allocate);
  const train = describeTrain(signal, [
    ...trainWarnings(signal, window),
    ...sampleWarnings(signal, window, [plus, cross]),
    ...stepWarnings(signal, [plus, cross]),
  ]);
  return { epoch: window.start, delta_t: 1 / open.sample_rate, plus, cross, ...train, parameters };
}
