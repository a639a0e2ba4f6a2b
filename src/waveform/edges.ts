// The strain of an orbit is far from zero where a window or a model stops, though it changes too slowly there to be
// heard. To set it to zero would make a step, whose spectrum h/2πf can outweigh the burst. So beyond each edge a slow
// strain dies away in a tail,
//
//   c(x) = (a₀ + a₁x + a₂x²) exp(−x),   x = rate × (time past the edge),
//
// with its value, slope and curvature continuous, and at the rate at which it was changing. Under a taper W the signal
// is W h + (1 − W) c. A ringing is in the band, so it is simply cut.
import { hull, type TimeSpan } from "../common/time-span.js";
import type { Part, Polarizations, Strain } from "../models/model.js";
import { timeOfSample, type Sampling } from "../numerics/sampling.js";
import { integrandOf, samplesIn, type Integrand } from "./fourier/integrand.js";
import { ramp, RAMP_CYCLES } from "./fourier/kaiser.js";
import { addPolarizations, emptyPolarizations, rings } from "./signal.js";
import { applyTaper, taperAt, type Window } from "./window.js";

/** The strain where a signal stops, and the rate at which it then dies away: Infinity for a step. */
export interface Edge extends Polarizations<number> {
  readonly time: number;
  readonly rate: number;
}

/** One part's strain within the analysis window, with its tails. */
export interface WindowedPart extends Integrand, Pick<Part, "highestRinging"> {
  readonly edges: readonly Edge[];
}

/** −1 at the start of a signal, and 1 at its end. */
type Outward = -1 | 1;

/** The coefficients a₀, a₁ and a₂ of each polarization. */
interface Tail extends Polarizations<number[]> {
  /** The time at which x = 0. */
  readonly origin: number;
  readonly rate: number;
  readonly outward: Outward;
}

/** At this x a tail has fallen to 1e-8. */
const TAIL_LENGTH = 25;
/** The spacing in x of the samples that give the derivatives, and how far inside the edge the first lies. */
const STENCIL = { step: 1 / 16, inset: 1e-3 };
/** One-sided differences of five samples, for the value, the slope and half the curvature. */
const DIFFERENCES = [
  [1, 0, 0, 0, 0],
  [25, -48, 36, -16, 3].map((weight) => weight / (12 * STENCIL.step)),
  [35, -104, 114, -56, 11].map((weight) => weight / (24 * STENCIL.step ** 2)),
];
/** A tail with larger coefficients than this, in units of the strain, would be louder than the signal that it ends. */
const LARGEST_COEFFICIENT = 20;
/** A mode's strain counts as slow while its ringing is less than about this share of it. */
const SLOW_RINGING = 1e-3;

const peakOf = ({ plus, cross }: Polarizations<ArrayLike<number>>): number =>
  Math.max(...Array.from(plus, Math.abs), ...Array.from(cross, Math.abs));

/** Five samples that lead inwards from `time`. */
function samplesInside(part: Part, time: number, step: number, outward: Outward): Strain {
  const { plus, cross } = emptyPolarizations(5);
  part.write({ epoch: outward > 0 ? time - 4 * step : time, rate: 1 / step }, { plus, cross });
  return outward > 0 ? { plus: plus.reverse(), cross: cross.reverse() } : { plus, cross };
}

/** Whether samples that are a quarter of the mode's period apart show a ringing. */
function isRinging(samples: Strain): boolean {
  const bends = (h: Float64Array): Float64Array => h.subarray(2).map((value, j) => value - 2 * h[j + 1] + h[j]);
  return peakOf({ plus: bends(samples.plus), cross: bends(samples.cross) }) > SLOW_RINGING * peakOf(samples);
}

/** The same samples' mean over a period, which is the tide without the ringing. */
const tideOf = (h: Float64Array): number => (h[0] + 2 * h[2] + h[4]) / 4;

/** The edge of a part's slow strain at `time`, if it has one there, and the tail that follows, unless it must be cut. */
function endAt(part: Part, time: number, outward: Outward): [Edge?, Tail?] {
  const [ownTime, ownEnd] = outward > 0 ? [part.span.end, part.ends[1]] : [part.span.start, part.ends[0]];
  if (!Number.isFinite(time) || (time === ownTime && ownEnd === "fades")) return [];
  const rate = part.slowRate(time);
  if (rate === 0) return [];
  const origin = time - (outward * STENCIL.inset) / rate;
  if (rings(part)) {
    const cycle = samplesInside(part, origin, 1 / (4 * part.highestRinging), outward);
    if (isRinging(cycle)) return [{ time, plus: tideOf(cycle.plus), cross: tideOf(cycle.cross), rate: Infinity }];
  }
  const samples = samplesInside(part, origin, STENCIL.step / rate, outward);
  // The polynomial is the Taylor series of h exp(x).
  const [plus, cross] = [samples.plus, samples.cross].map((h) =>
    DIFFERENCES.map((weights) =>
      weights.reduce((sum, weight, j) => sum + weight * h[j] * Math.exp(-j * STENCIL.step), 0),
    ),
  );
  const edge = { time, plus: plus[0], cross: cross[0], rate };
  const isTooLoud = peakOf({ plus, cross }) > LARGEST_COEFFICIENT * peakOf(samples);
  return isTooLoud ? [{ ...edge, rate: Infinity }] : [edge, { origin, rate, outward, plus, cross }];
}

/** Adds a share of a tail, which may change with time, to the samples in `span`. */
function addTail(
  tail: Tail,
  span: TimeSpan,
  share: (time: number) => number,
  sampling: Sampling,
  { plus, cross }: Strain,
): void {
  const [from, to] = samplesIn(span, sampling, plus.length);
  for (let j = from; j < to; j++) {
    const time = timeOfSample(sampling, j);
    const x = tail.rate * tail.outward * (time - tail.origin);
    const weight = share(time) * Math.exp(-x);
    plus[j] += weight * (tail.plus[0] + x * (tail.plus[1] + x * tail.plus[2]));
    cross[j] += weight * (tail.cross[0] + x * (tail.cross[1] + x * tail.cross[2]));
  }
}

/** A part in a window, with no step that a band from `f_low` up could take for signal; undefined if none of it is there. */
function windowPart(part: Part, window: Window, f_low: number, dampingTimes: number): WindowedPart | undefined {
  const inside = integrandOf([part], window, dampingTimes);
  const { span } = inside;
  if (!(span.start < span.end)) return undefined;
  const hasTaper = window.taper > 0;
  const flat = { start: window.start + window.taper, end: window.end - window.taper };
  const inSpan = (time: number): number => Math.max(span.start, Math.min(span.end, time));
  // Tails start where the tapers do. A part that lies wholly under a taper keeps its own ends.
  const reachesFlat = inSpan(flat.start) < span.end && inSpan(flat.end) > span.start;
  const [firstEdge, head] = endAt(part, reachesFlat ? inSpan(flat.start) : span.start, -1);
  const [lastEdge, tail] = endAt(part, reachesFlat ? inSpan(flat.end) : span.end, 1);
  // A tail is faded out within this many seconds, too gently to be heard.
  const fade = (2 * RAMP_CYCLES) / f_low;
  const reach = (end?: Tail): number => (end ? Math.min(fade, TAIL_LENGTH / end.rate) : 0);
  const whole = { start: span.start - reach(head), end: span.end + reach(tail) };

  function write(sampling: Sampling, out: Strain): void {
    inside.write(sampling, out);
    applyTaper(window, sampling, out);
    function add(end: Tail, edge: number, beyond: TimeSpan, underTaper: TimeSpan): void {
      const height = hasTaper && !reachesFlat ? taperAt(edge, window) : 1;
      addTail(end, beyond, (time) => height * ramp(1 - Math.abs(time - edge) / fade), sampling, out);
      if (hasTaper && reachesFlat) addTail(end, underTaper, (time) => 1 - taperAt(time, window), sampling, out);
    }
    if (head) add(head, span.start, { start: whole.start, end: span.start }, { start: span.start, end: flat.start });
    if (tail) add(tail, span.end, { start: span.end, end: whole.end }, { start: flat.end, end: span.end });
  }

  // A tail, or a part's own fade, joins on smoothly enough that it needs no faster samples.
  const isSmooth = (time: number): boolean =>
    time === span.start
      ? head !== undefined
      : (tail && time === span.end) || (part.ends[1] === "fades" && part.jumps.includes(time));
  const jumps = hasTaper
    ? [...inside.jumps, ...[flat.start, flat.end].filter((time) => time === inSpan(time))]
    : inside.jumps.filter((time) => !isSmooth(time));
  const edges = [firstEdge, lastEdge].filter((edge) => edge !== undefined);
  return { span: whole, jumps, activities: inside.activities, write, highestRinging: part.highestRinging, edges };
}

/** Writes the sum of the parts. Each has its own taper and tails, and so needs an array of its own. */
export function sumOf([first, ...others]: readonly WindowedPart[]): Integrand["write"] {
  return (sampling, out) => {
    first?.write(sampling, out);
    for (const part of others) {
      const own = emptyPolarizations(out.plus.length);
      part.write(sampling, own);
      addPolarizations(own, out);
    }
  };
}

/** The sum of some parts within a window, with their tails. */
export interface WindowedParts extends Integrand {
  readonly parts: readonly WindowedPart[];
}

/**
 * @param f_low the lowest frequency that will be looked at, in hertz; 0 follows each tail to its end
 * @param dampingTimes for how long a ringing is followed
 */
export function windowParts(all: readonly Part[], window: Window, f_low: number, dampingTimes: number): WindowedParts {
  const parts = all.flatMap((part) => windowPart(part, window, f_low, dampingTimes) ?? []);
  return {
    parts,
    span: hull(parts.map(({ span }) => span)),
    jumps: [...new Set(parts.flatMap(({ jumps }) => jumps))],
    activities: parts.flatMap(({ activities }) => activities),
    write: sumOf(parts),
  };
}
