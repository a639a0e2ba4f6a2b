// The driven oscillator q̈_m + 2γq̇_m + ω²q_m = M_B W_m exp(−im(V + ϖ))/R³, solved exactly for a drive that is a
// polynomial on each arc of the orbit. There the mode is a polynomial (kernels/forced.ts) plus free ringing. Where two
// arcs meet, a kick to the ringing takes up the jump between their polynomials.
import { InputError } from "../common/input-error.js";
import { multiply } from "../numerics/complex.js";
import { addRingdowns, type Kick } from "../numerics/ringdown.js";
import { timeOfSample, type Sampling } from "../numerics/sampling.js";
import {
  ARC_COS,
  ARC_INVERSE_RADIUS,
  ARC_SIN,
  NODES,
  PIECE_FIRST_POSITION,
  PIECE_FIRST_VELOCITY,
  PIECE_LAST_POSITION,
  PIECE_LAST_VELOCITY,
  PIECE_LENGTH,
  PIECE_START,
} from "../orbit/kernels/layout.js";
import type { Orbit } from "../orbit/passages.js";
import { addPieces, withPieces, type NodeValues, type Pieces } from "../orbit/pieces.js";
import { adiabaticState, type OscillatorState } from "./adiabatic.js";
import { ringingFrequency, W0, W2, type Derivative, type Mode, type ModeOutput, type ModeWeights } from "./mode.js";

interface OscillatorKernels {
  solvePieces(pieces: number, count: number, omega: number, gamma: number, derivative: Derivative): void;
}

/** The equation is linear, so a combination of the modes has the same combination of their drives. */
function driveAtNodes({ companionMass }: Mode, { re2, im2, zero }: ModeWeights, longitude: number): NodeValues {
  const [turnCos, turnSin] = [Math.cos(2 * longitude), Math.sin(2 * longitude)];
  // These weights multiply cos 2φ and sin 2φ, where φ is the angle from the leg's pericenter.
  const cosWeight = companionMass * W2 * (re2 * turnCos - im2 * turnSin);
  const sinWeight = -companionMass * W2 * (re2 * turnSin + im2 * turnCos);
  const constant = companionMass * W0 * zero;
  return (records, arc, values, first) => {
    for (let j = 0, node = arc; j < NODES; j++, node++) {
      const cos = records[node + ARC_COS];
      const sin = records[node + ARC_SIN];
      const inverseRadius = records[node + ARC_INVERSE_RADIUS];
      const pattern = cosWeight * (cos - sin) * (cos + sin) + sinWeight * 2 * cos * sin + constant;
      values[first + j] = pattern * inverseRadius * inverseRadius * inverseRadius;
    }
  };
}

/** The free ringing of one combination of the modes, as it builds up from arc to arc. */
class FreeRinging {
  readonly kicks: Kick[] = [];
  readonly omega: number;
  readonly gamma: number;
  /** The state of the polynomial part at the end of the latest arc. */
  state?: OscillatorState;

  constructor(
    mode: Mode,
    private readonly derivative: Derivative,
  ) {
    this.omega = ringingFrequency(mode);
    this.gamma = mode.gamma;
  }

  /** Keeps q and q̇ continuous where the polynomial jumps to `next`. */
  jumpTo(next: OscillatorState, time: number): void {
    const { omega, gamma, state = REST } = this;
    const re = state.position - next.position;
    const jump = { re, im: -(state.velocity - next.velocity + gamma * re) / omega };
    // Each time derivative brings a factor iω′ − γ.
    const square = { re: gamma * gamma - omega * omega, im: -2 * gamma * omega };
    this.kicks.push({ time, amplitude: this.derivative === 2 ? multiply(jump, square) : jump });
  }

  /** Adds a kick at the start of each solved piece. */
  follow({ table, count }: Pieces): void {
    for (let piece = 0; piece < count * PIECE_LENGTH; piece += PIECE_LENGTH) {
      const first = { position: table[piece + PIECE_FIRST_POSITION], velocity: table[piece + PIECE_FIRST_VELOCITY] };
      this.jumpTo(first, table[piece + PIECE_START]);
      this.state = { position: table[piece + PIECE_LAST_POSITION], velocity: table[piece + PIECE_LAST_VELOCITY] };
    }
  }
}

const REST: OscillatorState = { position: 0, velocity: 0 };

function checkRest({ passages, trajectory }: Orbit): void {
  if (Number.isFinite(trajectory.firstApocenter(passages))) return;
  const message =
    "The incoming orbit is unbound (a capture), so there is no apocenter to rest at. Use the start adiabatic, or the reference apocenter.";
  throw new InputError("rest_for_capture", "start", message);
}

/** Adds each output's combination of the modes, or of their second derivatives. Times are in total masses. */
export function addNumericalMode(
  mode: Mode,
  orbit: Orbit,
  sampling: Sampling,
  start: "adiabatic" | "rest",
  derivative: Derivative,
  outputs: readonly ModeOutput[],
): void {
  if (start === "rest") checkRest(orbit);
  const { passages, trajectory } = orbit;
  const lastPericenter = passages[passages.length - 1].time;
  const windowEnd = timeOfSample(sampling, outputs[0].out.length);
  const ringings = outputs.map(() => new FreeRinging(mode, derivative));
  for (const leg of trajectory.legs(passages, sampling.epoch)) {
    const reachesLastApocenter = leg.end > lastPericenter && leg.end <= windowEnd;
    for (const [part, { weights, out }] of outputs.entries()) {
      const ringing = ringings[part];
      withPieces<OscillatorKernels>(leg, windowEnd, driveAtNodes(mode, weights, leg.longitude), (pieces) => {
        ringing.state ??= start === "rest" ? REST : adiabaticState(mode, pieces, "start");
        const lastTide = reachesLastApocenter && adiabaticState(mode, pieces, "end");
        pieces.kernels.solvePieces(pieces.table.byteOffset, pieces.count, mode.omega, mode.gamma, derivative);
        ringing.follow(pieces);
        // Only what exceeds the adiabatic tide rings on. Merely cutting the drive would make the static tide ring.
        if (lastTide) ringing.jumpTo(lastTide, leg.end);
        addPieces(pieces, sampling, out);
      });
    }
    if (leg.end > windowEnd) break;
  }
  for (const [part, { out }] of outputs.entries()) addRingdowns([ringings[part]], sampling, out);
}
