import { InputError } from "../common/input-error.js";
import { correlationPeak, type Peak } from "../numerics/correlation-peak.js";
import { crossSpectrum, dot, largest } from "../numerics/cross-spectrum.js";
import { powerOfTwoFrom } from "../numerics/fft.js";
import { inversePsd, type Band, type NoiseCurve } from "../noise/curve.js";

/** Even a few samples get bins that resolve the noise curve and the band's edges. */
const MIN_TRANSFORM = 1024;
/** Less than this share of a series' power, −200 dB, is the round-off of the transform. */
const SILENCE = 1e-20;
const LONGEST_KEPT_WEIGHTS = 2 ** 18;

/** The weights of the inner product 4 Re ∫ ã conj(b̃)/S df on one band, at one sample rate. */
export class Weighting {
  private readonly bySize = new Map<number, Float64Array>();

  constructor(
    private readonly curve: NoiseCurve,
    private readonly band: Band,
    private readonly rate: number,
  ) {}

  /** For the bins below Nyquist of a transform of `size`, scaled so that the largest is 1. */
  at(size: number): Float64Array {
    let weights = this.bySize.get(size);
    if (weights === undefined) {
      weights = inversePsd(this.curve, this.band, this.rate / size, size / 2);
      const unit = largest(weights) || 1;
      for (let k = 0; k < weights.length; k++) weights[k] /= unit;
      if (size <= LONGEST_KEPT_WEIGHTS) this.bySize.set(size, weights);
    }
    return weights;
  }
}

/**
 * The match of two series under each weighting, as the `height` of a peak: a(t) is most like b(t − lag) with its phase
 * advanced by `phase`. The two are transformed once for all weightings.
 */
export function matches(a: Float64Array, b: Float64Array, weightings: readonly Weighting[]): Peak[] {
  const size = powerOfTwoFrom(Math.max(MIN_TRANSFORM, 2 * a.length, 2 * b.length));
  const spectrum = crossSpectrum(a, b, size, [largest(a) || 1, largest(b) || 1]);
  return weightings.map((weighting) => {
    const weights = weighting.at(size);
    const powers = [dot(spectrum.powerA, weights), dot(spectrum.powerB, weights)];
    const silent = powers.findIndex((power) => !(power > SILENCE));
    if (silent >= 0) {
      const message = "This waveform has no power in the band, so it has no match. Widen the band or the window.";
      throw new InputError("no_signal", "ab"[silent], message);
    }
    const { height, lag, phase } = correlationPeak(spectrum, weights);
    // Only round-off can take the quotient past 1.
    return { height: Math.min(1, height / Math.sqrt(powers[0] * powers[1])), lag, phase };
  });
}
