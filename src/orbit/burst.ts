import type { TimeGrid } from "../mode/mode.js";
import type { Orbit } from "./elements.js";
import { apsisState, convergenceRadius, expand, motion, ORDER, type State, stateAt } from "./motion.js";
import { type Arc, arcs, samplesBefore } from "./trajectory.js";

/** The step as a share of the radius of convergence of R⁻³. */
const STEP_SHARE = 0.25;
/** In local dynamical times. */
const MAX_STEP = 0.8;

/** Adds the point masses' quadrupole waves within `orbitSpan`. In units G = c = M = 1, `amplitude` is 2η/d. */
export function addOrbitBurst(
  orbit: Orbit,
  grid: TimeGrid,
  view: { inclination: number; azimuth: number },
  amplitude: number,
  plus: Float64Array,
  cross: Float64Array,
): void {
  const cosine = Math.cos(view.inclination);
  const addSample = (index: number, { radius, radial, energy, momentum, phase }: State): void => {
    // v v − n n/R in the orbital plane: its trace, and its trace-free part in the frame that turns with the binary.
    const u = 1 / radius;
    const trace = 2 * energy + u;
    const along = (radial * radial - momentum * momentum) * u * u - u;
    const across = 2 * radial * momentum * u * u;
    const cos = Math.cos(2 * (phase - view.azimuth));
    const sin = Math.sin(2 * (phase - view.azimuth));
    plus[index] += (amplitude / 2) * ((1 + cosine ** 2) * (along * cos - across * sin) - (1 - cosine ** 2) * trace);
    cross[index] += amplitude * cosine * (along * sin + across * cos);
  };
  for (const arc of arcs(orbit, grid)) {
    visitSamples(arc, orbit.spec.eta, -1, addSample);
    visitSamples(arc, orbit.spec.eta, 1, addSample);
  }
}

/** Visits the arc's samples on one side of its pericenter, going outwards. */
function visitSamples(arc: Arc, eta: number, direction: 1 | -1, visit: (index: number, state: State) => void): void {
  const { passage, grid, first, stop } = arc;
  const { inverseCube } = motion;
  const middle = Math.min(stop, Math.max(first, samplesBefore(grid, 0)));
  let index = direction === 1 ? middle : middle - 1;
  let state = apsisState(passage.p, passage.e, "pericenter", passage.longitude);
  while (index >= first && index < stop) {
    const unit = expand(state, eta, "time");
    const reach = convergenceRadius(inverseCube[0], inverseCube[ORDER - 1], inverseCube[ORDER]);
    const step = Math.min(STEP_SHARE * reach, MAX_STEP);
    for (; index >= first && index < stop; index += direction) {
      const time = Math.min(arc.end, Math.max(arc.start, grid.start + index * grid.step));
      const x = (time - state.time) / unit;
      if (direction * x > step) break;
      visit(index, stateAt(x));
    }
    state = stateAt(direction * step);
  }
}
