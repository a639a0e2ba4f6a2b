// Hamilton's equations with the radiation force, in the two zones of an orbit.
//
// Near the companion, the state holds each star's mode. With ν = 2(φ̇ − Ω) for m = 2, and ν = 0 for m = 0,
//   dq/dt = z p + iνq,    dp/dt = z (u_m − ω²q − 2γp) + iνp.
// Far from it, the tide changes too slowly to set the star ringing. A mode is then the adiabatic tide plus a free
// ringing of known form, and no step has to resolve its cycles. The state holds each star's proper time τ and the angle
// α = ∫(φ̇ − Ω) dt, both counted from where the zone was entered. The orbit feels the ringing's mean energy and angular momentum.
import { Equations } from "../../../numerics/kernels/dop853";
import { addressOf, get, set } from "../../../numerics/kernels/doubles";
import { Coupling, modeEnergy, modeMomentum } from "./coupling";
import { CLOCK_SIZE, FIRST_STAR, J, MODE_PARTS, MODE_SIZE, ORBIT_SIZE, PHI, PR, R, STAR_LENGTH } from "./layout";
import { addRadiationForce } from "./radiation";
import { orbitalRate, PointMasses } from "./spacetime";

/** The error of one step, as a fraction of the orbit's size and of the mode's. They hold the strain to about 1e-5. */
const ORBIT_TOLERANCE = 1e-10;
const MODE_TOLERANCE = 1e-6;
/** The same fraction is a smaller error of energy farther out, so beyond this r it grows with r, up to a limit. */
const LOOSENING_RADIUS = 100.0;
const MOST_LOOSENING = 100.0;

/** Room for the estimate of a star's adiabatic tide. */
const TIDE = memory.data(8 * MODE_SIZE, 16);

/** The equations of one zone, laid over an array of MOTION_LENGTH doubles. */
@unmanaged
export class Motion extends Equations {
  starCount: i32;
  radiates: bool;

  /** The point masses follow the fields above, which take under four doubles. */
  get masses(): PointMasses {
    return changetype<PointMasses>(addressOf(changetype<usize>(this), 4));
  }

  star(index: i32): Coupling {
    return changetype<Coupling>(addressOf(changetype<usize>(this), FIRST_STAR + STAR_LENGTH * index));
  }
}

/** Chooses the zone, and gives the length of its state. */
export function setMotion(motion: Motion, near: bool, starCount: i32, radiates: bool): i32 {
  if (offsetof<PointMasses>() > 8 * (FIRST_STAR - 4)) ERROR("Raise FIRST_STAR in layout.ts.");
  if (offsetof<Coupling>() > 8 * STAR_LENGTH) ERROR("Raise STAR_LENGTH in layout.ts.");
  motion.size = ORBIT_SIZE + starCount * (near ? MODE_SIZE : CLOCK_SIZE);
  motion.rates = near ? nearRates.index : farRates.index;
  motion.tolerances = near ? nearTolerances.index : orbitTolerances.index;
  motion.starCount = starCount;
  motion.radiates = radiates;
  return motion.size;
}

export function setSpacetime(motion: Motion, eta: f64, kerr: f64, starMass: f64): void {
  motion.masses.setSpacetime(eta, kerr, starMass);
}

export function setStar(star: Coupling, omega: f64, gamma: f64, weight: f64, companion: f64, w2: f64, w0: f64): void {
  star.omega = omega;
  star.gamma = gamma;
  star.weight = weight;
  star.companion = companion;
  star.w2 = w2;
  star.w0 = w0;
}

export function setRinging(star: Coupling, mode: usize): void {
  star.ringingEnergy = modeEnergy(mode, star.omega);
  star.ringingMomentum = modeMomentum(mode);
}

/** Brings the point masses and each star's coupling to this state. */
export function moveToState(motion: Motion, state: usize): void {
  motion.masses.moveTo(1 / get(state, R), get(state, PR), get(state, J));
  for (let index = 0; index < motion.starCount; index++) motion.star(index).moveTo(motion.masses);
}

/** The Hamiltonian less the rest mass, H − 1/η, of a state of the near zone and the mean of any further ringing. */
export function totalEnergy(motion: Motion, state: usize): f64 {
  moveToState(motion, state);
  let sum = motion.masses.energy();
  for (let index = 0; index < motion.starCount; index++) {
    const star = motion.star(index);
    const mode = addressOf(state, ORBIT_SIZE + MODE_SIZE * index);
    const energy = star.energyOf(mode) + star.ringingEnergy;
    sum += star.weight * (star.z * energy + star.drag * (modeMomentum(mode) + star.ringingMomentum));
  }
  return sum;
}

/** The angular momentum of the same, over η. */
export function totalMomentum(motion: Motion, state: usize): f64 {
  let sum = get(state, J);
  for (let index = 0; index < motion.starCount; index++) {
    const star = motion.star(index);
    sum += star.weight * (modeMomentum(addressOf(state, ORBIT_SIZE + MODE_SIZE * index)) + star.ringingMomentum);
  }
  return sum;
}

/** ∂(2u₂ × re2 + u₀ × zero)/∂u at the present state, times the star's weight. */
export function tidalGradient(motion: Motion, star: Coupling, re2: f64, zero: f64): f64 {
  star.differentiate(motion.masses, 0, 0, 2 * re2, zero);
  return star.weight * star.byU;
}

/** The orbit's rates from H₀ alone. */
function writePointMassRates(masses: PointMasses, out: usize): void {
  set(out, R, masses.ePr * masses.overH0);
  set(out, PR, masses.u * masses.u * masses.eU * masses.overH0);
  set(out, PHI, masses.eJ * masses.overH0);
  set(out, J, 0);
}

/** Adds what H* gives the orbit's rates, for this mode and the share `left` of the star's free ringing. */
function addPull(masses: PointMasses, star: Coupling, mode: usize, left: f64, out: usize): void {
  const energy = star.energyOf(mode) + left * star.ringingEnergy;
  const momentum = modeMomentum(mode) + left * star.ringingMomentum;
  star.differentiate(masses, energy, momentum, -2 * star.z * get(mode, 0), -star.z * get(mode, 2));
  set(out, R, get(out, R) + star.weight * star.byPr);
  set(out, PR, get(out, PR) + star.weight * masses.u * masses.u * star.byU);
  set(out, PHI, get(out, PHI) + star.weight * star.byJ);
  set(out, J, get(out, J) - star.weight * 4 * star.z * star.tide2 * get(mode, 1));
}

function nearRates(motion: Motion, state: usize, out: usize): void {
  moveToState(motion, state);
  writePointMassRates(motion.masses, out);
  for (let index = 0; index < motion.starCount; index++) {
    const star = motion.star(index);
    if (star.weight !== 0) addPull(motion.masses, star, addressOf(state, ORBIT_SIZE + MODE_SIZE * index), 0, out);
  }
  if (motion.radiates) addRadiationForce(motion.masses, get(state, R), out);
  for (let index = 0; index < motion.starCount; index++) {
    const star = motion.star(index);
    const q = addressOf(state, ORBIT_SIZE + MODE_SIZE * index);
    const p = addressOf(q, MODE_PARTS);
    const rates = addressOf(out, ORBIT_SIZE + MODE_SIZE * index);
    const z = star.z;
    const stiffness = star.omega * star.omega;
    const friction = 2 * star.gamma;
    const nu = 2 * (get(out, PHI) - star.drag);
    set(rates, 0, z * get(p, 0) - nu * get(q, 1));
    set(rates, 1, z * get(p, 1) + nu * get(q, 0));
    set(rates, 2, z * get(p, 2));
    set(rates, 3, z * (star.tide2 - stiffness * get(q, 0) - friction * get(p, 0)) - nu * get(p, 1));
    set(rates, 4, z * (-stiffness * get(q, 1) - friction * get(p, 1)) + nu * get(p, 0));
    set(rates, 5, z * (star.tide0 - stiffness * get(q, 2) - friction * get(p, 2)));
  }
}

function farRates(motion: Motion, state: usize, out: usize): void {
  moveToState(motion, state);
  writePointMassRates(motion.masses, out);
  for (let index = 0; index < motion.starCount; index++) {
    const star = motion.star(index);
    if (star.weight === 0) continue;
    const tau = get(state, ORBIT_SIZE + CLOCK_SIZE * index);
    // A segment around the zone's edge reaches back to τ < 0, where a heavily damped ringing must not blow up.
    const left = star.ringingEnergy === 0 ? 0 : Math.exp(min(1, -2 * star.gamma * tau));
    estimateTide(motion.masses, star, TIDE);
    addPull(motion.masses, star, TIDE, left, out);
  }
  if (motion.radiates) addRadiationForce(motion.masses, get(state, R), out);
  for (let index = 0; index < motion.starCount; index++) {
    set(out, ORBIT_SIZE + CLOCK_SIZE * index, motion.star(index).z);
    set(out, ORBIT_SIZE + CLOCK_SIZE * index + 1, get(out, PHI) - motion.star(index).drag);
  }
}

/**
 * The series of adiabatic-tide.ts to second order, which is enough for its pull on the orbit. The derivatives are
 * those of a tide ∝ exp(−imφ)/r³ on a Newtonian orbit. With a = ṙ/r, in the star's proper time,
 *   Du/u = −3a − iν,    D²u/u = 12a² − 3r̈/r − ν² + 8iνa.
 */
function estimateTide(masses: PointMasses, star: Coupling, mode: usize): void {
  const u = masses.u;
  const overZ = 1 / star.z;
  const turning = masses.eJ * masses.overH0;
  const a = masses.ePr * masses.overH0 * u * overZ;
  const nu = 2 * (turning - star.drag) * overZ;
  const radial = 12 * a * a - 3 * (turning * turning - u * u * u);
  const c0 = 1 / (star.omega * star.omega);
  const c1 = -2 * star.gamma * c0 * c0;
  const c2 = -(2 * star.gamma * c1 + c0) * c0;
  set(mode, 0, star.tide2 * (c0 - 3 * a * c1 + (radial - nu * nu) * c2));
  set(mode, 1, star.tide2 * nu * (8 * a * c2 - c1));
  set(mode, 2, star.tide0 * (c0 - 3 * a * c1 + radial * c2));
  set(mode, 3, star.tide2 * (-3 * a * c0 + (radial - nu * nu) * c1));
  set(mode, 4, star.tide2 * nu * (8 * a * c1 - c0));
  set(mode, 5, star.tide0 * (-3 * a * c0 + radial * c1));
}

/** Only the orbit limits a step. The far zone's clocks are integrals along it, and as accurate as it is. */
function orbitTolerances(motion: Motion, state: usize, out: usize): void {
  const r = get(state, R);
  const tolerance = ORBIT_TOLERANCE * min(max(1, r / LOOSENING_RADIUS), MOST_LOOSENING);
  set(out, R, tolerance * r);
  set(out, PR, tolerance * r * orbitalRate(r, get(state, PR), get(state, J)));
  set(out, PHI, tolerance);
  set(out, J, tolerance * abs(get(state, J)));
  for (let i = ORBIT_SIZE; i < motion.size; i++) set(out, i, Infinity);
}

/** The sum over the three parts of a mode's q or p. */
export function sumOfSquares(parts: usize): f64 {
  return get(parts, 0) * get(parts, 0) + get(parts, 1) * get(parts, 1) + get(parts, 2) * get(parts, 2);
}

/** A mode's size is taken from p, since a star may be bulged far more than it moves, and only motion radiates. */
function nearTolerances(motion: Motion, state: usize, out: usize): void {
  orbitTolerances(motion, state, out);
  for (let index = 0; index < motion.starCount; index++) {
    const omega = motion.star(index).omega;
    const q = ORBIT_SIZE + MODE_SIZE * index;
    const bulge = sumOfSquares(addressOf(state, q));
    const moving = sumOfSquares(addressOf(state, q + MODE_PARTS)) / (omega * omega);
    const tolerance = MODE_TOLERANCE * Math.sqrt((moving + 1e-6 * bulge) * (moving / (moving + bulge) + 1e-4));
    for (let part = 0; part < MODE_PARTS; part++) {
      set(out, q + part, tolerance);
      set(out, q + MODE_PARTS + part, tolerance * omega);
    }
  }
}
