// Samples of an evolution at the observer's times. Each stretch of the track gives the samples that arrive between its
// two ends, and depends on nothing else, so a sample is the same in whichever window it is asked for.
import { checkTimeLimit } from "../../numerics/time-limit.js";
import { findRoot } from "../../numerics/root.js";
import { FarSamples } from "./far-samples.js";
import { Kinematics, type Observable, type SeriesPair } from "./observer.js";
import { MODE_SIZE, ORBIT_SIZE, PHI, R } from "./state.js";
import type { Track } from "./track.js";
import type { Zones } from "./zones.js";

/** The tolerance on the time of emission, as a fraction of a step. The secant method's last correction is far smaller than this. */
const EMISSION_TOLERANCE = 1e-5;

export class Sampler {
  private readonly far: FarSamples;
  private readonly point = new Kinematics();
  private readonly state: Float64Array;
  private readonly rates: Float64Array;
  private readonly weights = new Float64Array(6);

  constructor(
    private readonly zones: Zones,
    readonly track: Track,
  ) {
    this.far = new FarSamples(zones, track);
    this.state = new Float64Array(zones.near.size);
    this.rates = new Float64Array(zones.near.size);
  }

  /** r and φ at the start of a stretch. */
  startOf(stretch: number): Kinematics {
    const { track, point } = this;
    point.r = track.memory[track.offset(stretch) + R];
    point.phi = track.memory[track.offset(stretch) + PHI];
    return point;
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
    return track.time(stretch) + elapsed + observable.delay(this.path(stretch)(elapsed / track.length(stretch)));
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

  /** Takes a whole stretch in one step, and gives r and φ at any fraction of it. In the far zone that is good to about 1e-6. */
  path(stretch: number): (x: number) => Kinematics {
    const { track, zones, point } = this;
    const ringing = track.ringing[stretch];
    const steps = ringing ? zones.farSteps : zones.nearSteps;
    if (ringing) zones.far.setRinging(ringing);
    track.replay(stretch, steps);
    return (x) => {
      point.r = steps.valueAt(x, R);
      point.phi = steps.valueAt(x, PHI);
      return point;
    };
  }

  add(series: SeriesPair): void {
    const { track } = this;
    const { observable, epoch, rate } = series;
    const count = series.first.length;
    const firstSample = (time: number): number => Math.min(count, Math.max(0, Math.ceil((time - epoch) * rate)));
    let stretch = this.stretchAt(observable, epoch);
    let start = this.arrival(observable, stretch);
    for (let from = firstSample(start); from < count && stretch < track.last; stretch++) {
      const end = this.arrival(observable, stretch + 1);
      const to = firstSample(end);
      if (to > from) {
        checkTimeLimit();
        if (track.ringing[stretch]) this.far.add(series, stretch, from, to);
        else this.addNear(series, stretch, from, to, start, end);
        from = to;
      }
      start = end;
    }
  }

  /** Finds when each sample was emitted, and reads the integrator's interpolant there. */
  private addNear(series: SeriesPair, stretch: number, from: number, to: number, start: number, end: number): void {
    const { observable, epoch, rate, first, second } = series;
    const { zones, track, state, rates, point, weights } = this;
    const pointAt = this.path(stretch);
    const length = track.length(stretch);
    let elapsed = 0;
    const lateness = (x: number): number => x * length + observable.delay(pointAt(x)) - elapsed;
    for (let j = from; j < to; j++) {
      const time = epoch + j / rate;
      elapsed = time - track.time(stretch);
      const x = findRoot(lateness, 0, 1, EMISSION_TOLERANCE, start - time, end - time);
      zones.nearSteps.stateAt(x, state);
      point.time = track.time(stretch) + x * length;
      zones.near.rates(state, rates, 0);
      point.r = state[R];
      point.phi = state[PHI];
      point.rDot = rates[R];
      point.phiDot = rates[PHI];
      observable.writeWeights(point, weights);
      for (let part = 0; part < 3; part++) {
        const value = this.modePart(observable, part);
        first[j] += weights[part] * value;
        second[j] += weights[3 + part] * value;
      }
    }
  }

  /** Re q₂, Im q₂ or q₀ of the present state, or that part of q″ = u − ω²q − 2γp. */
  private modePart({ mode }: Observable, part: number): number {
    if (!mode) return part === 0 ? 1 : 0;
    const at = ORBIT_SIZE + MODE_SIZE * mode.star + part;
    if (mode.derivative === 0) return this.state[at];
    const { tide2, tide0, omega, gamma } = this.zones.near.stars[mode.star];
    const tide = part === 0 ? tide2 : part === 1 ? 0 : tide0;
    return tide - omega * omega * this.state[at] - 2 * gamma * this.state[at + 3];
  }
}
