import { InputError } from "../common/input-error.js";
import { multiply } from "../numerics/complex.js";
import { differentiate, type Polynomial } from "../numerics/polynomial.js";
import { addRingdown, type Kick, type Sampling } from "../numerics/ringdown.js";
import type { Orbit } from "../orbit/elements.js";
import { addOnPanel, timeAfter } from "../orbit/panel-samples.js";
import { panels, type Panel } from "../orbit/trajectory.js";
import { adiabaticSolution, forcedSolution } from "./forced.js";
import { ringingFrequency, W0, W2, type Derivative, type Mode, type Output } from "./mode.js";

/** With fewer radians of the mode in half the outermost panel, the adiabatic series does not converge. */
const MIN_ADIABATIC_PHASE = 0.4;

interface Motion {
  readonly position: number;
  readonly velocity: number;
}
const REST: Motion = { position: 0, velocity: 0 };

function motionAt(q: Polynomial, x: number, half: number): Motion {
  let [position, slope] = [0, 0];
  for (let j = q.length - 1; j >= 0; j--) {
    slope = slope * x + position;
    position = position * x + q[j];
  }
  return { position, velocity: slope / half };
}

/** The drive of q_m is M_B W_m exp(−im(V + ϖ))/R³. The equation is linear, so a combination has the combined drive. */
function drives({ companionMass }: Mode, { arc, fit }: Panel, outputs: readonly Output[]): Polynomial[] {
  const values = outputs.map(() => arc.p.slice());
  for (let j = 0; j < arc.p.length; j++) {
    const inverseRadius = arc.pOverR[j] / arc.p[j];
    const tide = companionMass * inverseRadius * inverseRadius * inverseRadius;
    const angle = -2 * (arc.anomaly[j] + arc.longitude[j]);
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    for (let part = 0; part < outputs.length; part++) {
      const { re2, im2, zero } = outputs[part].weights;
      values[part][j] = tide * (W2 * (re2 * cos + im2 * sin) + W0 * zero);
    }
  }
  return values.map(fit);
}

function adiabaticMotions(mode: Mode, panel: Panel, x: number, outputs: readonly Output[]): Motion[] {
  if (mode.omega * panel.half < MIN_ADIABATIC_PHASE) {
    const message =
      "The mode is too slow to follow the tide at apocenter, so the numerical model has no quiet start or end. Give a wider or more eccentric orbit.";
    throw new InputError("not_adiabatic", "semi_latus_rectum", message);
  }
  return drives(mode, panel, outputs).map((drive) =>
    motionAt(adiabaticSolution(mode, drive, panel.half), x, panel.half),
  );
}

function initialMotions(mode: Mode, first: Panel, start: "adiabatic" | "rest", outputs: readonly Output[]): Motion[] {
  if (start === "adiabatic") return adiabaticMotions(mode, first, -1, outputs);
  if (first.arc.to.oneMinusE > 0) return outputs.map(() => REST);
  const message =
    "The incoming orbit is unbound (a capture), so there is no apocenter to rest at. Use the start adiabatic, or the reference apocenter.";
  throw new InputError("rest_for_capture", "start", message);
}

/**
 * The driven oscillator, solved exactly for a drive that is a polynomial on each panel of the orbit. On a panel the
 * mode is a polynomial plus free ringing; where panels meet, the ringing takes up the jump between the polynomials.
 */
export function addNumericalMode(
  mode: Mode,
  orbit: Orbit,
  sampling: Sampling,
  start: "adiabatic" | "rest",
  derivative: Derivative,
  outputs: readonly Output[],
): void {
  const omega = ringingFrequency(mode);
  const lambda = { re: -mode.gamma, im: omega };
  const factor = derivative === 2 ? multiply(lambda, lambda) : { re: 1, im: 0 };
  const kicks: Kick[][] = outputs.map(() => []);
  const kick = (part: number, time: number, before: Motion, after: Motion): void => {
    const re = before.position - after.position;
    const im = -(before.velocity - after.velocity + mode.gamma * re) / omega;
    kicks[part].push({ time, amplitude: multiply({ re, im }, factor) });
  };

  const end = timeAfter(sampling, outputs[0].out.length);
  let motions: Motion[] = [];
  let last: Panel | undefined;
  for (const panel of panels(orbit, sampling.epoch)) {
    if (last === undefined) motions = initialMotions(mode, panel, start, outputs);
    last = panel;
    for (const [part, drive] of drives(mode, panel, outputs).entries()) {
      const q = forcedSolution(mode, drive, panel.half);
      kick(part, panel.start, motions[part], motionAt(q, -1, panel.half));
      motions[part] = motionAt(q, 1, panel.half);
      if (panel.end < sampling.epoch) continue;
      addOnPanel(
        derivative === 2 ? differentiate(differentiate(q, panel.half), panel.half) : q,
        panel,
        sampling,
        outputs[part].out,
      );
    }
    if (panel.end > end) break;
  }
  if (last && last.end <= end) {
    // Only what exceeds the adiabatic tide rings on. Cutting the drive alone would turn the static tide into ringing.
    for (const [part, tide] of adiabaticMotions(mode, last, 1, outputs).entries())
      kick(part, last.end, motions[part], tide);
  }
  for (const [part, { out }] of outputs.entries())
    addRingdown({ omega, gamma: mode.gamma, kicks: kicks[part] }, sampling, out);
}
