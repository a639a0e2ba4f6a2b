// The stable stars of an equation of state: those whose mass rises with central pressure, up to the heaviest.
import { setImmediate } from "node:timers/promises";
import { InputError } from "../common/input-error.js";
import { LagrangeBasis } from "../numerics/lagrange.js";
import { solveStar, type EquationOfState, type Structure } from "./tov.js";

/** The scan covers these central pressures, in m⁻²: from a star of about 0.2 solar masses to past any maximum. */
export const LIGHTEST_LOG_PRESSURE = Math.log(2e-12);
const HEAVIEST_LOG_PRESSURE = Math.log(2e-8);
const SCAN_STEP = 0.125;
const PEAK_BISECTIONS = 7;
const MASS_BISECTIONS = 30;

type SolvedStar = Structure & { readonly logPressure: number };

/** The branch is solved once, on a scan of central pressures that takes about 0.1 s, and then interpolated in mass. */
export class StableBranch {
  /** The stable stars of the scan, heaviest first. */
  private readonly stars: SolvedStar[] = [];
  private readonly remainingScan = this.scan();
  private preparation?: Promise<void>;

  constructor(private readonly eos: EquationOfState) {}

  /** Does the scan ahead of its first use, one star at a time, so that the event loop turns. */
  prepare(): Promise<void> {
    return (this.preparation ??= (async () => {
      while (!this.remainingScan.next().done) await setImmediate();
    })());
  }

  /** Every use of the branch starts here, which finishes the scan. */
  get heaviest(): SolvedStar {
    while (!this.remainingScan.next().done) continue;
    return this.stars[0];
  }

  /** The star of this mass, by cubic interpolation in √(M_max − M), in which radius and Λ stay smooth at the maximum. */
  at(mass: number, field: string): Structure {
    const { stars, heaviest } = this;
    const below = this.heaviestNotAbove(mass, field);
    const from = Math.max(0, Math.min(below - 2, stars.length - 4));
    const near = stars.slice(from, from + 4);
    const nodes = near.map((star) => Math.sqrt(heaviest.mass - star.mass));
    const weights = new LagrangeBasis(nodes).at(Math.sqrt(heaviest.mass - mass));
    let [radius, logDeformability] = [0, 0];
    for (const [i, star] of near.entries()) {
      radius += weights[i] * star.radius;
      logDeformability += weights[i] * Math.log(star.deformability);
    }
    return { mass, radius, deformability: Math.exp(logDeformability) };
  }

  /** The same star solved exactly, by bisection. A phase transition can put a kink in the branch, which `at` would smooth over. */
  solvedAt(mass: number, field: string): Structure {
    const below = this.heaviestNotAbove(mass, field);
    let [light, heavy] = [this.stars[below], this.stars[Math.max(0, below - 1)]];
    for (let count = 0; count < MASS_BISECTIONS; count++) {
      const middle = this.solve((light.logPressure + heavy.logPressure) / 2);
      if (middle.mass <= mass) light = middle;
      else heavy = middle;
    }
    return { mass, radius: light.radius, deformability: light.deformability };
  }

  private solve(logPressure: number): SolvedStar {
    return { ...solveStar(this.eos, logPressure), logPressure };
  }

  /** Fills `stars`, and yields after solving each one. */
  private *scan(): Generator<void> {
    const top = Math.min(HEAVIEST_LOG_PRESSURE, this.eos.maxLogPressure ?? Infinity);
    const scan = [];
    for (let x = top; x >= LIGHTEST_LOG_PRESSURE; x -= SCAN_STEP) {
      scan.push(this.solve(x));
      yield;
    }
    let peak = scan.reduce((best, star) => (star.mass > best.mass ? star : best));
    for (let step = SCAN_STEP / 2, count = 0; count < PEAK_BISECTIONS; step /= 2, count++) {
      for (const x of [peak.logPressure - step, Math.min(top, peak.logPressure + step)]) {
        const star = this.solve(x);
        if (star.mass > peak.mass) peak = star;
        yield;
      }
    }
    this.stars.push(peak);
    for (const star of scan) {
      const lighter = star.mass < this.stars[this.stars.length - 1].mass;
      if (star.logPressure < peak.logPressure - SCAN_STEP / 2 && lighter) this.stars.push(star);
    }
  }

  /** The index in `stars` of the heaviest one with at most this mass. A mass off the branch is refused. */
  private heaviestNotAbove(mass: number, field: string): number {
    const { stars, heaviest } = this;
    if (mass > heaviest.mass) {
      const maximum = Math.floor(heaviest.mass * 1e4) / 1e4;
      const tableEnds = heaviest.logPressure === this.eos.maxLogPressure ? " before its table ends" : "";
      throw new InputError(
        "above_maximum_mass",
        field,
        `This equation of state holds up at most ${maximum} solar masses${tableEnds}.`,
      );
    }
    const below = stars.findIndex((star) => star.mass <= mass);
    if (below >= 0) return below;
    const minimum = Math.ceil(stars[stars.length - 1].mass * 1e3) / 1e3;
    throw new InputError(
      "below_minimum_mass",
      field,
      `This equation of state is solved from ${minimum} solar masses up.`,
    );
  }
}
