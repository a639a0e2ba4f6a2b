// The weight 1/S(f) of the inner product (a|b) = 4 Re ∫ ã conj(b̃)/S df, as weights on the bins of a transform.
import { inversePsd, psdAt, type Band, type NoiseCurve } from "../noise/curve.js";
import { binWeights, EXACT_SPAN, type BinWeights } from "../numerics/bin-weights.js";
import { powerOfTwoFrom } from "../numerics/fft.js";
import { fitCubics, type Cubic } from "../numerics/piecewise-cubic.js";
import { largest } from "../numerics/vectors.js";

/** One curve on one band, at one sample rate. It keeps its weights, so use it again for the next pair of series. */
export interface BinRule {
  /** The size of transform that it needs for series of `length`, whose samples are compared up to `span` apart. */
  sizeFor(length: number, span: number): number;
  /** Proportional to 1/S, and at most about 1. */
  binWeights(size: number): BinWeights;
}

const SHORTEST_TRANSFORM = 1024;
const LONGEST_KEPT_TRANSFORM = 2 ** 18;
/** Past this, a transform is only twice as long as its series. A bin is then under a millionth of the sample rate. */
const LONGEST_PADDED_TRANSFORM = 2 ** 22;
/** Fractions of a fitted line's frequency, from its centre to its wings. Cuts there keep it from being overlooked. */
const LINE_CUTS = [-0.1, -0.01, -0.001, 0, 0.001, 0.01, 0.1];

/** The relative error allowed in 1/S. It is looser between the many rows of a measured curve, which scatter far more. */
const toleranceFor = (intervals: number): number => 1e-7 * Math.min(1e4, Math.max(1, (intervals / 1000) ** 2));

/** The stretches of the band on which the curve has data and is smooth, in order. */
function smoothIntervals(curve: NoiseCurve, { f_low, f_high }: Band): [number, number][] {
  const gaps = "asd" in curve ? (curve.gaps ?? []).toSorted((a, b) => a.f_low - b.f_low) : [];
  const bends = "asd" in curve ? curve.frequency : curve.lines.flatMap(([f]) => LINE_CUTS.map((cut) => f * (1 + cut)));
  const inner = bends.concat(gaps.flatMap((gap) => [gap.f_low, gap.f_high])).filter((f) => f > f_low && f < f_high);
  const cuts = new Float64Array([f_low, f_high].concat(inner)).sort();
  const intervals: [number, number][] = [];
  for (let j = 1, next = 0; j < cuts.length; j++) {
    const [from, to] = [cuts[j - 1], cuts[j]];
    while (next < gaps.length && gaps[next].f_high <= from) next++;
    const isInGap = next < gaps.length && gaps[next].f_low < to;
    if (from < to && f_low < f_high && !isInGap) intervals.push([from, to]);
  }
  return intervals;
}

const twiceAsLong = (length: number): number => powerOfTwoFrom(Math.max(SHORTEST_TRANSFORM, 2 * length));

/** Weights that integrate across the band's edges, the curve's gaps and lines that fall between bins. */
export class Weighting implements BinRule {
  /** The lowest PSD in the band, roughly. The weights are this over S, so the largest is about 1. */
  readonly lowestPsd: number;
  private readonly pieces: Cubic[];
  private readonly bySize = new Map<number, BinWeights>();

  constructor(
    curve: NoiseCurve,
    band: Band,
    readonly rate: number,
  ) {
    const intervals = smoothIntervals(curve, { f_low: band.f_low, f_high: Math.min(band.f_high, rate / 2) });
    const withoutGaps = { ...curve, gaps: undefined };
    const pieces = fitCubics((f) => 1 / psdAt(withoutGaps, f), intervals, toleranceFor(intervals.length));
    const psd = 1 / (pieces.reduce((top, { c0 }) => Math.max(top, c0), 0) || 1);
    this.lowestPsd = psd;
    this.pieces = pieces.map(({ from, to, c0, c1, c2, c3 }) => {
      return { from, to, c0: c0 * psd, c1: c1 * psd, c2: c2 * psd, c3: c3 * psd };
    });
  }

  sizeFor(length: number, span: number): number {
    return Math.max(twiceAsLong(length), powerOfTwoFrom(Math.min(LONGEST_PADDED_TRANSFORM, span / EXACT_SPAN)));
  }

  binWeights(size: number): BinWeights {
    const weights = this.bySize.get(size) ?? binWeights(this.pieces, this.rate / size);
    if (size <= LONGEST_KEPT_TRANSFORM) this.bySize.set(size, weights);
    return weights;
  }
}

/**
 * 1/S at the bins of a transform twice as long as the series, which is how a grid cell is defined. Where a band's edge
 * falls between those bins, a mismatch can differ from the integral's by 2% of itself.
 */
export class BinnedWeighting implements BinRule {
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
      if (size <= LONGEST_KEPT_TRANSFORM) this.bySize.set(size, weights);
    }
    return weights;
  }

  sizeFor(length: number): number {
    return twiceAsLong(length);
  }

  binWeights(size: number): BinWeights {
    const pairsInBand = Math.floor((this.band.f_high * size) / this.rate / 2) + 1;
    return { first: 0, values: this.at(size).subarray(0, 2 * pairsInBand) };
  }
}
