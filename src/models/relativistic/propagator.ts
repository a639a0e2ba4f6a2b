// Follows a binary from its start to its end, through both zones, and notes its passages. Units are G = c = M = 1.
import type { Dop853 } from "../../numerics/dop853.js";
import { findRoot } from "../../numerics/root.js";
import { checkTimeLimit } from "../../numerics/time-limit.js";
import { SEGMENT_ANGLE } from "./chebyshev-segment.js";
import { J, PHI, PR, R, REDSHIFT } from "./kernels/layout.js";
import { rateOf } from "./motion.js";
import { endOfOrbit, type OrbitEnd } from "./spacetime.js";
import { STEP_ANGLE, type InitialState, type Problem, type StepBudget } from "./start.js";
import { Track, type TrackPosition } from "./track.js";
import type { Zones } from "./zones.js";

const ESCAPE_RADIUS = 1e6;
/** A ringing's damping is undone over at most this many damping times. Beyond that, rounding errors would be all. */
const MOST_DAMPING_UNDONE = 2;

export interface Pericenter extends TrackPosition {
  readonly r: number;
  readonly phi: number;
  readonly j: number;
  /** The energy ℰ of each star's free ringing after the passage, with the damping since the pericenter undone. */
  energies: number[];
}

/** `runaway` is a tide so strong that it drives the orbit to the speed of light. */
export type Outcome = "max_passages" | "plunge" | "disruption" | "escape" | "runaway" | "too_long";

export class Propagator {
  readonly track: Track;
  readonly pericenters: Pericenter[] = [];
  /** Whether the binary starts farther away than any window reaches. */
  readonly fromAfar: boolean;
  /** The relative error of the adiabatic tide on which the stars start. */
  readonly startUncertainty: number = 0;
  /** The number of passages that have been followed to the next apocenter. */
  completed = 0;
  /** Whether the track stops only because no window reaches farther. */
  endless = false;
  private steps: Dop853;
  /** The stars' free ringing as the far zone was entered; undefined in the near zone. */
  private ringing: Float64Array | undefined;
  /** The angle through which the orbit has moved in the present stretch, in radians of `orbitalRate`. */
  private angle = 0;
  private sincePericenter = 0;
  /** Each star's proper time since the last pericenter, until the ringing that it left has been measured. */
  private unmeasured: number[] | undefined;
  private readonly end: OrbitEnd;

  constructor(
    readonly zones: Zones,
    start: InitialState,
  ) {
    this.fromAfar = start.fromAfar;
    this.track = new Track(zones.near.size);
    this.end = endOfOrbit(zones.dynamics);
    this.steps = zones.farSteps;
    const state = zones.farState(start.state);
    if (zones.isNear(state, false)) {
      const adiabatic = zones.adiabaticState(state, zones.noRinging);
      this.startUncertainty = adiabatic.uncertainty;
      this.enterZone(adiabatic.state, undefined);
    } else this.enterZone(state, zones.noRinging);
  }

  /** Integrates until the binary ends or the budget runs out. */
  follow({ maxPassages, horizon }: Problem, budget: StepBudget): Outcome {
    let escaped = false;
    while (budget.steps-- > 0) {
      if (budget.steps % 64 === 0) checkTimeLimit();
      const { steps } = this;
      const rate = rateOf(steps.start);
      steps.nextLength = Math.min(steps.nextLength, STEP_ANGLE.most / rate);
      if (!(steps.nextLength * rate > 1e-12)) return "runaway";
      if (!steps.tryStep()) continue;
      if (!(steps.slope[R] ** 2 + (steps.start[R] * steps.slope[PHI]) ** 2 < 1)) return "runaway";
      this.record(rate);
      const { start, end } = steps;

      let closest = 1;
      if (start[PR] < 0 && end[PR] >= 0) closest = this.turningPoint();
      if ((closest < 1 ? steps.stateAt(closest)[R] : end[R]) <= this.end.radius) {
        this.stopAt(findRoot((x) => steps.stateAt(x)[R] - this.end.radius, 0, closest, 1e-12));
        return this.end.reason;
      }
      if (start[PR] < 0 && end[PR] >= 0) this.notePericenter(closest);
      if (start[PR] > 0 && end[PR] <= 0 && this.pericenters.length > 0) {
        const apocenter = this.turningPoint();
        this.completed = this.pericenters.length;
        if (this.unmeasured) this.measure(this.ringingWithin(apocenter), (1 - apocenter) * steps.length);
        // A binary that started at an apocenter was always bound, and gets the passages that were asked for.
        if (this.completed === maxPassages || (escaped && this.fromAfar)) {
          this.stopAt(apocenter);
          return escaped ? "escape" : "max_passages";
        }
        escaped = false;
      }
      escaped ||= end[R] > ESCAPE_RADIUS && end[PR] > 0 && this.pericenters.length > 0;
      if (escaped && this.sincePericenter > horizon) {
        if (this.unmeasured) this.measure(this.ringingWithin(1), 0);
        this.endless = true;
        this.stopAt(1);
        return "escape";
      }
      this.moveOn();
    }
    return "too_long";
  }

  private enterZone(state: Float64Array, ringing: Float64Array | undefined): void {
    const { zones } = this;
    this.ringing = ringing;
    this.steps = ringing ? zones.farSteps : zones.nearSteps;
    if (ringing) zones.far.setRinging(ringing);
    this.steps.restart(state);
    const fastest = ringing ? 0 : Math.max(...zones.dynamics.stars.map(({ omega }) => omega));
    this.steps.nextLength = Math.min(STEP_ANGLE.first / rateOf(state), 0.5 / fastest);
    this.angle = Infinity;
  }

  /** Adds the step to the track. In the far zone, steps share a stretch until it is as long as a Chebyshev segment. */
  private record(rate: number): void {
    const { steps, track, ringing, unmeasured } = this;
    this.angle += steps.length * rate;
    if (!ringing || this.angle > SEGMENT_ANGLE) {
      track.begin(steps.start, ringing);
      this.angle = steps.length * rate;
    }
    track.lengthen(steps.length);
    this.sincePericenter += steps.length;
    if (!unmeasured) return;
    const { stars } = ringing ? this.zones.far : this.zones.near;
    for (let index = 0; index < stars.length; index++) unmeasured[index] += stars[index][REDSHIFT] * steps.length;
  }

  private moveOn(): void {
    const { steps, zones, ringing } = this;
    const wasNear = !ringing;
    if (zones.isNear(steps.end, wasNear) === wasNear) {
      // The last step's error does not foresee that the orbit speeds up or slows down.
      if (!wasNear) steps.nextLength *= rateOf(steps.start) / rateOf(steps.end);
      steps.moveOn();
    } else if (ringing) this.enterZone(zones.enterNear(steps.end, ringing), undefined);
    else {
      const far = zones.leaveNear(steps.end);
      if (this.unmeasured) this.measure(far.ringing, 0);
      this.enterZone(far.state, far.ringing);
    }
  }

  /** The fraction of the step at which p_r is 0. */
  private turningPoint(): number {
    const { steps } = this;
    return findRoot((x) => steps.stateAt(x)[PR], 0, 1, 1e-12, steps.start[PR], steps.end[PR]);
  }

  private notePericenter(x: number): void {
    const { steps, track } = this;
    const [r, phi, j] = [R, PHI, J].map((i) => steps.stateAt(x)[i]);
    const rest = (1 - x) * steps.length;
    this.pericenters.push({ stretch: track.last, elapsed: track.length(track.last) - rest, r, phi, j, energies: [] });
    this.sincePericenter = rest;
    this.unmeasured = (this.ringing ? this.zones.far : this.zones.near).stars.map((star) => star[REDSHIFT] * rest);
  }

  /** The free ringing at the fraction x of the step. */
  private ringingWithin(x: number): Float64Array {
    const { zones, ringing } = this;
    const found = this.steps.stateAt(x);
    return ringing ? zones.ringingAt(found, ringing) : zones.split(found).ringing;
  }

  /** Gives the last passage its energies, from the ringing at `early` before the end of the step. */
  private measure(ringing: Float64Array, early: number): void {
    const motion = this.ringing ? this.zones.far : this.zones.near;
    const energies = motion.ringingEnergies(ringing);
    this.pericenters[this.pericenters.length - 1].energies = (this.unmeasured ?? []).map((properTime, index) => {
      const [{ gamma }, z] = [this.zones.dynamics.stars[index], motion.stars[index][REDSHIFT]];
      const undone = Math.min(gamma * (properTime - z * early), MOST_DAMPING_UNDONE);
      return energies[index] * Math.exp(2 * undone);
    });
    this.unmeasured = undefined;
  }

  /** Ends the track at the fraction x of the step. */
  private stopAt(x: number): void {
    const { steps, track, pericenters } = this;
    track.finish(steps.stateAt(x), (1 - x) * steps.length);
    if (pericenters.length > 0) track.setOrigin(pericenters[0].stretch, pericenters[0].elapsed, pericenters[0].phi);
  }
}
