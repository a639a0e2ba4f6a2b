// What a waveform or a spectrum will cost in rough microseconds, before its source is evolved. The rates are the models'.
import type { TimeSpan } from "../common/time-span.js";
import { toBinary } from "../models/binary.js";
import { expectedTrain } from "../models/expected-train.js";
import type { Source } from "../models/model.js";
import { MODELS } from "../models/table.js";
import { frequencyCount, frequencyRange } from "./frequencies.js";
import { defaultWindowOf } from "./signal.js";
import type { SpectrumParameters } from "./spectrum.js";
import type { OpenWaveform } from "./window.js";

/** One Lorentzian at one frequency, and one sample's share of a transform with its weights and padding. */
const MICROSECONDS = { term: 0.002, transformedSample: 0.1 };

/** About what a default window will be. */
function expectedSpan(source: Source): TimeSpan {
  const { last, plunge } = expectedTrain(source);
  const { start, end } = defaultWindowOf(toBinary(source), source.semi_latus_rectum / (1 + source.eccentricity), last);
  return { start, end: Math.min(end, plunge) };
}

export function expectedSamples(waveform: OpenWaveform): number {
  const { sample_rate, duration, start_time } = waveform;
  if (duration !== undefined) return duration * sample_rate;
  const { start, end } = expectedSpan(waveform);
  return Math.max(0, end - (start_time ?? start)) * sample_rate;
}

export function spectrumCost(parameters: SpectrumParameters): number {
  const model = MODELS[parameters.model];
  const kicks = model.ringdownKicks?.(parameters);
  if (kicks) return model.cost(parameters, 0) + kicks * frequencyCount(parameters) * MICROSECONDS.term;
  const { start, end } = expectedSpan(parameters);
  const samples = 4 * frequencyRange(parameters).highest * (end - start);
  return model.cost(parameters, samples) + (samples + frequencyCount(parameters)) * MICROSECONDS.transformedSample;
}
