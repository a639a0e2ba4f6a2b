// The mode of a star that follows the tide with no free ringing. With D = (d/dt − iν)/z, the derivative in the star's
// proper time, the mode obeys D²q + 2γDq + ω²q = u. Its slow solution is the asymptotic series
//   q = Σ c_k D^k u,    c₀ = 1/ω²,    c_k = −(2γ c_{k−1} + c_{k−2})/ω²,
// and Dq and D²q are the same sum over higher derivatives, so that D²q loses no digits however slow the tide is.
import { DERIVATIVE, MIDDLE, NODE_COUNT, type ChebyshevSegment } from "./chebyshev-segment.js";
import { J, MODE_PARTS, PHI, PR, R } from "./state.js";

const MOST_DERIVATIVES = 10;
/** The series stops at a term that is this small beside the first term of D²q. */
const NEGLIGIBLE = 1e-7;
const SIZE = MODE_PARTS * NODE_COUNT;

export class AdiabaticTide {
  /** q, Dq and D²q. Each has Re q₂, Im q₂ and q₀ at the first node, then at the second, and so on. */
  readonly sums: Float64Array[];
  /** The last term of q over its first, in the middle of the segment: about the error of the sum. */
  uncertainty = 0;
  private readonly derivatives: Float64Array[];
  private readonly overZ: Float64Array;
  private readonly nu: Float64Array;

  constructor(private readonly segment: ChebyshevSegment) {
    const memory = new Float64Array(7 * SIZE);
    const vectors = Array.from({ length: 7 }, (_, k) => memory.subarray(k * SIZE, (k + 1) * SIZE));
    [this.overZ, this.nu] = vectors;
    this.derivatives = vectors.slice(2, 4);
    this.sums = vectors.slice(4);
  }

  /** Fills `sums` for the star of this index, along the present segment. */
  solve(index: number): void {
    const { omega, gamma } = this.segment.motion.stars[index];
    const { derivatives, sums } = this;
    this.writeTide(index, derivatives[0]);
    for (const sum of sums) sum.fill(0);
    let [c, previous, beforeThat] = [1 / (omega * omega), 0, 0];
    // The size of each term, |D^k u|/ω^k.
    const sizes: number[] = [];
    for (let k = 0, power = 1; ; k++, power *= omega) {
      const term = derivatives[k % 2];
      const middle = MODE_PARTS * MIDDLE;
      sizes.push(Math.sqrt(term[middle] ** 2 + term[middle + 1] ** 2 + term[middle + 2] ** 2) / power);
      // An asymptotic series is best cut where its terms begin to grow.
      if (k > 2 && sizes[k] > sizes[k - 2]) return;
      for (let i = 0; i < SIZE; i++) {
        sums[0][i] += c * term[i];
        sums[1][i] += previous * term[i];
        sums[2][i] += beforeThat * term[i];
      }
      this.uncertainty = sizes[k] / sizes[0];
      if (k === MOST_DERIVATIVES || (k > 2 && sizes[k] < NEGLIGIBLE * sizes[2])) return;
      [c, previous, beforeThat] = [-(2 * gamma * c + previous) / (omega * omega), c, previous];
      this.differentiate(term, derivatives[(k + 1) % 2]);
    }
  }

  private writeTide(index: number, out: Float64Array): void {
    const { motion, states, rates } = this.segment;
    const star = motion.stars[index];
    for (let k = 0; k < NODE_COUNT; k++) {
      motion.masses.moveTo(1 / states[k][R], states[k][PR], states[k][J]);
      star.moveTo(motion.masses);
      this.overZ[k] = 1 / star.z;
      this.nu[k] = 2 * (rates[k * motion.size + PHI] - star.drag);
      out[MODE_PARTS * k] = star.tide2;
      out[MODE_PARTS * k + 1] = 0;
      out[MODE_PARTS * k + 2] = star.tide0;
    }
  }

  private differentiate(values: Float64Array, out: Float64Array): void {
    const perTime = 1 / this.segment.length;
    for (let row = 0; row < NODE_COUNT; row++) {
      let re = 0;
      let im = 0;
      let zero = 0;
      for (let k = 0; k < NODE_COUNT; k++) {
        const weight = DERIVATIVE[row * NODE_COUNT + k];
        re += weight * values[3 * k];
        im += weight * values[3 * k + 1];
        zero += weight * values[3 * k + 2];
      }
      out[3 * row] = (re * perTime + this.nu[row] * values[3 * row + 1]) * this.overZ[row];
      out[3 * row + 1] = (im * perTime - this.nu[row] * values[3 * row]) * this.overZ[row];
      out[3 * row + 2] = zero * perTime * this.overZ[row];
    }
  }
}
