import { InputError } from "../common/input-error.js";
import { limits } from "../common/limits.js";
import { sumFourierSeries, type FourierSeries } from "../numerics/fourier-series.js";
import { meanMotion } from "../orbit/elements.js";
import { driveHarmonics } from "./harmonic-drive.js";
import type { Derivative, Mode, ModeSeries, TimeGrid } from "./mode.js";

/** q_m(t) = Σ (re + i im) exp(iknt), n being the mean motion. */
export interface HarmonicAmplitudes {
  readonly k: Int32Array;
  readonly re2: Float64Array;
  readonly im2: Float64Array;
  readonly re0: Float64Array;
  readonly im0: Float64Array;
}

/** The terms of q̈ fall as x^3.5 exp(−x), where x = kξ; past x = 32 they add up to 2e-10 of the whole. */
const E_FOLDINGS = 32;
/** On a nearly circular orbit the drive centres on k = −2, not on 0. */
const SPARE_HARMONICS = 8;

/** The steady state after endless passages on a Kepler orbit, as a sum over the orbit's harmonics. */
export function harmonicMode(mode: Mode, p: number, e: number, grid: TimeGrid, derivative: Derivative): ModeSeries {
  const { two, zero } = modeHarmonics(mode, p, e, derivative);
  const period = (2 * Math.PI) / meanMotion(p, e);
  const sampling = [grid.start / period, grid.step / period, grid.count] as const;
  const { re, im } = sumFourierSeries(two, ...sampling);
  return { re2: re, im2: im, zero: sumFourierSeries(zero, ...sampling).re };
}

/** The Fourier coefficients of q₂ and q₀, for k from −K to K. */
export function harmonicAmplitudes(mode: Mode, p: number, e: number): HarmonicAmplitudes {
  const { two, zero } = modeHarmonics(mode, p, e, 0);
  const highest = (two.re.length - 1) / 2;
  const k = Int32Array.from(two.re, (_, index) => index - highest);
  return { k, re2: two.re, im2: two.im, re0: zero.re, im0: zero.im };
}

function modeHarmonics(
  mode: Mode,
  p: number,
  e: number,
  derivative: Derivative,
): { two: FourierSeries; zero: FourierSeries } {
  const highest = highestHarmonic(mode, e);
  if (highest > limits.MAX_HARMONICS) throw tooManyHarmonics(mode, e);
  const drive = driveHarmonics(mode.companionMass, p, e, highest);
  const n = meanMotion(p, e);
  return { two: respond(mode, n, drive.two, derivative), zero: respond(mode, n, drive.zero, derivative) };
}

/** The drive falls as exp(−kξ), with ξ = acosh(1/e) − √(1 − e²), and resonance lifts a term by at most ω/2γ. */
function highestHarmonic({ omega, gamma }: Mode, e: number): number {
  const decay = Math.acosh(1 / e) - Math.sqrt((1 - e) * (1 + e));
  const gain = Math.min(omega / (2 * gamma), 1 / Number.EPSILON);
  // Round-off can leave ξ at or below zero as e → 1.
  return decay > 0 ? Math.ceil((E_FOLDINGS + Math.log1p(gain)) / decay) + SPARE_HARMONICS : Infinity;
}

function respond({ omega, gamma }: Mode, n: number, drive: FourierSeries, derivative: Derivative): FourierSeries {
  const highest = (drive.re.length - 1) / 2;
  const re = new Float64Array(drive.re.length);
  const im = new Float64Array(drive.re.length);
  // (iw)^derivative U_k / (ω² − w² + 2iγw), with w = kn.
  for (let i = 0; i < re.length; i++) {
    const w = (i - highest) * n;
    const detuning = (omega - w) * (omega + w);
    const damping = 2 * gamma * w;
    const scale = (derivative === 2 ? -w * w : 1) / (detuning * detuning + damping * damping);
    re[i] = scale * (drive.re[i] * detuning + drive.im[i] * damping);
    im[i] = scale * (drive.im[i] * detuning - drive.re[i] * damping);
  }
  return { re, im };
}

function tooManyHarmonics(mode: Mode, e: number): InputError {
  let tenThousandths = 9999;
  while (highestHarmonic(mode, tenThousandths / 1e4) > limits.MAX_HARMONICS) tenThousandths--;
  return new InputError(
    "too_many_harmonics",
    "eccentricity",
    `At eccentricity ${e} the harmonic model needs more than ${limits.MAX_HARMONICS} harmonics. ` +
      `Use an eccentricity of at most ${tenThousandths / 1e4}, or the model "resummed" or "numerical".`,
  );
}
