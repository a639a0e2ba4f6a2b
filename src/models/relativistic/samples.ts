// Samples of an evolution at the observer's times. Each stretch of the track gives the samples that arrive between its
// two ends, and depends on nothing else, so a sample is the same in whichever window it is asked for.
import type { Sampling } from "../../numerics/ringdown.js";
import { FarSamples } from "./far-samples.js";
import { MODE_SIZE, ORBIT_SIZE, PHI, R } from "./hamiltonian.js";
import { Moment, type Reading } from "./observer.js";
import { findRoot } from "./root.js";
import type { Track } from "./track.js";
import type { Zones } from "./zones.js";

/** Of the time of emission, as a fraction of a step. The secant method's last correction is far smaller than this. */
const EMISSION_TOLERANCE = 1e-5;

/** A reading's two series, whose sample j is at epoch + j/rate in total masses. Values are added to them. */
export interface Target extends Sampling {
  readonly reading: Reading;
  readonly first: Float64Array;
  readonly second: Float64Array;
}

export class Sampler {
  private readonly far: FarSamples;
  private readonly moment = new Moment();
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
  startOf(stretch: number): Moment {
    const { track, moment } = this;
    moment.r = track.memory[track.offset(stretch) + R];
    moment.phi = track.memory[track.offset(stretch) + PHI];
    return moment;
  }

  /** When what is emitted at the start of a stretch arrives. */
  arrival(reading: Reading, stretch: number): number {
    return this.track.time(stretch) + reading.delay(this.startOf(stretch));
  }

  /** The stretch whose waves arrive at this time; the nearest, if none does. */
  stretchAt(reading: Reading, time: number): number {
    let [low, high] = [0, this.track.last];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.arrival(reading, middle) <= time) low = middle;
      else high = middle;
    }
    return low;
  }

  /** Takes a whole stretch in one step, and gives r and φ at any fraction of it. A panel is good to about 1e-6. */
  path(stretch: number): (x: number) => Moment {
    const { track, zones, moment } = this;
    const ringing = track.ringing[stretch];
    const steps = ringing ? zones.farSteps : zones.nearSteps;
    if (ringing) zones.far.setRinging(ringing);
    track.replay(stretch, steps);
    return (x) => {
      moment.r = steps.valueAt(x, R);
      moment.phi = steps.valueAt(x, PHI);
      return moment;
    };
  }

  add(target: Target): void {
    const { track } = this;
    const { reading, epoch, rate } = target;
    const count = target.first.length;
    const firstSample = (time: number): number => Math.min(count, Math.max(0, Math.ceil((time - epoch) * rate)));
    let stretch = this.stretchAt(reading, epoch);
    let start = this.arrival(reading, stretch);
    for (let from = firstSample(start); from < count && stretch < track.last; stretch++) {
      const end = this.arrival(reading, stretch + 1);
      const to = firstSample(end);
      if (to > from) {
        if (track.ringing[stretch]) this.far.add(target, stretch, from, to);
        else this.addNear(target, stretch, from, to, start, end);
        from = to;
      }
      start = end;
    }
  }

  /** Finds when each sample was emitted, and reads the integrator's interpolant there. */
  private addNear(target: Target, stretch: number, from: number, to: number, start: number, end: number): void {
    const { reading, epoch, rate, first, second } = target;
    const { zones, track, state, rates, moment, weights } = this;
    const momentAt = this.path(stretch);
    const length = track.length(stretch);
    let elapsed = 0;
    const lateness = (x: number): number => x * length + reading.delay(momentAt(x)) - elapsed;
    for (let j = from; j < to; j++) {
      const time = epoch + j / rate;
      elapsed = time - track.time(stretch);
      zones.nearSteps.stateAt(findRoot(lateness, 0, 1, EMISSION_TOLERANCE, start - time, end - time), state);
      zones.near.rates(state, rates, 0);
      moment.r = state[R];
      moment.phi = state[PHI];
      moment.rDot = rates[R];
      moment.phiDot = rates[PHI];
      reading.weigh(moment, weights);
      for (let part = 0; part < 3; part++) {
        const value = this.modePart(reading, part);
        first[j] += weights[part] * value;
        second[j] += weights[3 + part] * value;
      }
    }
  }

  /** Re q₂, Im q₂ or q₀ of the present state, or that part of q″ = u − ω²q − 2γp. */
  private modePart({ mode }: Reading, part: number): number {
    if (!mode) return part === 0 ? 1 : 0;
    const at = ORBIT_SIZE + MODE_SIZE * mode.star + part;
    if (mode.derivative === 0) return this.state[at];
    const { tide2, tide0, omega, gamma } = this.zones.near.stars[mode.star];
    const tide = part === 0 ? tide2 : part === 1 ? 0 : tide0;
    return tide - omega * omega * this.state[at] - 2 * gamma * this.state[at + 3];
  }
}
