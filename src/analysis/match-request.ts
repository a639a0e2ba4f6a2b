// From a request to a match. Two waveforms are compared as continuous signals, so their sample rate does not matter.
// A waveform that is compared with a user's samples is sampled as those are.
import type { Warning } from "../common/warning.js";
import type { Match, MatchRequest, MatchSide } from "../../openapi/schemas/matches.js";
import { incompatibleOptions, InputError, within } from "../common/input-error.js";
import type { Limits } from "../common/limits.js";
import type { Evolution, Source } from "../models/model.js";
import { commonBand, wantedBand, type Band, type Noise, type NoiseCurve } from "../noise/curve.js";
import type { Run } from "../waveform/fourier/runs.js";
import { areAllZero, whySilent } from "../waveform/sample-warnings.js";
import { modeFrequencies, resolveSource } from "../waveform/source.js";
import { evolve } from "../waveform/train.js";
import { sampleWaveform } from "../waveform/waveform.js";
import { closeWindow, resolveWaveform, type OpenWaveform } from "../waveform/window.js";
import { endOf, excerptOf, joinRuns, plainSamples, planBand, sampleBand, tooLongWarning } from "./band-samples.js";
import { cutOf, cutWarnings, partialWarnings, withinDefaultWindow, type Cut } from "./cut.js";
import { edgeWarnings, faintWarnings, mayBeHeard, stepsOf, WIDER_CUT, type SizedEdge } from "./edge-warnings.js";
import type { Edge } from "./edges.js";
import { innerProducts, matches, Weighting } from "./match.js";

const NAMES = ["a", "b"] as const;
/** Forgives a step that was printed with five digits. The waveform's own rate is then the one that counts. */
const STEP_TOLERANCE = 5e-5;
const TAPER_IT = "Taper the samples there, or give a longer series.";

interface OwnSide {
  readonly samples: Float64Array;
  readonly epoch: number;
  readonly rate: number;
}

interface WaveformSide {
  /** The path of its waveform in the request. */
  readonly field: string;
  readonly open: OpenWaveform;
  readonly polarization: "plus" | "cross";
  readonly evolution: Evolution;
  readonly cut: Cut;
  readonly rate: number;
}

type Side = OwnSide | WaveformSide;

/** What is matched. */
interface Series {
  readonly samples: Float64Array;
  readonly epoch: number;
  readonly edges: SizedEdge[];
  readonly warnings: Warning[];
}

interface Pair {
  readonly series: Series[];
  readonly noise: Noise;
  readonly weighting: Weighting;
}

const isWaveform = (side: Side): side is WaveformSide => "evolution" in side;
const sampleLimit = (limits: Limits): number => Math.min(limits.MAX_CELL_SAMPLES, limits.MAX_SAMPLES);

/** Evolves each source once, though both sides may have it. */
function evolver(limits: Limits): (source: Source) => Evolution {
  const evolved = new Map<string, Evolution>();
  return (source) => {
    const key = JSON.stringify(source);
    const evolution = evolved.get(key) ?? evolve(source, limits);
    evolved.set(key, evolution);
    return evolution;
  };
}

function resolveSide(given: MatchSide, name: string, limits: Limits, evolveOnce: ReturnType<typeof evolver>): Side {
  const { waveform, polarization, samples, delta_t, epoch } = given;
  if (waveform && [samples, delta_t, epoch].every((part) => part === undefined)) {
    const field = `${name}.waveform`;
    return within(field, () => {
      const open = resolveWaveform(waveform, limits);
      const evolution = evolveOnce(resolveSource(waveform, limits));
      const cut = cutOf(open, evolution);
      return { field, open, polarization: polarization ?? "plus", evolution, cut, rate: open.sample_rate };
    });
  }
  if (waveform || polarization || samples === undefined || delta_t === undefined) {
    throw incompatibleOptions(
      name,
      "Give {waveform} with an optional polarization, or {samples, delta_t} with an optional epoch.",
    );
  }
  if (samples.length > limits.MAX_CELL_SAMPLES) {
    throw new InputError("too_many_samples", `${name}.samples`, `Give at most ${limits.MAX_CELL_SAMPLES} samples.`);
  }
  return { samples: Float64Array.from(samples), epoch: epoch ?? 0, rate: 1 / delta_t };
}

function commonRate([a, b]: Side[]): number {
  if (Math.abs(a.rate / b.rate - 1) <= STEP_TOLERANCE) return isWaveform(b) ? b.rate : a.rate;
  const message = `a is sampled at ${a.rate} Hz and b at ${b.rate} Hz. Nothing is resampled: give both one rate.`;
  throw incompatibleOptions(isWaveform(b) ? "b.waveform.sample_rate" : "b.delta_t", message);
}

function seriesOf(
  { open, evolution, cut, polarization }: WaveformSide,
  run: Run | undefined,
  edges: readonly Edge[],
): Series {
  return {
    samples: run?.[polarization] ?? new Float64Array(1),
    epoch: run ? run.first / run.rate : 0,
    edges: edges.map((edge) => ({ ...edge, height: edge[polarization] })),
    warnings: cutWarnings(open, evolution, cut),
  };
}

/** Undefined if a signal is too long. */
function continuousPair(sides: WaveformSide[], noise: Noise, limits: Limits): Pair | undefined {
  const excerpts = sides.map(({ open, evolution, cut }) => excerptOf(open, evolution, cut, noise.band.f_low));
  const plan = planBand(excerpts, noise.band);
  const series: Series[] = [];
  for (const [index, side] of sides.entries()) {
    const runs = within(side.field, () => sampleBand(excerpts[index], plan, sampleLimit(limits)));
    if (!runs || (runs.length > 0 && endOf(runs[runs.length - 1]) - runs[0].first > sampleLimit(limits)))
      return undefined;
    series.push(seriesOf(side, runs.length > 0 ? joinRuns(runs) : undefined, excerpts[index].signal.edges));
  }
  return { series, noise, weighting: new Weighting(noise.curve, plan, plan.rate) };
}

/** Plain samples of the side's window, with its slow edges faded out. */
function fadedSeries(side: WaveformSide, rate: number, { f_low }: Band, limits: Limits): Series {
  const { field, open, evolution, cut } = side;
  const excerpt = excerptOf(open, evolution, withinDefaultWindow(cut, evolution), f_low);
  const run = within(field, () => plainSamples(excerpt, rate, sampleLimit(limits)));
  return seriesOf(side, run, excerpt.signal.edges);
}

/** The samples as they were sent, or as /v1/waveforms gives them. */
function givenSeries(side: Side, rate: number, { f_low }: Band, limits: Limits): Series {
  if (!isWaveform(side)) return { ...side, edges: stepsOf(side.samples, side.epoch, rate, f_low), warnings: [] };
  const { field, open, evolution, cut, polarization } = side;
  const waveform = within(field, () => sampleWaveform(closeWindow(open, evolution, sampleLimit(limits)), evolution));
  const { epoch, warnings, [polarization]: samples } = waveform;
  if (cut.isWindow) warnings.push(...partialWarnings(open, evolution, cut));
  return { samples, epoch, edges: stepsOf(samples, epoch, rate, f_low), warnings };
}

function sampleWarningsOf(
  { samples, edges }: Series,
  { noise, weighting }: Omit<Pair, "series">,
  remedy: string,
): Warning[] {
  if (!mayBeHeard(edges, samples)) return [];
  const [{ aa, unit }] = innerProducts(samples, samples, [weighting]);
  const snr = unit * Math.sqrt(aa);
  return snr > 0 ? [...edgeWarnings(edges, noise, snr, remedy), ...faintWarnings([samples], weighting, snr)] : [];
}

function sampledPair(sides: Side[], rate: number, noise: Noise, limits: Limits): Pair {
  const weighting = new Weighting(noise.curve, noise.band, rate);
  if (sides.every(isWaveform)) {
    const series = sides.map((side) => fadedSeries(side, rate, noise.band, limits));
    for (const { warnings } of series) warnings.push(tooLongWarning(rate));
    return { series, noise, weighting };
  }
  const given = sides.map((side) => givenSeries(side, rate, noise.band, limits));
  const hasStep = (series: Series): boolean =>
    sampleWarningsOf(series, { noise, weighting }, "").some(({ code }) => code === "abrupt_edge");
  // A user's samples with a step may be this very waveform's, which should match. Otherwise its step is only in the way.
  const series = sides.map((side, index) => {
    if (!isWaveform(side) || !hasStep(given[index]) || hasStep(given[1 - index])) return given[index];
    const aliased = given[index].warnings.filter(({ code }) => code === "aliased");
    const faded = fadedSeries(side, rate, noise.band, limits);
    return { ...faded, warnings: [...faded.warnings, ...aliased] };
  });
  return { series, noise, weighting };
}

function checkNotSilent(side: Side, { samples }: Series, name: string): void {
  if (!isWaveform(side) || side.open.components.includes("orbit") || !areAllZero([samples])) return;
  const why = whySilent(side.open, side.evolution, side.cut);
  throw new InputError("no_signal", name, `This waveform has no power in the band, so it has no match. ${why}`);
}

export function computeMatch(request: Omit<MatchRequest, "noise_curve">, curve: NoiseCurve, limits: Limits): Match {
  const evolveOnce = evolver(limits);
  const sides = NAMES.map((name) => resolveSide(request[name], name, limits, evolveOnce));
  const rate = commonRate(sides);
  const modes = sides.filter(isWaveform).flatMap(({ open }) => modeFrequencies(open));
  const noiseBelow = (top: number): Noise => ({
    curve,
    band: commonBand(curve, wantedBand(request, top), modes, "noise_curve"),
  });
  const pair =
    (sides.every(isWaveform) && continuousPair(sides, noiseBelow(Infinity), limits)) ||
    sampledPair(sides, rate, noiseBelow(rate / 2), limits);
  const { series, weighting, noise } = pair;
  for (const [index, name] of NAMES.entries()) checkNotSilent(sides[index], series[index], name);
  const [a, b] = series;
  const [{ height, lag, phase }] = matches(a.samples, b.samples, [weighting]);
  return {
    match: height,
    mismatch: 1 - height,
    time_shift: a.epoch - b.epoch + lag / weighting.rate,
    phase_shift: phase,
    ...noise.band,
    warnings: series.flatMap((one, index) =>
      [...one.warnings, ...sampleWarningsOf(one, pair, isWaveform(sides[index]) ? WIDER_CUT : TAPER_IT)].map(
        ({ code, message }) => ({ code, message: `${NAMES[index]}: ${message}` }),
      ),
    ),
  };
}
