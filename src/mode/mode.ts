/** One star's f-mode in units G = c = M = 1, M being the binary's total mass. */
export interface Mode {
  /** Undamped angular frequency ω. */
  readonly omega: number;
  /** Damping rate γ = 1/τ; below ω. */
  readonly gamma: number;
  /** M_B, the mass that raises the tide. */
  readonly companionMass: number;
}

/** Sample j is at start + j × step, in total masses from the first pericenter. */
export interface TimeGrid {
  readonly start: number;
  readonly step: number;
  readonly count: number;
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

/** The tidal coefficients W_±2 and W₀ (Press & Teukolsky 1977, Eq. 24). */
export const W2 = Math.sqrt((3 * Math.PI) / 10);
export const W0 = -Math.sqrt(Math.PI / 5);

/** ω′ = √(ω² − γ²), the angular frequency at which the mode rings. */
export const ringingFrequency = ({ omega, gamma }: Mode): number => Math.sqrt((omega - gamma) * (omega + gamma));
