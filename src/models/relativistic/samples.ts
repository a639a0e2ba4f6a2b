// Samples of an evolution at the observer's times. Each stretch of the track gives the samples that arrive between its
// two ends, and depends on nothing else, so a sample is the same in whichever window it is asked for.
import type { Dop853 } from "../../numerics/dop853.js";
import { findRoot } from "../../numerics/root.js";
import { firstSampleFrom } from "../../numerics/sampling.js";
import { checkTimeLimit } from "../../numerics/time-limit.js";
import { FarSamples } from "./far-samples.js";
import { MODE_PARTS, MODE_SIZE, ORBIT_SIZE, PHI, R, TIDE0, TIDE2 } from "./kernels/layout.js";
import type { Dynamics, Motion } from "./motion.js";
import { Kinematics, type Observable, type SeriesPair } from "./observer.js";
import { Replays } from "./replays.js";
import type { Track } from "./track.js";
import { withZones, type Zones } from "./zones.js";

/** The tolerance on the time of emission, as a fraction of a step. The secant method's last correction is far smaller than this. */
const EMISSION_TOLERANCE = 1e-5;

export class Sampler {
  private readonly point = new Kinematics();
  private readonly weights = new Float64Array(6);
  private readonly replays = new Replays();

  constructor(
    private readonly dynamics: Dynamics,
    readonly track: Track,
  ) {}

  /** r and φ at the start of a stretch. */
  startOf(stretch: number): Kinematics {
    return this.pointOf(stretch, 0, this.track.memory, this.track.offset(stretch));
  }

  /** When what is emitted at the start of a stretch arrives. */
  arrival(observable: Observable, stretch: number): number {
    return this.track.time(stretch) + observable.delay(this.startOf(stretch));
  }

  /** When what is emitted at this time arrives. Before the track's start, that is when the start arrives. */
  arrivalFrom(observable: Observable, time: number): number {
    const { track } = this;
    let stretch = track.last - 1;
    while (stretch > 0 && track.time(stretch) > time) stretch--;
    const elapsed = Math.max(0, time - track.time(stretch));
    const delay = this.along(stretch, (pointAt) => observable.delay(pointAt(elapsed / track.length(stretch))));
    return track.time(stretch) + elapsed + delay;
  }

  /** The stretch whose waves arrive at this time; the nearest, if none does. */
  stretchAt(observable: Observable, time: number): number {
    let [low, high] = [0, this.track.last];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.arrival(observable, middle) <= time) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Calls `work` with a function that gives the time, r and φ at any fraction of a stretch, in the far zone to 1e-6. */
  along<Result>(stretch: number, work: (pointAt: (x: number) => Kinematics) => Result): Result {
    return withZones(this.dynamics, (zones) => {
      const steps = this.replay(zones, stretch);
      return work((x) => this.pointOf(stretch, x, steps.stateAt(x)));
    });
  }

  add(series: SeriesPair): void {
    const { track } = this;
    const { observable, epoch } = series;
    const count = series.first.length;
    withZones(this.dynamics, (zones) => {
      let far: FarSamples | undefined;
      let stretch = this.stretchAt(observable, epoch);
      let start = this.arrival(observable, stretch);
      for (let from = firstSampleFrom(start, series, count); from < count && stretch < track.last; stretch++) {
        if (stretch % 64 === 0) checkTimeLimit();
        const end = this.arrival(observable, stretch + 1);
        const to = firstSampleFrom(end, series, count);
        if (to > from) {
          if (track.ringing[stretch])
            (far ??= new FarSamples(zones, track, this.replays)).add(series, stretch, from, to);
          else this.addNear(zones, series, stretch, from, to, start, end);
          from = to;
        }
        start = end;
      }
    });
    this.replays.keeps = true;
  }

  /** Takes a whole stretch again, in one step. */
  private replay(zones: Zones, stretch: number): Dop853 {
    const { track } = this;
    const ringing = track.ringing[stretch];
    if (ringing) zones.far.setRinging(ringing);
    const steps = ringing ? zones.farSteps : zones.nearSteps;
    steps.restart(track.memory, track.offset(stretch));
    steps.step(track.length(stretch));
    return steps;
  }

  /** The time, r and φ at the fraction x of a stretch, whose state there `states` holds from `at` on. */
  private pointOf(stretch: number, x: number, states: Float64Array, at = 0): Kinematics {
    const { track, point } = this;
    point.time = track.time(stretch) + x * track.length(stretch);
    point.r = states[at + R];
    point.phi = states[at + PHI];
    return point;
  }

  /** Finds when each sample was emitted, and reads the integrator's interpolant there. */
  private addNear(
    zones: Zones,
    series: SeriesPair,
    stretch: number,
    from: number,
    to: number,
    start: number,
    end: number,
  ): void {
    const { observable, epoch, rate, first, second } = series;
    const { track, weights } = this;
    const steps = zones.nearSteps;
    steps.setInterpolant(this.replays.of(stretch, 0, () => this.replay(zones, stretch).interpolant()));
    const length = track.length(stretch);
    let elapsed = 0;
    const lateness = (x: number): number =>
      x * length + observable.delay(this.pointOf(stretch, x, steps.stateAt(x))) - elapsed;
    for (let j = from; j < to; j++) {
      const time = epoch + j / rate;
      elapsed = time - track.time(stretch);
      const x = observable.isDelayed
        ? findRoot(lateness, 0, 1, EMISSION_TOLERANCE, start - time, end - time)
        : elapsed / length;
      const state = steps.stateAt(x);
      const rates = zones.near.ratesAt(state);
      const point = this.pointOf(stretch, x, state);
      point.rDot = rates[R];
      point.phiDot = rates[PHI];
      observable.writeWeights(point, weights);
      for (let part = 0; part < MODE_PARTS; part++) {
        const value = this.modePart(zones.near, state, observable, part);
        first[j] += weights[part] * value;
        second[j] += weights[MODE_PARTS + part] * value;
      }
    }
  }

  /** Re q₂, Im q₂ or q₀ of the state that was last evaluated, or that part of q″ = u − ω²q − 2γp. */
  private modePart(near: Motion, state: Float64Array, { mode }: Observable, part: number): number {
    if (!mode) return part === 0 ? 1 : 0;
    const at = ORBIT_SIZE + MODE_SIZE * mode.star + part;
    if (mode.derivative === 0) return state[at];
    const { omega, gamma } = this.dynamics.stars[mode.star];
    const tide = part === 1 ? 0 : near.stars[mode.star][part === 0 ? TIDE2 : TIDE0];
    return tide - omega * omega * state[at] - 2 * gamma * state[at + MODE_PARTS];
  }
}
