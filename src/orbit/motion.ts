/**
 * Taylor series of the Newtonian two-body motion with 2.5PN radiation reaction in harmonic gauge.
 *
 * These are the osculating equations in variables that stay regular as e → 0 and e → 1. With u = 1/R, σ = RṘ,
 * κ = 8η/5, A = u²(4E + 20u/3), B = u²(2E + 5u) and ′ = R d/dt:
 *
 *     R′ = σ,   σ′ = 1 + 2ER + κAσ,   L′ = −κBL,   E′ = κu²(Aσ² − BL²),   φ′ = Lu,   t′ = R.
 */

export interface State {
  readonly time: number;
  readonly radius: number;
  /** σ = R dR/dt, which is zero at an apsis. */
  readonly radial: number;
  /** Carried apart from the rest, which cannot resolve it when e is near 1. */
  readonly energy: number;
  /** L = √p. */
  readonly momentum: number;
  /** φ = V + ϖ. */
  readonly phase: number;
}

/** The independent variable: t itself, or Sundman's s = ∫ dt/R, which crosses an orbit in fewer steps. */
export type Clock = "time" | "sundman";

/** The degree of every series. */
export const ORDER = 16;

/** Where σ² exceeds this multiple of R, the energy fixes σ without cancellation. */
const WELL_CONDITIONED_RADIAL = 0.5;

export const newSeries = (): Float64Array => new Float64Array(ORDER + 1);

const time = newSeries();
const radius = newSeries();
const radial = newSeries();
const energy = newSeries();
const momentum = newSeries();
const phase = newSeries();
const u = newSeries();
const u2 = newSeries();
const u3 = newSeries();
const a = newSeries();
const b = newSeries();
const aRadial = newSeries();
const bMomentum = newSeries();
const power = newSeries();
const radialRate = newSeries();
const energyRate = newSeries();
const phaseRate = newSeries();

/** The coefficients found by the latest call of `expand`; the next call overwrites them. */
export const motion = { radius, radial, momentum, phase, inverseCube: u3 } as const;

export function apsisState(p: number, e: number, apsis: "pericenter" | "apocenter", longitude = 0): State {
  return {
    time: 0,
    radius: p / (apsis === "pericenter" ? 1 + e : 1 - e),
    radial: 0,
    energy: -((1 - e) * (1 + e)) / (2 * p),
    momentum: Math.sqrt(p),
    phase: apsis === "pericenter" ? longitude : longitude - Math.PI,
  };
}

/** Fills `motion` with series about `state` in x = clock/unit, and returns that unit, a local dynamical time. */
export function expand(state: State, eta: number, clock: Clock): number {
  const inTime = clock === "time";
  const kappa = 1.6 * eta;
  const u0 = 1 / state.radius;
  const unit = (inTime ? state.radius : 1) / Math.sqrt(u0 + 2 * Math.abs(state.energy));
  time[0] = state.time;
  radius[0] = state.radius;
  radial[0] = state.radial;
  energy[0] = state.energy;
  momentum[0] = state.momentum;
  phase[0] = state.phase;

  // Products that do not depend on each other share a loop, so that their additions overlap.
  for (let k = 0; ; k++) {
    let ru = 0;
    let uu = 0;
    let uuu = 0;
    let euu = 0;
    let er = 0;
    let lu = 0;
    for (let j = 1; j < k; j++) {
      const uj = u[j];
      const ej = energy[j];
      const rest = k - j;
      ru += uj * radius[rest];
      uu += uj * u[rest];
      uuu += uj * u2[rest];
      lu += uj * momentum[rest];
      euu += ej * u2[rest];
      er += ej * radius[rest];
    }
    if (k === 0) {
      u[0] = u0;
      u2[0] = u0 * u0;
    } else {
      u[k] = -u0 * (ru + u0 * radius[k]);
      u2[k] = uu + 2 * u0 * u[k];
      uuu += u[k] * u2[0];
      lu += u[k] * momentum[0];
      euu += energy[k] * u2[0];
      er += energy[k] * radius[0];
    }
    u3[k] = uuu + u0 * u2[k];
    if (k === ORDER) return unit;
    euu += energy[0] * u2[k];
    a[k] = 4 * euu + (20 / 3) * u3[k];
    b[k] = 2 * euu + 5 * u3[k];
    phaseRate[k] = lu + u0 * momentum[k];
    expandReaction(k, kappa);
    radialRate[k] = (k === 0 ? 1 : 0) + 2 * (er + energy[0] * radius[k]) + aRadial[k];

    const factor = unit / (k + 1);
    if (inTime) {
      integrateInTime(k, factor);
      time[k + 1] = k === 0 ? unit : 0;
    } else {
      radius[k + 1] = factor * radial[k];
      radial[k + 1] = factor * radialRate[k];
      energy[k + 1] = factor * energyRate[k];
      momentum[k + 1] = -factor * bMomentum[k];
      phase[k + 1] = factor * phaseRate[k];
      time[k + 1] = factor * radius[k];
    }
  }
}

/** Coefficient k of κAσ, κBL and E′. */
function expandReaction(k: number, kappa: number): void {
  let aSum = a[k] * radial[0];
  let bSum = b[k] * momentum[0];
  let gain = 0;
  let loss = 0;
  let rate = 0;
  for (let j = 0; j < k; j++) {
    const sigma = radial[k - j];
    const l = momentum[k - j];
    aSum += a[j] * sigma;
    bSum += b[j] * l;
    gain += aRadial[j] * sigma;
    loss += bMomentum[j] * l;
    rate += power[j] * u2[k - j];
  }
  aRadial[k] = kappa * aSum;
  bMomentum[k] = kappa * bSum;
  power[k] = gain + aRadial[k] * radial[0] - loss - bMomentum[k] * momentum[0];
  energyRate[k] = rate + power[k] * u2[0];
}

/** Coefficient k + 1 of the state, from d/dt = u d/ds. */
function integrateInTime(k: number, factor: number): void {
  let dRadius = 0;
  let dRadial = 0;
  let dEnergy = 0;
  let dMomentum = 0;
  let dPhase = 0;
  for (let j = 0; j <= k; j++) {
    const weight = u[k - j];
    dRadius += weight * radial[j];
    dRadial += weight * radialRate[j];
    dEnergy += weight * energyRate[j];
    dMomentum -= weight * bMomentum[j];
    dPhase += weight * phaseRate[j];
  }
  radius[k + 1] = factor * dRadius;
  radial[k + 1] = factor * dRadial;
  energy[k + 1] = factor * dEnergy;
  momentum[k + 1] = factor * dMomentum;
  phase[k + 1] = factor * dPhase;
}

/** The state at x on the latest expansion. */
export function stateAt(x: number): State {
  let t = 0;
  let r = 0;
  let sigma = 0;
  let e = 0;
  let l = 0;
  let phi = 0;
  for (let k = ORDER; k >= 0; k--) {
    t = t * x + time[k];
    r = r * x + radius[k];
    sigma = sigma * x + radial[k];
    e = e * x + energy[k];
    l = l * x + momentum[k];
    phi = phi * x + phase[k];
  }
  // Without this, rounding at a distant apocenter would swamp the pericenter that follows.
  const squared = 2 * r * (1 + e * r) - l * l;
  if (squared > WELL_CONDITIONED_RADIAL * r) sigma = Math.sign(sigma) * Math.sqrt(squared);
  return { time: t, radius: r, radial: sigma, energy: e, momentum: l, phase: phi };
}

/** A series' radius of convergence, judged by its last two terms because symmetry can cancel either. */
export function convergenceRadius(first: number, nextToLast: number, last: number): number {
  const penultimate = Math.abs(nextToLast / first);
  const size = Math.max(Math.abs(last / first), penultimate * Math.exp(Math.log(penultimate) / (ORDER - 1)));
  // Four square roots are the sixteenth root, and much cheaper than a power.
  return 1 / Math.sqrt(Math.sqrt(Math.sqrt(Math.sqrt(size))));
}
