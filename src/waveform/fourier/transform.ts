// ∫ h exp(−2πift) dt of a signal that has no closed form, at any frequencies. Both polarizations go through one
// complex transform Z of h₊ + ih×, since h̃₊(f) = (Z(f) + conj Z(−f))/2 and h̃×(f) = (Z(f) − conj Z(−f))/2i.
import { InputError } from "../../common/input-error.js";
import type { Strain } from "../../models/model.js";
import { powerOfTwoFrom, type FftKernel } from "../../numerics/fft.js";
import type { FrequencyAxis } from "../../numerics/ringdown-spectrum.js";
import { withArrays } from "../../numerics/workspace.js";
import type { Integrand } from "./integrand.js";
import { interpolationTaps, TAPS } from "./kaiser.js";
import { leastMainRate } from "./levels.js";
import { firstIndex, planSampling, sampleSegments, type SampleBudget, type Segment } from "./segments.js";

/** A slow tail is followed only as far as this frequency needs, in hertz. That is up to 3e5 s. */
export const LOWEST_TAIL_FREQUENCY = 1e-4;
/** The ratio of two rates below the main one. */
const SLOW_STEP = 16;
const LONGEST_FOLD = 2 ** 21;
const LONGEST_BLOCK = 2 ** 19;
/** To interpolate at one frequency takes about as long as this many points of a transform. */
const POINTS_PER_FREQUENCY = 16;
/** Frequencies × blocks of samples is limited to some seconds of work. */
const MAX_INTERPOLATIONS = 4e7;

const frequencyAt = (axis: FrequencyAxis, j: number): number => ("step" in axis ? axis.start + j * axis.step : axis[j]);

function withTransform(size: number, fill: (data: Float64Array) => void, read: (data: Float64Array) => void): void {
  withArrays([2 * size, 2 * size], (kernels: FftKernel, [data, scratch]) => {
    fill(data.fill(0));
    kernels.fft(size, data.byteOffset, scratch.byteOffset);
    read(data);
  });
}

/** Adds the samples from `from` to `to` to a circle of complex numbers, starting at the place `at`. */
function wrapOnto(data: Float64Array, at: number, { plus, cross }: Segment, from: number, to: number): void {
  const mask = data.length - 1;
  for (let j = from, place = (2 * at) & mask; j < to; j++, place = (place + 2) & mask) {
    data[place] += plus[j];
    data[place + 1] += cross[j];
  }
}

/** At multiples of rate/size the phases repeat every `size` samples, so segments of any length fold onto one transform. */
function addFolded(segments: readonly Segment[], size: number, firstBin: number, { plus, cross }: Strain): void {
  const scale = 1 / (2 * segments[0].rate);
  const count = Math.min(plus.length / 2, size / 2 - firstBin) | 0;
  const fill = (data: Float64Array): void => {
    for (const segment of segments) wrapOnto(data, firstIndex(segment) % size, segment, 0, segment.plus.length);
  };
  withTransform(size, fill, (z) => {
    for (let j = 0, up = (2 * firstBin) | 0; j < count; j++, up += 2) {
      const down = -up & (z.length - 1);
      plus[2 * j] += scale * (z[up] + z[down]);
      plus[2 * j + 1] += scale * (z[up + 1] - z[down + 1]);
      cross[2 * j] += scale * (z[up + 1] + z[down + 1]);
      cross[2 * j + 1] += scale * (z[down] - z[up]);
    }
  });
}

/** A block that is centred and padded to twice its length has a transform that can be interpolated between its bins. */
function addInterpolated(
  segment: Segment,
  from: number,
  to: number,
  axis: FrequencyAxis,
  { plus, cross }: Strain,
): void {
  const size = powerOfTwoFrom(2 * (to - from));
  const middle = (from + to) >> 1;
  const time = (firstIndex(segment) + middle) / segment.rate;
  const taps = new Float64Array(TAPS);
  const fill = (data: Float64Array): void => wrapOnto(data, from - middle, segment, from, to);
  withTransform(size, fill, (z) => {
    const mask = z.length - 1;
    for (let j = 0; j < plus.length / 2; j++) {
      const f = frequencyAt(axis, j);
      if (Math.abs(f) >= segment.rate / 2) continue;
      const first = interpolationTaps((f * size) / segment.rate, taps) | 0;
      let upRe = 0;
      let upIm = 0;
      let downRe = 0;
      let downIm = 0;
      for (let i = 0; i < TAPS; i++) {
        const up = (2 * (first + i)) & mask;
        const down = -up & mask;
        upRe += taps[i] * z[up];
        upIm += taps[i] * z[up + 1];
        downRe += taps[i] * z[down];
        downIm += taps[i] * z[down + 1];
      }
      const angle = -2 * Math.PI * (f * time - Math.round(f * time));
      const cos = Math.cos(angle) / (2 * segment.rate);
      const sin = Math.sin(angle) / (2 * segment.rate);
      plus[2 * j] += cos * (upRe + downRe) - sin * (upIm - downIm);
      plus[2 * j + 1] += sin * (upRe + downRe) + cos * (upIm - downIm);
      cross[2 * j] += cos * (upIm + downIm) - sin * (downRe - upRe);
      cross[2 * j + 1] += sin * (upIm + downIm) + cos * (downRe - upRe);
    }
  });
}

/** Adds the spectrum of segments that all have one rate. */
function addSegments(segments: readonly Segment[], axis: FrequencyAxis, out: Strain): void {
  const count = out.plus.length / 2;
  if ("step" in axis && Number.isInteger(axis.start / axis.step)) {
    const size = segments[0].rate / axis.step;
    const otherwise = segments.reduce((points, { plus }) => points + 4 * plus.length + POINTS_PER_FREQUENCY * count, 0);
    if (size >= 16 && size <= Math.min(LONGEST_FOLD, otherwise))
      return addFolded(segments, size, axis.start / axis.step, out);
  }
  const blocks = segments.reduce((sum, { plus }) => sum + Math.ceil(plus.length / LONGEST_BLOCK), 0);
  if (blocks * count > MAX_INTERPOLATIONS) {
    const message = `This train can be transformed at ${Math.floor(MAX_INTERPOLATIONS / blocks)} frequencies at a time. Ask for fewer, or lower max_passages.`;
    throw new InputError("too_many_terms", "max_passages", message);
  }
  for (const segment of segments) {
    for (let from = 0; from < segment.plus.length; from += LONGEST_BLOCK) {
      addInterpolated(segment, from, Math.min(segment.plus.length, from + LONGEST_BLOCK), axis, out);
    }
  }
}

/**
 * Adds the signal's spectrum to `out`. A slow tail is faded so gently that no frequency from `lowest` up can tell.
 * @param band the smallest and the largest |f| that must be right, and the highest frequency that rings, in hertz
 */
export function addSignalSpectrum(
  integrand: Integrand,
  axis: FrequencyAxis,
  { lowest, highest, highestRinging }: { lowest: number; highest: number; highestRinging: number },
  budget: SampleBudget,
  out: Strain,
): void {
  // With a power of two times the step, a grid's frequencies are the bins of a transform.
  const unit = "step" in axis ? axis.step : 1;
  const rateFor = (least: number): number => unit * 2 ** Math.ceil(Math.log2(least / unit));
  const floor = 2 * Math.max(lowest, LOWEST_TAIL_FREQUENCY / SLOW_STEP);
  const mainRate = rateFor(leastMainRate(Math.max(highest, floor), highestRinging));
  // Far above the mode, the long ringing gets a level of its own.
  const ringingRate = rateFor(3 * highestRinging);
  const slowRates = [];
  for (let rate = mainRate; rate > floor;) {
    rate = rate > 2 * ringingRate && rate / SLOW_STEP < ringingRate ? ringingRate : rate / SLOW_STEP;
    slowRates.unshift(Math.max(rate, floor));
  }
  const plan = planSampling(integrand, { slowRates, mainRate, highest }, budget);
  if (plan.excess) throw plan.excess;
  const segments = sampleSegments(plan);
  for (const rate of new Set(segments.map((segment) => segment.rate))) {
    addSegments(
      segments.filter((segment) => segment.rate === rate),
      axis,
      out,
    );
  }
}
