// A star's f-mode is the oscillator Q̈_m + 2γQ̇_m + ω²Q_m = M_B W_m K exp(−im(V + ϖ))/R³, for m = 0 and ±2, where K is
// its overlap with the tide. This folder solves it in three ways for q_m = Q_m/K; here is what they share.
import { harmonicDecay, meanMotion, type Passage } from "../orbit/elements.js";

/** One star's f-mode in units G = c = M = 1, M being the binary's total mass. */
export interface Mode {
  /** Undamped angular frequency ω. */
  readonly omega: number;
  /** Damping rate γ = 1/τ; below ω. */
  readonly gamma: number;
  /** M_B, the mass that raises the tide. */
  readonly companionMass: number;
}

/** 0 asks for q_m = Q_m/K, and 2 for its second time derivative, which gives the strain. */
export type Derivative = 0 | 2;

/** q₂ and q₀ on a time grid, or their second derivatives. q₋₂ is the conjugate of q₂. */
export interface ModeSeries {
  readonly re2: Float64Array;
  readonly im2: Float64Array;
  readonly zero: Float64Array;
}

/** A real linear combination of Re q₂, Im q₂ and q₀. */
export type Weights = Readonly<Record<keyof ModeSeries, number>>;

/** A combination of the modes, and the series to which it is added. */
export interface Output {
  readonly weights: Weights;
  readonly out: Float64Array;
}

/** Series of zeros, and the outputs that fill each with its own part of the mode. */
export function modeSeries(count: number): { series: ModeSeries; outputs: Output[] } {
  const parts = ["re2", "im2", "zero"] as const;
  const [re2, im2, zero] = parts.map(() => new Float64Array(count));
  const series = { re2, im2, zero };
  return {
    series,
    outputs: parts.map((part) => ({ weights: { re2: 0, im2: 0, zero: 0, [part]: 1 }, out: series[part] })),
  };
}

/** The tidal coefficients W_±2 and W₀ (Press & Teukolsky 1977, Eq. 24). */
export const W2 = Math.sqrt((3 * Math.PI) / 10);
export const W0 = -Math.sqrt(Math.PI / 5);

/** ω′ = √(ω² − γ²), the angular frequency at which the mode rings. */
export const ringingFrequency = ({ omega, gamma }: Mode): number => Math.sqrt((omega - gamma) * (omega + gamma));

/**
 * x = ωξ/n: how slow a passage is for the mode. The ringing that it leaves falls as exp(−x). Whatever the orbit, it is
 * about 1e-5 of the tidal spike at x = 20, 1e-7 at 25 and 1e-11 at 35.
 */
export const slowness = ({ omega }: Mode, { p, e }: Pick<Passage, "p" | "e">): number =>
  (omega * harmonicDecay(e)) / meanMotion(p, e);
