// Two shapes made from Kaiser's window, I₀(β√(1 − x²)), which is about as narrow in frequency as its length allows.

/** Samples that the interpolation reads. With this β it is good to 1e-7 up to a quarter of the rate. */
export const TAPS = 20;
const INTERPOLATION_BETA = 15.7;
/** Rows of the table in one sample. Straight lines between them are good to 1e-7 too. */
const PHASES = 2048;

function besselI0(x: number): number {
  let sum = 1;
  for (let k = 1, term = 1; term > Number.EPSILON * sum; k++) {
    term *= (x / (2 * k)) ** 2;
    sum += term;
  }
  return sum;
}

function tabulateTaps(): Float64Array {
  const centre = besselI0(INTERPOLATION_BETA);
  return new Float64Array((PHASES + 2) * TAPS).map((_, index) => {
    const x = (index % TAPS) - (TAPS / 2 - 1) - Math.floor(index / TAPS) / PHASES;
    const window = besselI0(INTERPOLATION_BETA * Math.sqrt(Math.max(0, 1 - ((2 * x) / TAPS) ** 2))) / centre;
    return x === 0 ? 1 : (window * Math.sin(Math.PI * x)) / (Math.PI * x);
  });
}

let table: Float64Array | undefined;

/** Writes the weights that interpolate a series at `position`, in samples. Returns the sample that the first is for. */
export function interpolationTaps(position: number, taps: Float64Array): number {
  const rows = (table ??= tabulateTaps());
  const before = Math.floor(position);
  const phase = (position - before) * PHASES;
  const share = phase - (phase | 0);
  const row = (phase | 0) * TAPS;
  for (let i = 0; i < TAPS; i++) taps[i] = rows[row + i] + share * (rows[row + TAPS + i] - rows[row + i]);
  return before - (TAPS / 2 - 1);
}

/** A ramp that lasts T widens a spectrum by this many times 1/T. What it spreads further is under 1e-8. */
export const RAMP_CYCLES = 6;

/** The Fourier coefficient k of Kaiser's window with β = π × RAMP_CYCLES. */
function coefficient(k: number): number {
  const root = Math.PI * Math.sqrt(RAMP_CYCLES ** 2 - k ** 2);
  return Math.sinh(root) / root;
}

const RAMP_SINES = Float64Array.from({ length: RAMP_CYCLES - 1 }, (_, index) => {
  const k = index + 1;
  return ((-1) ** k * coefficient(k)) / (coefficient(0) * Math.PI * k);
});

/** The integral of that window. It rises from 0 at x = 0 to 1 at x = 1, and ramp(x) + ramp(1 − x) = 1. */
export function ramp(x: number): number {
  if (x <= 0 || x >= 1) return x <= 0 ? 0 : 1;
  const twiceCos = 2 * Math.cos(2 * Math.PI * x);
  let above = 0;
  let twoAbove = 0;
  for (let k = RAMP_SINES.length - 1; k >= 0; k--) {
    const term = RAMP_SINES[k] + twiceCos * above - twoAbove;
    twoAbove = above;
    above = term;
  }
  return x + above * Math.sin(2 * Math.PI * x);
}
