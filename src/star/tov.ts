// One static star in general relativity, with G = c = 1: its mass, radius and tidal deformability. From the centre out,
//   dm/dr = 4πr²ε,   dp/dr = −(ε + p)(m + 4πr³p) / (r(r − 2m))        (Tolman, Oppenheimer and Volkoff)
//   r dy/dr = −y² − y e^λ [1 + 4πr²(p − ε)] − r²Q,   y(0) = 2           (Hinderer 2008, Eq. 15, with y = rH′/H)
// with e^λ = r/(r − 2m) and Q = 4πe^λ [5ε + 9p + (ε + p) dε/dp] − 6e^λ/r² − [2 (dp/dr)/(ε + p)]².
import { SOLAR_MASS_METRES } from "../common/units.js";

/** Cold matter, with pressure and energy density in m⁻². */
export interface EquationOfState {
  energyDensity(logPressure: number): number;
  /** The ends of a table. Nothing is solved beyond them. */
  readonly minLogPressure?: number;
  readonly maxLogPressure?: number;
  /** Where the density jumps, highest first. A step of the integration ends at each, and never straddles one. */
  readonly jumpLogPressures?: readonly number[];
}

/** A star's mass in solar masses, its radius in kilometres and its dimensionless tidal deformability Λ. */
export interface Structure {
  readonly mass: number;
  readonly radius: number;
  readonly deformability: number;
}

/** The integration steps by this in s = √(ln p_c − ln p), in which the radius is smooth at the centre. */
const STEP = 0.02;
const FIRST_S = 1e-3;
/** Near the centre the equations go as 1/s, so a step is at most this fraction of s. */
const CENTRAL_STEP_FRACTION = 0.15;
/** Matter below this pressure, 1e21 dyn/cm², is a skin some metres thick. */
const SURFACE_LOG_PRESSURE = Math.log(1e-24);

type State = [radius: number, mass: number, smoothY: number];

/**
 * The TOV equations, and Hinderer's (2008) for y = rH′/H. The third variable is y − ε·4πr³/(m + 4πr³p): its equation
 * has no dε/dp, so it is continuous across a jump in density, and at the surface it is the y of the vacuum outside.
 */
function rates(eos: EquationOfState, logCentral: number, s: number, [r, m, smoothY]: State): State {
  const p = Math.exp(logCentral - s * s);
  const density = eos.energyDensity(logCentral - s * s);
  const area = 4 * Math.PI * r * r;
  const activeMass = m + area * r * p;
  const metric = r / (r - 2 * m);
  const gravity = (activeMass * metric) / (r * r);
  const dpdr = -(density + p) * gravity;
  const weight = (area * r) / activeMass;
  const dWeight = (3 * area - weight * area * (density + 3 * p + r * dpdr)) / activeMass;
  const y = smoothY + weight * density;
  const source = metric * (area * (5 * density + 9 * p) - 6) - (2 * r * gravity) ** 2;
  const dSmoothY = -(y * y + y * metric * (1 + area * (p - density)) + source) / r - density * dWeight;
  const drds = (-2 * s * p) / dpdr;
  return [drds, area * density * drds, dSmoothY * drds];
}

/** Λ = (2/3) k₂/C⁵, with k₂ from Hinderer 2008, Eq. 23 and its erratum. `c` is the compactness C = M/R. */
function deformability(c: number, y: number): number {
  const tail = (1 - 2 * c) ** 2 * (2 - y + 2 * c * (y - 1));
  const series =
    2 * c * (6 - 3 * y + 3 * c * (5 * y - 8)) + 4 * c ** 3 * (13 - 11 * y + c * (3 * y - 2) + 2 * c * c * (1 + y));
  return ((16 / 15) * tail) / (series + 3 * tail * Math.log1p(-2 * c));
}

const along = (state: State, slope: State, step: number): State => [
  state[0] + step * slope[0],
  state[1] + step * slope[1],
  state[2] + step * slope[2],
];

/** The star whose central pressure in m⁻² has the logarithm `logCentral`, by classical Runge–Kutta steps. */
export function solveStar(eos: EquationOfState, logCentral: number): Structure {
  const [p, density] = [Math.exp(logCentral), eos.energyDensity(logCentral)];
  const r = FIRST_S * Math.sqrt((3 * p) / (2 * Math.PI * (density + p) * (density + 3 * p)));
  let state: State = [r, (4 / 3) * Math.PI * r ** 3 * density, 2 - (3 * density) / (density + 3 * p)];
  const surface = Math.sqrt(logCentral - Math.max(SURFACE_LOG_PRESSURE, eos.minLogPressure ?? -Infinity));
  const jumps = (eos.jumpLogPressures ?? []).filter((x) => x < logCentral).map((x) => Math.sqrt(logCentral - x));
  for (let s = FIRST_S, jump = 0; s < surface;) {
    while (jump < jumps.length && jumps[jump] <= s) jump++;
    const next = Math.min(surface, jumps.at(jump) ?? surface, s + Math.min(STEP, CENTRAL_STEP_FRACTION * s));
    const h = next - s;
    const k1 = rates(eos, logCentral, s, state);
    const k2 = rates(eos, logCentral, s + h / 2, along(state, k1, h / 2));
    const k3 = rates(eos, logCentral, s + h / 2, along(state, k2, h / 2));
    const k4 = rates(eos, logCentral, next, along(state, k3, h));
    state = along(along(along(along(state, k1, h / 6), k2, h / 3), k3, h / 3), k4, h / 6);
    s = next;
  }
  const [radius, mass, y] = state;
  return { mass: mass / SOLAR_MASS_METRES, radius: radius / 1000, deformability: deformability(mass / radius, y) };
}
