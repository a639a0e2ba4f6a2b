// The solution of q̈ + 2γq̇ + ω²q = U that follows a slow tide with no free ringing: q = U/ω² − (Ü + 2γU̇)/ω⁴ + …
import { InputError } from "../common/input-error.js";
import { NODES, PIECE_HALF, PIECE_LENGTH, PIECE_TERMS } from "../orbit/kernels/layout.js";
import type { Pieces } from "../orbit/pieces.js";
import type { Mode } from "./mode.js";

/** The series is corrected this many times after its leading term. */
const ORDERS = 3;
/** With fewer radians of the mode in half the outermost arc, the series does not converge. */
const MIN_PHASE = 0.4;

/** The oscillator's q and q̇. */
export interface OscillatorState {
  readonly position: number;
  readonly velocity: number;
}

/** The adiabatic solution at the start of the first piece of a drive, or at the end of its last. */
export function adiabaticState(
  { omega, gamma }: Mode,
  { table, count }: Pieces,
  side: "start" | "end",
): OscillatorState {
  const [piece, x] = side === "start" ? [0, -1] : [(count - 1) * PIECE_LENGTH, 1];
  const half = table[piece + PIECE_HALF];
  if (omega * half < MIN_PHASE) {
    const message =
      "The mode is too slow to follow the tide at apocenter, so the numerical model has no quiet start or end. Give a wider or more eccentric orbit.";
    throw new InputError("not_adiabatic", "semi_latus_rectum", message);
  }
  // The array holds the coefficients of q in x = t/half. Each round puts the last q into (U − q̈ − 2γq̇)/ω².
  const q = new Array<number>(NODES + 2).fill(0);
  for (let order = 0; order <= ORDERS; order++) {
    for (let j = 0; j < NODES; j++) {
      const reaction = ((j + 1) / half) * (((j + 2) / half) * q[j + 2] + 2 * gamma * q[j + 1]);
      q[j] = (table[piece + PIECE_TERMS + j] - reaction) / (omega * omega);
    }
  }
  let position = 0;
  let slope = 0;
  for (let j = NODES - 1; j >= 0; j--) {
    slope = slope * x + position;
    position = position * x + q[j];
  }
  return { position, velocity: slope / half };
}
