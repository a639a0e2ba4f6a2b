// The stable stars of an equation of state: those whose mass rises with central pressure, up to the heaviest.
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

const solveAt = (eos: EquationOfState, logPressure: number): SolvedStar => ({
  ...solveStar(eos, logPressure),
  logPressure,
});

/** Returns the stable stars of a scan in central pressure, heaviest first. It yields after solving each star. */
export function* scanBranch(eos: EquationOfState): Generator<void, SolvedStar[]> {
  const top = Math.min(HEAVIEST_LOG_PRESSURE, eos.maxLogPressure ?? Infinity);
  const scan = [];
  for (let x = top; x >= LIGHTEST_LOG_PRESSURE; x -= SCAN_STEP) {
    scan.push(solveAt(eos, x));
    yield;
  }
  let peak = scan.reduce((best, star) => (star.mass > best.mass ? star : best));
  for (let step = SCAN_STEP / 2, count = 0; count < PEAK_BISECTIONS; step /= 2, count++) {
    for (const x of [peak.logPressure - step, Math.min(top, peak.logPressure + step)]) {
      const star = solveAt(eos, x);
      if (star.mass > peak.mass) peak = star;
      yield;
    }
  }
  const stars = [peak];
  for (const star of scan) {
    const lighter = star.mass < stars[stars.length - 1].mass;
    if (star.logPressure < peak.logPressure - SCAN_STEP / 2 && lighter) stars.push(star);
  }
  return stars;
}

function scanAtOnce(eos: EquationOfState): SolvedStar[] {
  const scan = scanBranch(eos);
  let step = scan.next();
  while (!step.done) step = scan.next();
  return step.value;
}

/** The branch is solved once, on a scan of central pressures, and then interpolated in mass. */
export class StableBranch {
  /** @param stars the result of `scanBranch`, if the caller has it already */
  constructor(
    private readonly eos: EquationOfState,
    private readonly stars = scanAtOnce(eos),
  ) {}

  get heaviest(): SolvedStar {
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
      const middle = solveAt(this.eos, (light.logPressure + heavy.logPressure) / 2);
      if (middle.mass <= mass) light = middle;
      else heavy = middle;
    }
    return { mass, radius: light.radius, deformability: light.deformability };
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
