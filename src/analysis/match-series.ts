// The two series that a match compares. Two waveforms are compared as continuous signals, so their sample rate does
// not matter. A waveform that is compared with a user's samples is sampled as those are.
import { within } from "../common/input-error.js";
import type { Warning } from "../common/warning.js";
import type { Noise } from "../noise/curve.js";
import type { Sampling } from "../numerics/sampling.js";
import { joinSegments, lengthFrom, type Segment } from "../waveform/fourier/segments.js";
import type { Signal } from "../waveform/signal.js";
import { trainWarnings } from "../waveform/train.js";
import { sampleSignal } from "../waveform/waveform.js";
import { aliasWarnings, analysisWarnings, partialWarnings, sampleWarnings } from "../waveform/window-warnings.js";
import { boundedWindow, closeWindow, sampledWindow, type OpenWaveform, type Window } from "../waveform/window.js";
import {
  edgeWarnings,
  faintWarnings,
  heardEdges,
  mayBeHeard,
  stepsOf,
  tooLongWarning,
  type SizedEdge,
} from "./edge-warnings.js";
import { innerProducts } from "./inner-product.js";
import { Weighting } from "./weighting.js";
import { bandSampler, bandToSample, plainSampler, windowSignal, type WindowedSignal } from "./windowed-signal.js";

interface OwnSide extends Sampling {
  readonly samples: Float64Array;
}

interface WaveformSide {
  /** The path of its waveform in the request. */
  readonly field: string;
  readonly open: OpenWaveform;
  readonly polarization: "plus" | "cross";
  readonly signal: Signal;
  /** Undefined for the whole signal. */
  readonly window?: Window;
  readonly rate: number;
}

export type Side = OwnSide | WaveformSide;

export interface Series extends OwnSide {
  readonly edges: SizedEdge[];
  readonly warnings: Warning[];
}

export interface SeriesPair {
  readonly series: Series[];
  readonly noise: Noise;
  readonly weighting: Weighting;
}

export const isWaveform = (side: Side): side is WaveformSide => "signal" in side;

/** √(h|h) of a series, or 0 if its edges are too low for that to be worth a transform. */
function snrBesideEdges({ samples, edges }: Series, weighting: Weighting): number {
  if (!mayBeHeard(edges, samples)) return 0;
  const [{ aa, unit }] = innerProducts(samples, samples, [weighting]);
  return unit * Math.sqrt(aa);
}

/** What is to be said of one series. `remedy` is the advice for an edge that is heard. */
export function seriesWarnings(series: Series, { noise, weighting }: SeriesPair, remedy: string): Warning[] {
  const { samples, edges, warnings } = series;
  const snr = snrBesideEdges(series, weighting);
  if (!(snr > 0)) return warnings;
  return [...warnings, ...edgeWarnings(edges, noise, snr, remedy), ...faintWarnings([samples], weighting, snr)];
}

function seriesOf({ signal, window, polarization }: WaveformSide, { parts }: WindowedSignal, segment: Segment): Series {
  const edges = parts.flatMap((part) => part.edges.map((edge) => ({ ...edge, height: edge[polarization] })));
  return { ...segment, samples: segment[polarization], edges, warnings: analysisWarnings(signal, window) };
}

/** Two waveforms, sampled as finely as the band needs; undefined if either would take more than `limit` samples. */
export function continuousPair(sides: WaveformSide[], noise: Noise, limit: number): SeriesPair | undefined {
  const signals = sides.map(({ signal, window }) => windowSignal(signal, window, noise.band.f_low));
  const band = bandToSample(signals, noise.band);
  const silence = { epoch: 0, rate: band.rate, plus: new Float64Array(1), cross: new Float64Array(1) };
  const series: Series[] = [];
  for (const [index, side] of sides.entries()) {
    const segments = within(side.field, () => bandSampler(signals[index], band, limit)?.());
    if (!segments) return undefined;
    if (segments.length === 0) segments.push(silence);
    if (lengthFrom(segments[0], segments[segments.length - 1]) > limit) return undefined;
    series.push(seriesOf(side, signals[index], joinSegments(segments)));
  }
  return { series, noise, weighting: new Weighting(noise.curve, band, band.rate) };
}

/** Plain samples of the side's window, with tails in place of the steps at its edges. */
function seriesWithTails(side: WaveformSide, rate: number, { band }: Noise, limit: number): Series {
  const windowed = windowSignal(side.signal, boundedWindow(side.signal, side.window), band.f_low);
  const [segment] = within(side.field, () => plainSampler(windowed, rate, limit)());
  return seriesOf(side, windowed, segment);
}

/** The waveform's samples as /v1/waveforms gives them. */
function waveformSamples({ open, signal, window, polarization }: WaveformSide, limit: number): Omit<Series, "edges"> {
  const sampled = sampledWindow(closeWindow(open, signal, limit));
  const both = sampleSignal(signal, sampled);
  const warnings = [
    ...trainWarnings(signal, sampled),
    ...sampleWarnings(signal, sampled, [both.plus, both.cross]),
    ...(window ? partialWarnings(signal, window) : []),
  ];
  return { ...sampled, samples: both[polarization], warnings };
}

/** Plain samples at `rate`: where one side is a user's own, or where two waveforms are too long for anything finer. */
export function sampledPair(sides: Side[], rate: number, noise: Noise, limit: number): SeriesPair {
  const weighting = new Weighting(noise.curve, noise.band, rate);
  if (sides.every(isWaveform)) {
    const series = sides.map((side) => seriesWithTails(side, rate, noise, limit));
    for (const { warnings } of series) warnings.push(tooLongWarning(rate));
    return { series, noise, weighting };
  }
  const given = sides.map((side) => {
    const one = isWaveform(side) ? within(side.field, () => waveformSamples(side, limit)) : { ...side, warnings: [] };
    return { ...one, edges: stepsOf(one.samples, { epoch: one.epoch, rate }, noise.band.f_low) };
  });
  function hasStep(series: Series): boolean {
    const snr = snrBesideEdges(series, weighting);
    return snr > 0 && heardEdges(series.edges, noise, snr).length > 0;
  }
  // A user's samples with a step may be this very waveform's, which should match. Otherwise its step is only in the way.
  const series = sides.map((side, index) => {
    if (!isWaveform(side) || !hasStep(given[index]) || hasStep(given[1 - index])) return given[index];
    const smooth = seriesWithTails(side, rate, noise, limit);
    smooth.warnings.push(...aliasWarnings(side.signal, boundedWindow(side.signal, side.window), rate));
    return smooth;
  });
  return { series, noise, weighting };
}
