// Inner products and matches of two sampled series, each taken as zero outside its samples:
//
//   (a|b) = 4 Re ∫ ã(f) conj(b̃(f))/S(f) df over the band,
//   match = max over t of |4 ∫ ã(f) conj(b̃(f)) exp(2πift)/S(f) df| / √((a|a)(b|b)).
//
// With a `Weighting` these are integrals over continuous frequency, so neither depends on the padding of the transform.
import { InputError } from "../common/input-error.js";
import type { Peak } from "../numerics/correlation-peak.js";
import { LONGEST_TRANSFORM } from "../numerics/fft.js";
import { mapSpectralProducts, type SpectralProducts } from "../numerics/spectral-products.js";
import { withoutOuterZeros } from "../numerics/vectors.js";
import type { BinRule, Weighting } from "./weighting.js";

/** Less than this share of a series' power, −200 dB, is the round-off of the transform. */
const ROUND_OFF_POWER = 1e-20;
/** The weights let in 1e-11 of the power just outside a band. Above this ratio to the power inside, finer bins follow. */
const LOUDEST_OUTSIDE = 1e5;
const LONGEST_REFINED_TRANSFORM = 2 ** 18;

const hasSpectralLeakage = ({ powers, powersOutside }: SpectralProducts): boolean =>
  powers.some((power, side) => powersOutside[side] > LOUDEST_OUTSIDE * Math.max(power, ROUND_OFF_POWER));

/**
 * What `evaluate` gives under each weighting, from one transform for all. If it gives undefined, or if what lies
 * next to the band leaks into it, that weighting is done again with a transform twice as long.
 */
function withFineEnoughBins<Rule extends BinRule, Result>(
  a: Float64Array,
  b: Float64Array,
  weightings: readonly Rule[],
  evaluate: (products: SpectralProducts, size: number, weighting: Rule) => Result | undefined,
): Result[] {
  function attempt(size: number, chosen: readonly Rule[]): Result[] {
    const weights = chosen.map((weighting) => weighting.binWeights(size));
    return mapSpectralProducts(a, b, size, weights, (products, index) =>
      size < LONGEST_REFINED_TRANSFORM && hasSpectralLeakage(products)
        ? undefined
        : evaluate(products, size, chosen[index]),
    ).map((result, index) => result ?? attempt(2 * size, [chosen[index]])[0]);
  }
  const longest = Math.max(a.length, b.length, 1);
  const size = Math.min(LONGEST_TRANSFORM, Math.max(...weightings.map((rule) => rule.sizeFor(longest, longest))));
  return weightings.length > 0 ? attempt(size, weightings) : [];
}

/** (a|a), (b|b) and (a|b) of two series, such as h₊ and h×, each divided by unit², since a strain's square may be too small for a double. */
export interface InnerProducts {
  readonly aa: number;
  readonly bb: number;
  readonly ab: number;
  readonly unit: number;
}

/** The inner products under each weighting, of two series whose first samples are at the same time. */
export function innerProducts(a: Float64Array, b: Float64Array, weightings: readonly Weighting[]): InnerProducts[] {
  const nonZero = [a, b].map(withoutOuterZeros).filter(({ samples }) => samples.length > 0);
  const start = Math.min(...nonZero.map((side) => side.start));
  const end = Math.max(0, ...nonZero.map((side) => side.start + side.samples.length));
  const [first, second] = [a.subarray(start, end), b.subarray(start, end)];
  return withFineEnoughBins(first, second, weightings, ({ units, powers, overlap }, size, { rate, lowestPsd }) => {
    const unit = Math.max(...units) || 1;
    const [scaleA, scaleB] = [units[0] / unit, units[1] / unit];
    const factor = 4 / (rate * size * lowestPsd);
    return {
      aa: factor * scaleA * scaleA * Math.max(0, powers[0]),
      bb: factor * scaleB * scaleB * Math.max(0, powers[1]),
      ab: factor * scaleA * scaleB * overlap,
      unit,
    };
  });
}

/**
 * The match of two series under each weighting, as the `height` of a peak: a(t) is most like b(t − lag) with its phase
 * advanced by `phase`.
 */
export function bestOverlaps(a: Float64Array, b: Float64Array, weightings: readonly BinRule[]): Peak[] {
  const [first, second] = [withoutOuterZeros(a), withoutOuterZeros(b)];
  return withFineEnoughBins(first.samples, second.samples, weightings, (products, size, weighting) => {
    const { powers, units } = products;
    // Where the other series is not silent, its round-off leaves a trace of power in one of zeros.
    const silent = powers.findIndex((power, side) => units[side] === 0 || !(power > ROUND_OFF_POWER));
    if (silent >= 0) {
      const message = "This waveform has no power in the band, so it has no match. Widen the band or the window.";
      throw new InputError("no_signal", "ab"[silent], message);
    }
    const { height, lag, phase } = products.peak();
    // Once b is moved by the lag, no two samples are further apart than this.
    const span = Math.max(first.samples.length - lag, second.samples.length + lag);
    if (size < weighting.sizeFor(1, span)) return undefined;
    return {
      // Only round-off can take the quotient past 1.
      height: Math.min(1, height / Math.sqrt(powers[0] * powers[1])),
      lag: lag + first.start - second.start,
      phase,
    };
  });
}
