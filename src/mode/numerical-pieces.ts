/** Particular solutions of the mode equation along an arc, as polynomials in time. */
import { apsisState, convergenceRadius, expand, motion, newSeries, ORDER, stateAt } from "../orbit/motion.js";
import { type Arc, sampledRange } from "../orbit/trajectory.js";
import { type Mode, W0, W2 } from "./mode.js";

/** The step as a share of the drive's radius of convergence ρ. */
const STEP_SHARE = 0.27;
/** From this ωρ on, the adiabatic series is good to 16!/(ωρ)¹⁶ = 5e-13 and the drive excites nothing. */
const QUIET_PHASE = 40;
/** Terms that the response needs beyond the drive's, for each radian of the mode's phase in a step. */
const TERMS_PER_RADIAN = 2.5;
const SPARE_TERMS = 3;

/** Re q₂, Im q₂ and q₀ obey the same real equation; arrays interleave them in that order. */
export const CHANNELS = 3;

export interface Piece {
  readonly start: number;
  readonly end: number;
  /** The polynomials are in x = (t − origin)/unit. */
  readonly origin: number;
  readonly unit: number;
  /** Interleaved by channel, lowest power first. */
  readonly coefficients: readonly number[];
  /** Whether this is the adiabatic solution. If not, it is the one that is at rest at `origin`. */
  readonly adiabatic: boolean;
  /** 2 dφ/dt at `origin`, the frequency of the m = 2 drive. */
  readonly driveFrequency: number;
}

const turnRe = newSeries();
const turnIm = newSeries();
const phaseRate = newSeries();
const drive = new Float64Array(CHANNELS * (ORDER + 1));

/**
 * Consecutive pieces that cover the arc's samples and all of it where the mode can be excited. The outermost two are
 * adiabatic. With `fromStart` they reach back to the start of the arc in any case.
 */
export function arcPieces(mode: Mode, arc: Arc, eta: number, fromStart: boolean): Piece[] {
  const { earliest, latest } = sampledRange(arc);
  const incoming = legPieces(mode, arc, eta, arc.start, fromStart ? arc.start : earliest);
  return incoming.reverse().concat(legPieces(mode, arc, eta, arc.end, latest));
}

/** Pieces from the pericenter towards `limit`, until the drive is quiet and `needed` is reached. */
function legPieces(mode: Mode, { passage }: Arc, eta: number, limit: number, needed: number): Piece[] {
  const direction = Math.sign(limit);
  const pieces: Piece[] = [];
  let state = apsisState(passage.p, passage.e, "pericenter", passage.longitude);
  let origin = 0;
  let quiet = false;
  for (;;) {
    const unit = expand(state, eta, "time");
    const reach = unit * expandDrive(mode.companionMass);
    const far = direction * Math.min(Math.abs(origin) + STEP_SHARE * reach, Math.abs(limit));
    quiet ||= mode.omega * reach >= QUIET_PHASE;
    // A leg that gets to its limit closes with a piece of no length, which holds the adiabatic solution there.
    const adiabatic = quiet || origin === limit;
    // The adiabatic series is asymptotic: its terms shrink up to about the power ωρ.
    const coefficients = adiabatic
      ? adiabaticResponse(mode, unit, quiet ? ORDER : Math.max(1, Math.floor(Math.min(ORDER, mode.omega * reach))))
      : responseFromRest(mode, unit, Math.abs(far - origin));
    pieces.push({
      start: Math.min(origin, far),
      end: Math.max(origin, far),
      origin,
      unit,
      coefficients,
      adiabatic,
      driveFrequency: phaseRate[0] / unit,
    });
    if (origin === limit || (quiet && Math.abs(far) > Math.abs(needed))) return pieces;
    state = stateAt((far - origin) / unit);
    origin = far;
  }
}

/** Fills `drive` with M_B W_m exp(−imφ)/R³ on the latest expansion, and returns its radius of convergence. */
function expandDrive(companionMass: number): number {
  const { phase, inverseCube } = motion;
  turnRe[0] = companionMass * W2 * Math.cos(2 * phase[0]);
  turnIm[0] = -companionMass * W2 * Math.sin(2 * phase[0]);
  for (let k = 0; k <= ORDER; k++) {
    let re = 0;
    let im = 0;
    let nextRe = 0;
    let nextIm = 0;
    phaseRate[k] = k < ORDER ? 2 * (k + 1) * phase[k + 1] : 0;
    for (let j = 0; j <= k; j++) {
      const size = inverseCube[k - j];
      const rate = phaseRate[k - j];
      re += size * turnRe[j];
      im += size * turnIm[j];
      nextRe += rate * turnIm[j];
      nextIm -= rate * turnRe[j];
    }
    drive[CHANNELS * k] = re;
    drive[CHANNELS * k + 1] = im;
    drive[CHANNELS * k + 2] = companionMass * W0 * inverseCube[k];
    if (k < ORDER) {
      turnRe[k + 1] = nextRe / (k + 1);
      turnIm[k + 1] = nextIm / (k + 1);
    }
  }
  return convergenceRadius(driveSize(0), driveSize(ORDER - 1), driveSize(ORDER));
}

/** A norm of coefficient k that does not depend on the direction of the pericenter. */
function driveSize(k: number): number {
  const index = CHANNELS * k;
  return Math.sqrt(drive[index] ** 2 + drive[index + 1] ** 2 + drive[index + 2] ** 2);
}

/** The one polynomial that solves the equation for the drive cut at `degree`: the recurrence run downwards. */
function adiabaticResponse({ omega, gamma }: Mode, unit: number, degree: number): number[] {
  const compliance = 1 / (omega * omega);
  const friction = (2 * gamma * compliance) / unit;
  const inertia = compliance / (unit * unit);
  const length = CHANNELS * (degree + 1);
  const q = new Array<number>(length);
  for (let channel = 0; channel < CHANNELS; channel++) {
    let above = 0;
    let twoAbove = 0;
    for (let k = degree; k >= 0; k--) {
      const index = CHANNELS * k + channel;
      const value = compliance * drive[index] - (k + 1) * (friction * above + (k + 2) * inertia * twoAbove);
      q[index] = value;
      twoAbove = above;
      above = value;
    }
  }
  return q;
}

/** The Taylor series of the solution that is at rest at x = 0: the same recurrence run upwards. */
function responseFromRest({ omega, gamma }: Mode, unit: number, duration: number): number[] {
  const degree = ORDER + SPARE_TERMS + Math.ceil(TERMS_PER_RADIAN * omega * duration);
  const stiffness = (omega * unit) ** 2;
  const q = new Array<number>(CHANNELS * (degree + 1));
  for (let index = 0; index < 2 * CHANNELS; index++) q[index] = 0;
  for (let k = 0; k + 2 <= degree; k++) {
    const friction = 2 * gamma * unit * (k + 1);
    const weight = 1 / ((k + 1) * (k + 2));
    for (let index = CHANNELS * k; index < CHANNELS * (k + 1); index++) {
      const force = k <= ORDER ? unit * unit * drive[index] : 0;
      q[index + 2 * CHANNELS] = weight * (force - friction * q[index + CHANNELS] - stiffness * q[index]);
    }
  }
  return q;
}
