// The waves of the two point masses, in seven multipoles and with no delay. With v = rφ̇, W = v + iṙ,
// δ = X′ − X and ε = 1 − 3η,
//   g_lm = −4η √(π/5) (1 + 8ηu/7) H_lm exp(−im(φ − ψ))
//   d (h₊ − ih×) = Σ g_lm Y_lm(ι) + Σ_{m>0} conj(g_lm) Y_lm(π − ι),
// where Y_lm are the spherical harmonics of spin weight −2 at zero azimuth. Each H_lm is the Newtonian multipole with
// corrections. Their decimal coefficients are this project's fit to 50 Teukolsky orbits, with |a| up to 0.9, e from 0.2
// to 5, and pericenters from 2.8 to 18.
import type { View } from "../model.js";
import { fade, type Kinematics, type Observable } from "./observer.js";
import type { Spacetime } from "./spacetime.js";

/** Y_lm of the multipoles 22, 21, 20, 33, 32, 31 and 44. */
function harmonics(inclination: number): number[] {
  const [c, s] = [Math.cos(inclination / 2), Math.sin(inclination / 2)];
  const ofDegree = (l: number, ...shapes: number[]): number[] =>
    shapes.map((shape) => shape * Math.sqrt((2 * l + 1) / (4 * Math.PI)));
  return [
    ...ofDegree(2, c ** 4, 2 * c ** 3 * s, Math.sqrt(6) * (c * s) ** 2),
    ...ofDegree(3, -Math.sqrt(6) * c ** 5 * s, c ** 4 * (6 * c * c - 5), Math.sqrt(10) * c ** 3 * s * (3 * c * c - 2)),
    ...ofDegree(4, Math.sqrt(28) * c ** 6 * s * s),
  ];
}

/** The order m of the same multipoles. */
const ORDERS = [2, 1, 0, 3, 2, 1, 4];

export class OrbitStrain implements Observable {
  readonly isDelayed = false;
  /** What the real part of each H_lm exp(−im(φ − ψ)) adds to h₊, and its imaginary part to h×. */
  private readonly plus: Float64Array;
  private readonly cross: Float64Array;
  private readonly azimuth: number;
  /** The real and imaginary part of each H_lm, and of exp(−im(φ − ψ)) for m from 0 to 4. */
  private readonly multipoles = new Float64Array(2 * ORDERS.length);
  private readonly phases = Float64Array.of(1, 0, 0, 0, 0, 0, 0, 0, 0, 0);

  /** @param fadedAt the time by which the signal has faded out; Infinity if it does not */
  constructor(
    private readonly spacetime: Spacetime,
    { inclination, azimuth }: View,
    distance: number,
    private readonly fadedAt: number,
  ) {
    const scale = (-4 * spacetime.eta * Math.sqrt(Math.PI / 5)) / distance;
    const direct = harmonics(inclination);
    const mirrored = harmonics(Math.PI - inclination).map((value, k) => (ORDERS[k] > 0 ? value : 0));
    this.plus = Float64Array.from(direct, (value, k) => scale * (value + mirrored[k]));
    this.cross = Float64Array.from(direct, (value, k) => scale * (mirrored[k] - value));
    this.azimuth = azimuth;
  }

  delay(): number {
    return 0;
  }

  writeWeights({ time, r, phi, rDot, phiDot }: Kinematics, out: Float64Array): void {
    const { multipoles, phases } = this;
    this.findMultipoles(1 / r, r * phiDot, rDot);
    const cos = Math.cos(this.azimuth - phi);
    const sin = Math.sin(this.azimuth - phi);
    for (let at = 2; at < phases.length; at += 2) {
      phases[at] = phases[at - 2] * cos - phases[at - 1] * sin;
      phases[at + 1] = phases[at - 2] * sin + phases[at - 1] * cos;
    }
    let plus = 0;
    let cross = 0;
    for (let k = 0; k < ORDERS.length; k++) {
      const at = 2 * ORDERS[k];
      plus += this.plus[k] * (multipoles[2 * k] * phases[at] - multipoles[2 * k + 1] * phases[at + 1]);
      cross += this.cross[k] * (multipoles[2 * k] * phases[at + 1] + multipoles[2 * k + 1] * phases[at]);
    }
    const scale = fade(this.fadedAt - time) * (1 + ((8 / 7) * this.spacetime.eta) / r);
    out[0] = scale * plus;
    out[3] = scale * cross;
    out[1] = out[2] = out[4] = out[5] = 0;
  }

  /** Fills `multipoles` from u, v and d = ṙ. */
  private findMultipoles(u: number, v: number, d: number): void {
    const { eta, kerr: a, starMass } = this.spacetime;
    const h = this.multipoles;
    const delta = 1 - 2 * starMass;
    const epsilon = 1 - 3 * eta;
    const speedSquared = v * v + d * d;
    const squareRe = v * v - d * d;
    const squareIm = 2 * v * d;

    // H₂₂ = (W² + u) [1 + 0.874ṙ² + u(2.49v + 6.45u + 11.6vṙ − 4.87au)] − u²(4.75 + 59iṙ²)
    const factor22 = 1 + 0.874 * d * d + u * (2.49 * v + 6.45 * u + 11.6 * v * d - 4.87 * a * u);
    h[0] = (squareRe + u) * factor22 - 4.75 * u * u;
    h[1] = squareIm * factor22 - 59 * u * u * d * d;

    // H₂₁ = −(2i/3) δuv [1 + 2.44uv − 0.792i|W|² + 6.51ivṙ] + 1.3i au²
    const newtonian21 = (2 / 3) * delta * u * v;
    h[2] = newtonian21 * (6.51 * v * d - 0.792 * speedSquared);
    h[3] = 1.3 * a * u * u - newtonian21 * (1 + 2.44 * u * v);

    // H₂₀ = √(2/3) (|W|² − u) [1 − 14.2uv²] + 38.9u²ṙ²
    h[4] = Math.sqrt(2 / 3) * (speedSquared - u) * (1 - 14.2 * u * v * v) + 38.9 * u * u * d * d;

    // H₃₃ = iδ {√(5/42) (W³ + u(7v/2 + 2iṙ)) [1 + uv(10.2v − 2.53a − 1.97i)] + u²v(9.24ṙ − 3.96)}
    const re33 = Math.sqrt(5 / 42) * (squareRe * v - squareIm * d + 3.5 * u * v);
    const im33 = Math.sqrt(5 / 42) * (squareRe * d + squareIm * v + 2 * u * d);
    const factorRe33 = 1 + u * v * (10.2 * v - 2.53 * a);
    const factorIm33 = -1.97 * u * v;
    h[6] = -delta * (re33 * factorIm33 + im33 * factorRe33);
    h[7] = delta * (re33 * factorRe33 - im33 * factorIm33 + u * u * v * (9.24 * d - 3.96));

    // H₃₂ = ε (√(5/7)/6) uv(4v + iṙ) [1 − 1.25i|W|² + 5.85ivṙ]
    const norm = Math.sqrt(5 / 7) / 6;
    const factorIm32 = 5.85 * v * d - 1.25 * speedSquared;
    h[8] = epsilon * norm * u * v * (4 * v - d * factorIm32);
    h[9] = epsilon * norm * u * v * (4 * v * factorIm32 + d);

    // H₃₁ = iδ (|W|²W − u(7v/6 + 2iṙ))/√14
    h[10] = -delta * Math.sqrt(1 / 14) * (speedSquared - 2 * u) * d;
    h[11] = delta * Math.sqrt(1 / 14) * (speedSquared - (7 / 6) * u) * v;

    // H₄₄ = ε {3.57u³ − (√(5/7)/6) (W⁴ + u(17v²/2 + 9ivṙ − 3ṙ² + 7u/6)) [1 + u(16.1uv − 3.17av − 1.41i)]}
    const re44 = norm * (squareRe * squareRe - squareIm * squareIm + u * (8.5 * v * v - 3 * d * d + (7 / 6) * u));
    const im44 = norm * (2 * squareRe * squareIm + 9 * u * v * d);
    const factorRe44 = 1 + u * v * (16.1 * u - 3.17 * a);
    const factorIm44 = -1.41 * u;
    h[12] = epsilon * (3.57 * u * u * u - (re44 * factorRe44 - im44 * factorIm44));
    h[13] = -epsilon * (re44 * factorIm44 + im44 * factorRe44);
  }
}
