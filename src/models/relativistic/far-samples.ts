// Samples from the far zone. There each series is
//   tide(T) + cosine(T) cos ω′τ + sine(T) sin ω′τ,
// where T is the time of arrival, and τ(T) and the three envelopes change only as fast as the orbit does. They are
// fitted with polynomials in T, so no arrival time has to be inverted. A piece that fits badly, as where the star passes
// behind its companion, is halved.
import { ringingFrequency } from "../../mode/mode.js";
import { BASIS, chebyshevNodes, SEGMENT_ANGLE } from "./chebyshev-segment.js";
import { addEnvelopes, CHANNELS, COSINE, SINE, TERMS, TIDE, TURNS } from "./envelopes.js";
import { rateOf } from "./motion.js";
import { Kinematics, type Observable, type SeriesPair } from "./observer.js";
import { CLOCK_SIZE, MODE_PARTS, MODE_SIZE, NODE_COUNT, ORBIT_SIZE, PHI, R, RATES, STATES } from "./kernels/layout.js";
import type { Replays } from "./replays.js";
import type { Track } from "./track.js";
import type { Zones } from "./zones.js";

/** The largest size of a fit's last terms: in turns for the phase, and as a fraction of the largest value for an envelope. */
const FIT_TOLERANCE = 1e-6;
/** What a fit makes of the rounding errors in its values, as a fraction of them. */
const ROUNDING = 1e-13;
const MOST_HALVINGS = 12;
/** After this many damping times a ringing has fallen by 1e-20, and is left out. */
const NEGLIGIBLE_AFTER = 46;

/** Where a piece is fitted, on [0, 1]. */
const FIT_NODES = chebyshevNodes(TERMS);
/** What is kept of each node of the segment: r, φ, ṙ, φ̇, τ, α, and the three parts of the adiabatic tide. */
const KEPT = 9;

export class FarSamples {
  private readonly foundNodes = new Float64Array(KEPT * NODE_COUNT);
  /** KEPT values at each node of the present segment. */
  private nodes: Float64Array = this.foundNodes;
  private readonly nodeWeights = new Float64Array(NODE_COUNT);
  private readonly here = new Float64Array(KEPT);
  private readonly point = new Kinematics();
  private readonly weights = new Float64Array(6);
  /** The factors of cos ω′τ in the three parts of the ringing, and then those of sin ω′τ. */
  private readonly ringing = new Float64Array(MODE_SIZE);
  private readonly arrivals = new Float64Array(TERMS);
  /** CHANNELS values at each arrival time, and then the coefficients of their polynomials. */
  private readonly fit = new Float64Array(CHANNELS * TERMS);
  /** ω′ and γ; both 0 if nothing rings. This and the times begin at −0 only so that V8 stores them as doubles. */
  private readonly pole = { omega: -0, gamma: -0 };
  /** When the stretch starts. All times here are counted from it. */
  private start = -0;
  /** The length of its segment. */
  private length = -0;

  constructor(
    private readonly zones: Zones,
    private readonly track: Track,
    private readonly replays: Replays,
  ) {}

  /** Adds the samples from `from` to before `to`, which this stretch emits. */
  add(series: SeriesPair, stretch: number, from: number, to: number): void {
    const { track } = this;
    const { segment, far } = this.zones;
    const offset = track.offset(stretch);
    const ringing = track.ringing[stretch] ?? this.zones.noRinging;
    // A segment much shorter than usual would magnify rounding errors in the tide's derivatives.
    const shortest = (0.5 * SEGMENT_ANGLE) / rateOf(track.memory, offset);
    const { mode } = series.observable;
    this.length = Math.max(track.length(stretch), shortest);
    this.start = track.time(stretch);
    this.nodes = this.replays.of(stretch, mode ? 1 + 3 * mode.star + mode.derivative : 0, () => {
      far.setRinging(ringing);
      segment.cover(track.memory, offset, this.length);
      return this.findNodes(series.observable);
    });
    this.setRinging(series.observable, ringing);
    this.addPiece(series, 0, track.length(stretch), from, to, 0);
  }

  private findNodes({ mode }: Observable): Float64Array {
    const nodes = this.foundNodes;
    const { segment } = this.zones;
    const clock = ORBIT_SIZE + CLOCK_SIZE * (mode?.star ?? 0);
    if (mode) segment.solveTide(mode.star);
    for (let k = 0; k < NODE_COUNT; k++) {
      nodes[KEPT * k] = segment.at(STATES, k, R);
      nodes[KEPT * k + 1] = segment.at(STATES, k, PHI);
      nodes[KEPT * k + 2] = segment.at(RATES, k, R);
      nodes[KEPT * k + 3] = segment.at(RATES, k, PHI);
      nodes[KEPT * k + 4] = segment.at(STATES, k, clock);
      nodes[KEPT * k + 5] = segment.at(STATES, k, clock + 1);
      for (let part = 0; part < MODE_PARTS; part++) {
        nodes[KEPT * k + 6 + part] = mode ? segment.tideAt(mode.derivative, k, part) : Number(part === 0);
      }
    }
    return nodes;
  }

  /** Sets the ringing that is observed, from `initial`, which is every star's free ringing at τ = 0. */
  private setRinging({ mode }: Observable, initial: Float64Array): void {
    const { ringing, pole } = this;
    ringing.fill(0);
    pole.omega = pole.gamma = 0;
    if (!mode || initial.every((value) => value === 0)) return;
    const star = this.zones.dynamics.stars[mode.star];
    const { omega, gamma } = star;
    if (gamma * this.nodes[4] > NEGLIGIBLE_AFTER) return;
    pole.omega = ringingFrequency(star);
    pole.gamma = gamma;
    for (let part = 0; part < MODE_PARTS; part++) {
      let value = initial[MODE_SIZE * mode.star + part];
      let slope = initial[MODE_SIZE * mode.star + MODE_PARTS + part];
      // A derivative of a free ringing is a free ringing too.
      for (let order = 0; order < mode.derivative; order++) {
        [value, slope] = [slope, -omega * omega * value - 2 * gamma * slope];
      }
      ringing[part] = value;
      ringing[MODE_PARTS + part] = (slope + gamma * value) / pole.omega;
    }
  }

  /** Adds the samples of the piece that is emitted between the times `early` and `late`. */
  private addPiece(series: SeriesPair, early: number, late: number, from: number, to: number, halvings: number): void {
    if (to <= from) return;
    const { observable, epoch, rate } = series;
    const { arrivals } = this;
    for (let k = 0; k < TERMS; k++) this.observe(observable, early + FIT_NODES[k] * (late - early), k);
    const middle = (arrivals[0] + arrivals[TERMS - 1]) / 2;
    const half = arrivals[TERMS - 1] - middle;
    for (let k = 0; k < TERMS; k++) arrivals[k] = (arrivals[k] - middle) / half;
    if (this.fitPolynomials() || halvings === MOST_HALVINGS) {
      const scale = { offset: (epoch - this.start - middle) / half, slope: 1 / (rate * half) };
      addEnvelopes(this.fit, scale, series, from, to);
      return;
    }
    const cut = (early + late) / 2;
    this.observe(observable, cut, 0);
    const split = Math.min(to, Math.max(from, Math.ceil((this.start + arrivals[0] - epoch) * rate)));
    this.addPiece(series, early, cut, from, split, halvings + 1);
    this.addPiece(series, cut, late, split, to, halvings + 1);
  }

  /** Fills row k of `arrivals` and `fit` with what is emitted at this time. */
  private observe(observable: Observable, time: number, k: number): void {
    const { nodes, nodeWeights, here, point, weights, ringing, fit } = this;
    BASIS.at(time / this.length, nodeWeights);
    for (let i = 0; i < KEPT; i++) {
      let sum = 0;
      for (let node = 0; node < NODE_COUNT; node++) sum += nodeWeights[node] * nodes[KEPT * node + i];
      here[i] = sum;
    }
    point.time = this.start + time;
    point.r = here[0];
    point.phi = here[1];
    point.rDot = here[2];
    point.phiDot = here[3];
    this.arrivals[k] = time + observable.delay(point);
    observable.writeWeights(point, weights);
    const row = CHANNELS * k;
    fit[row + TURNS] = (this.pole.omega * here[4]) / (2 * Math.PI);
    const decay = Math.exp(-this.pole.gamma * here[4]);
    const cos = Math.cos(2 * here[5]);
    const sin = Math.sin(2 * here[5]);
    for (let which = 0; which < 2; which++) {
      const [re, im, zero] = [weights[3 * which], weights[3 * which + 1], weights[3 * which + 2]];
      fit[row + TIDE + which] = re * here[6] + im * here[7] + zero * here[8];
      // The same weights, for a q₂ that is still to be multiplied by exp(2iα).
      const turnedRe = re * cos + im * sin;
      const turnedIm = im * cos - re * sin;
      fit[row + COSINE + which] = decay * (turnedRe * ringing[0] + turnedIm * ringing[1] + zero * ringing[2]);
      fit[row + SINE + which] = decay * (turnedRe * ringing[3] + turnedIm * ringing[4] + zero * ringing[5]);
    }
  }

  /** Turns the values into coefficients (Björck & Pereyra 1970), and says whether the last ones are small enough. */
  private fitPolynomials(): boolean {
    const { arrivals, fit } = this;
    const [tide, ringing] = [this.largest(TIDE, COSINE, 0), this.largest(COSINE, CHANNELS, 0)];
    const turns = Math.abs(fit[CHANNELS * (TERMS - 1) + TURNS]);
    for (let order = 1; order < TERMS; order++) {
      for (let k = TERMS - 1; k >= order; k--) {
        const inverse = 1 / (arrivals[k] - arrivals[k - order]);
        for (let at = CHANNELS * k; at < CHANNELS * (k + 1); at++) fit[at] = (fit[at] - fit[at - CHANNELS]) * inverse;
      }
    }
    for (let order = TERMS - 2; order >= 0; order--) {
      const node = arrivals[order];
      for (let at = CHANNELS * order; at < CHANNELS * (TERMS - 1); at++) fit[at] -= node * fit[at + CHANNELS];
    }
    // On [−1, 1], all but 2^(1 − n) of x^n can be had from lower powers.
    const error = (from: number, to: number): number => this.largest(from, to, TERMS - 2) / 2 ** (TERMS - 3);
    return (
      error(TIDE, COSINE) <= FIT_TOLERANCE * tide &&
      error(COSINE, CHANNELS) <= FIT_TOLERANCE * ringing &&
      error(TURNS, TIDE) <= Math.max(FIT_TOLERANCE, ROUNDING * turns)
    );
  }

  /** The largest magnitude in these channels of `fit`, from this row on. */
  private largest(from: number, to: number, firstRow: number): number {
    let largest = 0;
    for (let row = CHANNELS * firstRow; row < CHANNELS * TERMS; row += CHANNELS) {
      for (let i = from; i < to; i++) largest = Math.max(largest, Math.abs(this.fit[row + i]));
    }
    return largest;
  }
}
