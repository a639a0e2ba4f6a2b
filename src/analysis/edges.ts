// The strain of an orbit is far from zero where a window or a model stops, though it changes too slowly there to be
// heard. To set it to zero would make a step, whose spectrum h/2πf can outweigh the burst. So beyond each edge a slow
// strain dies away as
//
//   c(x) = (a₀ + a₁x + a₂x²) exp(−x),   x = rate × (time past the edge),
//
// with its value, slope and curvature continuous, and at the rate at which it was changing. Under a taper W the signal
// is W h + (1 − W) c. A ringing or a plunge is in the band, so it is simply cut.
import type { Evolution, Polarizations, Source } from "../models/model.js";
import type { Sampling } from "../numerics/ringdown.js";
import { ramp, RAMP_CYCLES } from "../waveform/fourier/kaiser.js";
import {
  followsPlunge,
  highestRinging,
  samplesIn,
  signalOf,
  turningRate,
  writeInSpan,
  type Signal,
} from "../waveform/signal.js";
import { emptyPolarizations } from "../waveform/waveform.js";
import type { Cut } from "./cut.js";

/** The strain where a signal stops, and the rate at which it then dies away: Infinity for a step. */
export interface Edge extends Polarizations<number> {
  readonly time: number;
  readonly rate: number;
}

export interface SmoothSignal extends Signal {
  readonly edges: readonly Edge[];
}

/** −1 at the start of a signal, and 1 at its end. */
type Outward = -1 | 1;

interface Tail extends Polarizations<number[]> {
  /** The time at which x = 0. */
  readonly origin: number;
  readonly rate: number;
  readonly outward: Outward;
}

/** After this many damping times a ringing has 1e-8 of its energy. */
const DAMPING_TIMES = 9;
/** At this x a tail has fallen to 1e-8. */
const TAIL_LENGTH = 25;
/** In x: the spacing of the samples that give the derivatives, and how far inside the edge the first lies. */
const STENCIL = { step: 1 / 16, inset: 1e-3 };
/** One-sided differences of five samples, for the value, the slope and half the curvature. */
const DIFFERENCES = [
  [1, 0, 0, 0, 0],
  [25, -48, 36, -16, 3].map((weight) => weight / (12 * STENCIL.step)),
  [35, -104, 114, -56, 11].map((weight) => weight / (24 * STENCIL.step ** 2)),
];
/** A tail with larger coefficients than this, in units of the strain, would be louder than the signal that it ends. */
const LARGEST_COEFFICIENT = 20;
/** The tide's strain falls as t⁻⁴, and so changes this many times faster than the orbit's. */
const TIDE_SPEED = 3;
/** A mode's strain counts as slow while its ringing is less than about this share of it. */
const SLOW_RINGING = 1e-3;

const largest = ({ plus, cross }: Polarizations<ArrayLike<number>>): number =>
  Math.max(...Array.from(plus, Math.abs), ...Array.from(cross, Math.abs));

/** How fast the orbit's strain changes, per second: 2Ω at a pericenter, then 1/t, and twice the turning at apocenter. */
function orbitRate({ passages, binary, period }: Evolution, time: number): number {
  return passages.reduce((most, passage) => {
    const fastest = 2 * turningRate(passage, binary.secondsPerMass);
    const slowest = fastest * (Math.max(0, 1 - passage.eccentricity) / (1 + passage.eccentricity)) ** 2;
    const since = period === undefined ? time - passage.time : time - period * Math.round(time / period);
    return Math.max(most, Math.min(fastest, slowest + 1 / Math.abs(since)));
  }, 0);
}

/** Five samples that lead inwards from `time`. */
function samplesInside(signal: Signal, time: number, step: number, outward: Outward): Polarizations<Float64Array> {
  const { plus, cross } = emptyPolarizations(5);
  signal.write({ epoch: outward > 0 ? time - 4 * step : time, rate: 1 / step }, { plus, cross });
  return outward > 0 ? { plus: plus.reverse(), cross: cross.reverse() } : { plus, cross };
}

/** For samples a quarter of the mode's period apart. */
function isRinging(samples: Polarizations<Float64Array>): boolean {
  const bends = (h: Float64Array): Float64Array => h.subarray(2).map((value, j) => value - 2 * h[j + 1] + h[j]);
  return largest({ plus: bends(samples.plus), cross: bends(samples.cross) }) > SLOW_RINGING * largest(samples);
}

/** The same samples' mean over a period, which is the tide without the ringing. */
const tideOf = (h: Float64Array): number => (h[0] + 2 * h[2] + h[4]) / 4;

/** How one component goes on from `time`, or the edge alone if it must be cut there. */
function endAt(part: Source, evolution: Evolution, signal: Signal, time: number, outward: Outward): [Edge?, Tail?] {
  if (!Number.isFinite(time)) return [];
  const ringing = highestRinging(part, evolution);
  // The re-summed mode is nothing but ringing.
  if (ringing > 0 && evolution.ringdowns) return [];
  const isPlunge = followsPlunge(evolution) && time === evolution.extent(part).end;
  const rate = orbitRate(evolution, isPlunge ? evolution.passages[0].time : time) * (ringing > 0 ? TIDE_SPEED : 1);
  const origin = time - (outward * STENCIL.inset) / rate;
  if (ringing > 0) {
    const cycle = samplesInside(signal, origin, 1 / (4 * ringing), outward);
    if (isPlunge || isRinging(cycle))
      return [{ time, plus: tideOf(cycle.plus), cross: tideOf(cycle.cross), rate: Infinity }];
  }
  const samples = samplesInside(signal, origin, STENCIL.step / rate, outward);
  // The polynomial is the Taylor series of h exp(x).
  const [plus, cross] = [samples.plus, samples.cross].map((h) =>
    DIFFERENCES.map((weights) =>
      weights.reduce((sum, weight, j) => sum + weight * h[j] * Math.exp(-j * STENCIL.step), 0),
    ),
  );
  const edge = { time, plus: plus[0], cross: cross[0] };
  if (isPlunge || largest({ plus, cross }) > LARGEST_COEFFICIENT * largest(samples))
    return [{ ...edge, rate: Infinity }];
  return [
    { ...edge, rate },
    { origin, rate, outward, plus, cross },
  ];
}

/** Half a Hann window at each end of the cut. */
function taperAt(time: number, { start, end, taper }: Cut): number {
  const inside = Math.min(time - start, end - time);
  return inside >= taper ? 1 : Math.sin((Math.PI * Math.max(0, inside)) / (2 * taper)) ** 2;
}

/** One component. Its tails are faded out within `fade` seconds of its ends, too gently to be heard. */
function smoothPart(part: Source, evolution: Evolution, cut: Cut, fade: number): SmoothSignal | undefined {
  const signal = signalOf(part, evolution, cut, DAMPING_TIMES);
  const { span } = signal;
  if (!(span.start < span.end)) return undefined;
  const flat = cut.taper > 0 ? { start: cut.start + cut.taper, end: cut.end - cut.taper } : cut;
  const inSpan = (time: number): number => Math.max(span.start, Math.min(span.end, time));
  // A span that lies wholly under a taper keeps its own ends.
  const joins = inSpan(flat.start) < span.end && inSpan(flat.end) > span.start ? flat : span;
  const [[firstEdge, head], [lastEdge, tail]] = [
    endAt(part, evolution, signal, inSpan(joins.start), -1),
    endAt(part, evolution, signal, inSpan(joins.end), 1),
  ];
  const reach = (end?: Tail): number => (end ? Math.min(fade, TAIL_LENGTH / end.rate) : 0);
  const whole = { start: span.start - reach(head), end: span.end + reach(tail) };

  function write(sampling: Sampling, { plus, cross }: Polarizations<Float64Array>): void {
    writeInSpan(signal, sampling, { plus, cross });
    function each(start: number, end: number, visit: (j: number, time: number) => void): void {
      const [from, to] = samplesIn({ start, end }, sampling, plus.length);
      for (let j = from; j < to; j++) visit(j, sampling.epoch + j / sampling.rate);
    }
    function applyTaper(j: number, time: number): void {
      const weight = taperAt(time, cut);
      plus[j] *= weight;
      cross[j] *= weight;
    }
    /** Adds `share` of a tail. */
    function add(end: Tail, j: number, time: number, share: number): void {
      const x = end.rate * end.outward * (time - end.origin);
      const weight = share * Math.exp(-x);
      plus[j] += weight * (end.plus[0] + x * (end.plus[1] + x * end.plus[2]));
      cross[j] += weight * (end.cross[0] + x * (end.cross[1] + x * end.cross[2]));
    }
    if (cut.taper > 0) {
      each(cut.start, flat.start, applyTaper);
      each(flat.end, cut.end, applyTaper);
    }
    const tapered = cut.taper > 0 && joins === flat;
    const atEdge = (time: number): number => (cut.taper > 0 && !tapered ? taperAt(time, cut) : 1);
    if (head) {
      each(whole.start, span.start, (j, t) => add(head, j, t, atEdge(span.start) * ramp(1 - (span.start - t) / fade)));
      if (tapered) each(span.start, flat.start, (j, t) => add(head, j, t, 1 - taperAt(t, cut)));
    }
    if (tail) {
      each(span.end, whole.end, (j, t) => add(tail, j, t, atEdge(span.end) * ramp(1 - (t - span.end) / fade)));
      if (tapered) each(flat.end, span.end, (j, t) => add(tail, j, t, 1 - taperAt(t, cut)));
    }
  }

  const smooth = cut.taper > 0 ? [] : [head && span.start, tail && span.end];
  const taperEnds = cut.taper > 0 ? [flat.start, flat.end].filter((time) => time === inSpan(time)) : [];
  return {
    span: whole,
    jumps: signal.jumps.filter((time) => !smooth.includes(time)).concat(taperEnds),
    activities: signal.activities,
    edges: [firstEdge, lastEdge].filter((edge) => edge !== undefined),
    write,
  };
}

/** The strain on a cut, with no step at its edges that a band from `f_low` up could take for signal. */
export function smoothSignal(source: Source, evolution: Evolution, cut: Cut, f_low: number): SmoothSignal {
  const fade = (2 * RAMP_CYCLES) / f_low;
  const parts = source.components.flatMap(
    (component) => smoothPart({ ...source, components: [component] }, evolution, cut, fade) ?? [],
  );
  return {
    span: {
      start: Math.min(...parts.map(({ span }) => span.start)),
      end: Math.max(...parts.map(({ span }) => span.end)),
    },
    jumps: [...new Set(parts.flatMap(({ jumps }) => jumps))],
    activities: parts.flatMap(({ activities }) => activities),
    edges: parts.flatMap(({ edges }) => edges),
    write(sampling, out) {
      for (const [index, part] of parts.entries()) {
        const own = index === 0 ? out : emptyPolarizations(out.plus.length);
        part.write(sampling, own);
        for (let j = 0; own !== out && j < out.plus.length; j++) {
          out.plus[j] += own.plus[j];
          out.cross[j] += own.cross[j];
        }
      }
    },
  };
}
