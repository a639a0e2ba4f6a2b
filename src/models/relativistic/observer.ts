// What an observer sees. The line of sight is N = (sin ι cos ψ, sin ι sin ψ, cos ι), with the axes Θ = ∂N/∂ι and
// Φ = (−sin ψ, cos ψ, 0). Vectors here are in the frame that turns with the orbit, where ψ − φ takes the place of ψ.
//
// A ringing star is a moving clock. With R = r − 1 it is at ±X′R n, and c = ±R N·n. What it emits at t arrives at
//   t − X′c − 2X′ ln((R + c + 2X′)/R₀)                        (Rømer and Shapiro delays; R₀ is R at t = 0).
// Its velocity V, with Γ = 1/√(1 − V²), turns each axis e into ẽ = e + (V·e)/(1 − N·V) · (N − ΓV/(Γ + 1)), and
//   d h₊ = K²T (Θ̃MΘ̃ − Φ̃MΦ̃)/(Γ(1 − N·V)),    d h× = 2K²T Θ̃MΦ̃/(Γ(1 − N·V)),
//   M_xx = M₂ − M₀,  M_yy = −M₂ − M₀,  M_zz = 2M₀,  M_xy = −2√(2π/15) Im q″₂,
//   M₂ = 2√(2π/15) Re q″₂,  M₀ = (2/3)√(π/5) q″₀.
import type { Derivative } from "../../mode/mode.js";
import type { Sampling } from "../../numerics/sampling.js";
import type { RingingStar } from "../binary.js";
import type { View } from "../model.js";
import { tailFactor } from "./tail.js";

/** The orbit at one time. */
export class Kinematics {
  // With −0 rather than 0, V8 stores these as doubles from the start, and need not compile the code again.
  time = -0;
  r = -0;
  phi = -0;
  rDot = -0;
  phiDot = -0;
}

/** Two series that are read off the evolution, such as h₊ and h×. */
export interface Observable {
  /** The star whose mode is read, and which derivative of it. Without one, the weights of Re q₂ are the values. */
  readonly mode?: { readonly star: number; readonly derivative: Derivative };
  /** Whether `delay` is ever other than 0. */
  readonly isDelayed: boolean;
  /** The time of arrival less that of emission. It needs only r and φ. */
  delay(point: Kinematics): number;
  /** Writes the weights of Re q₂, Im q₂ and q₀ in the first series, and then in the second. */
  writeWeights(point: Kinematics, out: Float64Array): void;
}

/** An observable's two series, whose sample j is at epoch + j/rate in total masses. Values are added to them. */
export interface SeriesPair extends Sampling {
  readonly observable: Observable;
  readonly first: Float64Array;
  readonly second: Float64Array;
}

/** The merger is not modelled, so a signal that runs to a plunge or disruption fades out over this many total masses. */
export const FADE_TIME = 60;

/** What multiplies the waves that are emitted this long before the signal has faded out. */
export const fade = (timeLeft: number): number =>
  timeLeft >= FADE_TIME ? 1 : Math.sin((Math.PI / 2 / FADE_TIME) * timeLeft) ** 2;

const SECTORAL = 2 * Math.sqrt((2 * Math.PI) / 15);
const ZONAL = 2 * Math.sqrt(Math.PI / 5);

/** The strain of one star's mode. */
export class StarStrain implements Observable {
  readonly mode: Observable["mode"];
  readonly isDelayed: boolean;
  /** 1 for the star, and −1 for its companion. */
  private readonly side: number;
  /** The companion's mass X′. */
  private readonly companion: number;
  private readonly amplitude: number;
  private readonly azimuth: number;
  private readonly sinTilt: number;
  private readonly cosTilt: number;

  /**
   * @param firstRadius r at the first pericenter; undefined to let the waves leave from the centre of mass
   * @param fadedAt the time of emission by which the signal has faded out; Infinity if it does not
   */
  constructor(
    star: RingingStar,
    index: number,
    { inclination, azimuth }: View,
    distance: number,
    private readonly firstRadius: number | undefined,
    private readonly fadedAt: number,
  ) {
    this.mode = { star: index, derivative: 2 };
    this.isDelayed = firstRadius !== undefined;
    this.side = 1 - 2 * index;
    this.companion = star.companionMass;
    this.amplitude = (star.overlapSquared * tailFactor(star)) / distance;
    this.azimuth = azimuth;
    this.sinTilt = Math.sin(inclination);
    this.cosTilt = Math.cos(inclination);
  }

  delay(point: Kinematics): number {
    if (this.firstRadius === undefined) return 0;
    const { companion } = this;
    const ahead = this.ahead(point);
    return -companion * (ahead + 2 * Math.log((point.r - 1 + ahead + 2 * companion) / (this.firstRadius - 1)));
  }

  /** Negative where the star is lensed by its companion: where c < 0 and R + c < 4X′. */
  lensingMargin(point: Kinematics): number {
    const ahead = this.ahead(point);
    return Math.max(ahead, point.r - 1 + ahead - 4 * this.companion);
  }

  writeWeights({ time, r, phi, rDot, phiDot }: Kinematics, out: Float64Array): void {
    const { sinTilt, cosTilt } = this;
    const cos = Math.cos(this.azimuth - phi);
    const sin = Math.sin(this.azimuth - phi);
    const share = this.firstRadius === undefined ? 0 : this.side * this.companion;
    const vx = share * rDot;
    const vy = share * (r - 1) * phiDot;
    const overLorentz = Math.sqrt(1 - vx * vx - vy * vy);
    const along = vx * cos + vy * sin;
    const doppler = 1 / (1 - sinTilt * along);
    // N − ΓV/(Γ + 1), and how much of it each axis gains.
    const bendX = sinTilt * cos - vx / (1 + overLorentz);
    const bendY = sinTilt * sin - vy / (1 + overLorentz);
    const thetaGain = cosTilt * along * doppler;
    const phiGain = (vy * cos - vx * sin) * doppler;
    const thetaX = cosTilt * cos + thetaGain * bendX;
    const thetaY = cosTilt * sin + thetaGain * bendY;
    const thetaZ = -sinTilt + thetaGain * cosTilt;
    const phiX = -sin + phiGain * bendX;
    const phiY = cos + phiGain * bendY;
    const phiZ = phiGain * cosTilt;
    const scale = fade(this.fadedAt - time) * this.amplitude * overLorentz * doppler;
    out[0] = scale * SECTORAL * (thetaX * thetaX - thetaY * thetaY - phiX * phiX + phiY * phiY);
    out[1] = -2 * scale * SECTORAL * (thetaX * thetaY - phiX * phiY);
    out[3] = 2 * scale * SECTORAL * (thetaX * phiX - thetaY * phiY);
    out[4] = -2 * scale * SECTORAL * (thetaX * phiY + thetaY * phiX);
    // M₀ (3ẑẑ − 1), in which the 1 drops out because the new axes are orthonormal too.
    out[2] = scale * ZONAL * (thetaZ * thetaZ - phiZ * phiZ);
    out[5] = 2 * scale * ZONAL * thetaZ * phiZ;
  }

  /** The distance c by which the star is nearer to the observer than its companion is. */
  private ahead({ r, phi }: Kinematics): number {
    return this.side * (r - 1) * this.sinTilt * Math.cos(this.azimuth - phi);
  }
}

/** A star's Q_m/K in the frame that does not turn: the real and imaginary parts of Q₂, or Q₀ and nothing. */
export const modeAmplitude = (star: number, m: 0 | 2): Observable => ({
  mode: { star, derivative: 0 },
  isDelayed: false,
  delay: () => 0,
  writeWeights({ phi }, out) {
    const [cos, sin] = [Math.cos(m * phi), Math.sin(m * phi)];
    out.fill(0);
    if (m === 0) out[2] = 1;
    else [out[0], out[1], out[3], out[4]] = [cos, sin, -sin, cos];
  },
});
