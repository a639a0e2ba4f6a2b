// The weight 1/S(f) of the inner product (a|b) = 4 Re ∫ ã conj(b̃)/S df, as weights on the bins of a transform.
import { createHash } from "node:crypto";
import { LRUCache } from "lru-cache";
import { inversePsd, psdAt, type Band, type NoiseCurve } from "../noise/curve.js";
import { binWeights, EXACT_SPAN, type BinWeights } from "../numerics/bin-weights.js";
import { powerOfTwoFrom } from "../numerics/fft.js";
import { fitCubics, type Cubic } from "../numerics/piecewise-cubic.js";
import { largestMagnitude } from "../numerics/vectors.js";

/** One curve on one band, at one sample rate. */
export interface BinRule {
  /** The size of transform that it needs for series of `length`, whose samples are compared up to `span` apart. */
  sizeFor(length: number, span: number): number;
  /** The weights for a transform of this size. They are proportional to 1/S, and at most about 1. */
  binWeights(size: number): BinWeights;
}

const SHORTEST_TRANSFORM = 1024;
/** Past this length, a transform is only twice as long as its series. A bin is then under a millionth of the sample rate. */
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

/** Weights cost more to build than to use, so each thread keeps this many bytes of those that it used last. */
export const KEPT_WEIGHT_BYTES = 64 * 2 ** 20;
/** About what one cubic takes in memory. */
const CUBIC_BYTES = 160;

/** 1/S over its largest value, as cubics, and the PSD at which that is 1. */
interface InverseFit {
  readonly pieces: Cubic[];
  readonly lowestPsd: number;
}

const kept = new LRUCache<string, InverseFit | BinWeights>({
  maxSize: KEPT_WEIGHT_BYTES,
  sizeCalculation: (value) => 1024 + ("values" in value ? value.values.byteLength : CUBIC_BYTES * value.pieces.length),
});
const digests = new WeakMap<NoiseCurve, string>();

/** What `build` gives for this curve and these numbers. A curve is known by its content, wherever it came from. */
function cached<T extends InverseFit | BinWeights>(curve: NoiseCurve, key: (string | number)[], build: () => T): T {
  if (!digests.has(curve)) digests.set(curve, createHash("sha256").update(JSON.stringify(curve)).digest("base64"));
  const name = `${digests.get(curve)} ${key.join(" ")}`;
  const value = (kept.get(name) as T | undefined) ?? build();
  kept.set(name, value);
  return value;
}

function fitInverse(curve: NoiseCurve, band: Band): InverseFit {
  const intervals = smoothIntervals(curve, band);
  const withoutGaps = { ...curve, gaps: undefined };
  const cubics = fitCubics((f) => 1 / psdAt(withoutGaps, f), intervals, toleranceFor(intervals.length));
  const psd = 1 / (cubics.reduce((top, { c0 }) => Math.max(top, c0), 0) || 1);
  const pieces = cubics.map(({ from, to, c0, c1, c2, c3 }) => {
    return { from, to, c0: c0 * psd, c1: c1 * psd, c2: c2 * psd, c3: c3 * psd };
  });
  return { pieces, lowestPsd: psd };
}

/** Weights that integrate across the band's edges, the curve's gaps and lines that fall between bins. */
export class Weighting implements BinRule {
  /** The lowest PSD in the band, roughly. The weights are this over S, so the largest is about 1. */
  readonly lowestPsd: number;
  readonly binWeights: BinRule["binWeights"];

  constructor(
    curve: NoiseCurve,
    band: Band,
    readonly rate: number,
  ) {
    const [f_low, f_high] = [band.f_low, Math.min(band.f_high, rate / 2)];
    const { pieces, lowestPsd } = cached(curve, ["fit", f_low, f_high], () => fitInverse(curve, { f_low, f_high }));
    this.lowestPsd = lowestPsd;
    this.binWeights = (size) =>
      cached(curve, ["integral", f_low, f_high, rate / size], () => binWeights(pieces, rate / size));
  }

  sizeFor(length: number, span: number): number {
    return Math.max(twiceAsLong(length), powerOfTwoFrom(Math.min(LONGEST_PADDED_TRANSFORM, span / EXACT_SPAN)));
  }
}

/**
 * 1/S at the bins of a transform twice as long as the series, which is how a grid cell is defined. Where a band's edge
 * falls between those bins, a mismatch can differ from the integral's by 2% of itself.
 */
export class BinnedWeighting implements BinRule {
  constructor(
    private readonly curve: NoiseCurve,
    private readonly band: Band,
    private readonly rate: number,
  ) {}

  sizeFor(length: number): number {
    return twiceAsLong(length);
  }

  binWeights(size: number): BinWeights {
    const { curve, band, rate } = this;
    return cached(curve, ["bins", band.f_low, band.f_high, rate, size], () => {
      const pairsInBand = Math.floor((band.f_high * size) / rate / 2) + 1;
      const values = inversePsd(curve, band, rate / size, Math.min(size / 2, 2 * pairsInBand));
      const unit = largestMagnitude(values) || 1;
      return { first: 0, values: values.map((value) => value / unit) };
    });
  }
}
