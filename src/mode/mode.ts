// A star's f-mode is the oscillator Q̈_m + 2γQ̇_m + ω²Q_m = M_B W_m K exp(−im(V + ϖ))/R³, for m = 0 and ±2, where K is
// its overlap with the tide (Arredondo & Loutrel, Eqs. 5 and 11, with ϖ added). This folder solves it for q_m = Q_m/K in
// three ways, and this file has what they share.
import { harmonicDecay, meanMotion, type PericenterElements } from "../orbit/elements.js";

/** One star's f-mode in units G = c = M = 1, M being the binary's total mass. */
export interface Mode {
  /** The undamped angular frequency ω. */
  readonly omega: number;
  /** The damping rate γ = 1/τ, which is below ω. */
  readonly gamma: number;
  /** The mass M_B that raises the tide. */
  readonly companionMass: number;
}

/** The derivative 0 asks for q_m = Q_m/K, and 2 for its second time derivative, which gives the strain. */
export type Derivative = 0 | 2;

/** One value for each of Re q₂, Im q₂ and q₀. They give all of the mode, since q₋₂ is the conjugate of q₂. */
export type ModeParts<Value> = Readonly<Record<"re2" | "im2" | "zero", Value>>;

/** The samples of the mode, or of its second derivative. */
export type ModeSeries = ModeParts<Float64Array>;

/** The coefficients of a real linear combination of the mode's parts. */
export type ModeWeights = ModeParts<number>;

/** A combination of the modes, and the series to which it is added. */
export interface ModeOutput {
  readonly weights: ModeWeights;
  readonly out: Float64Array;
}

/** Makes series of zeros, and the outputs that fill each with its own part of the mode. */
export function modeSeries(count: number): { series: ModeSeries; outputs: ModeOutput[] } {
  const parts = ["re2", "im2", "zero"] as const;
  const [re2, im2, zero] = parts.map(() => new Float64Array(count));
  const series = { re2, im2, zero };
  return {
    series,
    outputs: parts.map((part) => ({ weights: { re2: 0, im2: 0, zero: 0, [part]: 1 }, out: series[part] })),
  };
}

/** The tidal coefficients W_±2 and W₀ (Press & Teukolsky 1977, Eq. 24). The paper's Eq. 21 lacks the sign of W₀. */
export const W2 = Math.sqrt((3 * Math.PI) / 10);
export const W0 = -Math.sqrt(Math.PI / 5);

/** The damped mode rings at the angular frequency ω′ = √(ω² − γ²). */
export const ringingFrequency = ({ omega, gamma }: Mode): number => Math.sqrt((omega - gamma) * (omega + gamma));

/**
 * The slowness x = ωξ/n is the passage's duration in radians of the mode, and says how adiabatic the tide is. The
 * ringing left falls as exp(−x). Whatever the orbit, it is about 1e-5 of the tidal spike at x = 20,
 * 1e-7 at 25 and 1e-11 at 35.
 */
export const slowness = ({ omega }: Mode, { p, e }: Pick<PericenterElements, "p" | "e">): number =>
  (omega * harmonicDecay(e)) / meanMotion(p, e);
