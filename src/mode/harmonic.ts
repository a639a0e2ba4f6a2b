// The mode's steady state on a Kepler orbit, as a sum over the harmonics U_k of its drive (Arredondo & Loutrel, Eq. 38):
//   q_m = Σ U_k exp(iknt)/(ω² − k²n² + 2iγkn), over all integers k.
import { InputError } from "../common/input-error.js";
import { sumFourierSeries, type FourierSeries } from "../numerics/fourier-series.js";
import type { Sampling } from "../numerics/sampling.js";
import { harmonicDecay, meanMotion } from "../orbit/elements.js";
import { driveHarmonics } from "./harmonic-drive.js";
import type { Derivative, Mode, ModeSeries } from "./mode.js";

/** The coefficients of exp(iknt) in q₂ and q₀, for k from −K to K, n being the mean motion. */
export interface HarmonicAmplitudes {
  readonly two: FourierSeries;
  readonly zero: FourierSeries;
}

type KeplerOrbit = { readonly p: number; readonly e: number };

/** The terms of q̈ fall as x^3.5 exp(−x), where x = kξ; past x = 32 they add up to 2e-10 of the whole. */
const E_FOLDINGS = 32;
/** On a nearly circular orbit the drive centres on k = −2, not on 0. */
const SPARE_HARMONICS = 8;

/** Samples the steady state after endless passages on a Kepler orbit. */
export function harmonicMode(
  { two, zero }: HarmonicAmplitudes,
  { p, e }: KeplerOrbit,
  { epoch, rate }: Sampling,
  count: number,
): ModeSeries {
  const period = (2 * Math.PI) / meanMotion(p, e);
  const [q2, q0] = sumFourierSeries([two, zero], epoch / period, 1 / rate / period, count);
  return { re2: q2.re, im2: q2.im, zero: q0.re };
}

/** Solves for the coefficients of the mode. `limit` is the most harmonics allowed on each side of zero. */
export function harmonicAmplitudes(
  mode: Mode,
  { p, e }: KeplerOrbit,
  derivative: Derivative,
  limit: number,
): HarmonicAmplitudes {
  const highest = highestHarmonic(mode, e);
  if (highest > limit) throw tooManyHarmonics(mode, e, limit);
  const drive = driveHarmonics(mode.companionMass, p, e, highest);
  const n = meanMotion(p, e);
  return { two: forcedResponse(mode, n, drive.two, derivative), zero: forcedResponse(mode, n, drive.zero, derivative) };
}

/** The drive falls as exp(−kξ), and resonance lifts a term by at most ω/2γ. */
function highestHarmonic({ omega, gamma }: Mode, e: number): number {
  const gain = Math.min(omega / (2 * gamma), 1 / Number.EPSILON);
  return Math.ceil((E_FOLDINGS + Math.log1p(gain)) / harmonicDecay(e)) + SPARE_HARMONICS;
}

function forcedResponse(
  { omega, gamma }: Mode,
  n: number,
  drive: FourierSeries,
  derivative: Derivative,
): FourierSeries {
  const highest = (drive.re.length - 1) / 2;
  const re = new Float64Array(drive.re.length);
  const im = new Float64Array(drive.re.length);
  // Each term is (iw)^derivative U_k / (ω² − w² + 2iγw), with w = kn.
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

function tooManyHarmonics(mode: Mode, e: number, limit: number): InputError {
  let tenThousandths = 9999;
  while (highestHarmonic(mode, tenThousandths / 1e4) > limit) tenThousandths--;
  return new InputError(
    "too_many_harmonics",
    "eccentricity",
    `At eccentricity ${e} the harmonic model needs more than ${limit} harmonics. ` +
      `Use an eccentricity of at most ${tenThousandths / 1e4}, or the model "resummed" or "numerical".`,
  );
}
