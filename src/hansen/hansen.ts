// Hansen coefficients (Arredondo & Loutrel, Eq. 36). At complex k they give the tide's strength at the mode's frequency:
//
//   X^{q,m}(k) = (1/2π) ∫ (r/a)^q exp(imV) exp(−ikℓ) dℓ,
//
// where V is the true anomaly and ℓ the mean anomaly. Off the integers the value depends on the path: `orbit` takes one
// period of the real axis (orbit.ts), and `flyby` one passage with no cut at apocenter (flyby.ts). This file checks the
// domain and picks the method. For Re k < 0 it uses X^{q,m}(k) = X^{q,−m}(−k).
import { InputError } from "../common/input-error.js";
import { add, type Complex } from "../numerics/complex.js";
import { flyby, type HansenTriple } from "./flyby.js";
import { apocenterTerm, onRealAxis } from "./orbit.js";

export type Continuation = "flyby" | "orbit";

/** The steps of the midpoint rule. Poles of higher order and k near 1 need the finer one. */
const TIDAL_STEP = 0.075;
const GENERAL_STEP = 0.03;
const TIDAL_STEP_FROM_K = 10;
/** Below this Re k the real axis is cheap, and the apocenter term decays too slowly for its fixed panels. */
const REAL_AXIS_BELOW_K = 40;
/** exp(π Im k) overflows a double soon after this. */
const MAX_ORBIT_IMAGINARY_K = 225;
const MAX_K = 1e30;

const nearRealAxis = (k: Complex): boolean => Math.abs(k.im) <= Math.abs(k.re) / 10;

function refuseOverflow(): never {
  const message =
    "The coefficient overflows a double. `orbit` grows as exp(π Im k): give a smaller abs(Im k), or use flyby with an eccentricity well above 0.";
  throw new InputError("hansen_overflow", "k", message);
}

function checkFlybyDomain(k: Complex, e: number): void {
  const forCircle = "flyby needs an eccentricity above 0. Use the continuation orbit.";
  const forIndex = "flyby needs abs(Re k) ≥ 1 and abs(Im k) ≤ abs(Re k)/10. Elsewhere use the continuation orbit.";
  if (!(e > 0)) throw new InputError("hansen_domain", "eccentricity", forCircle);
  if (Math.abs(k.re) < 1 || !nearRealAxis(k)) throw new InputError("hansen_domain", "k", forIndex);
}

const generalFlyby = (q: number, m: number, k: Complex, e: number): Complex =>
  flyby(q, Math.abs(m), k, e, GENERAL_STEP)[m < 0 ? "minus" : m > 0 ? "plus" : "zero"];

function orbitCoefficient(q: number, m: number, k: Complex, e: number): Complex {
  if (Math.abs(k.im) > MAX_ORBIT_IMAGINARY_K) refuseOverflow();
  if (k.re < REAL_AXIS_BELOW_K || !nearRealAxis(k)) return onRealAxis(q, m, k, e);
  const fromApocenter = apocenterTerm(q, m, k, e);
  return e > 0 ? add(generalFlyby(q, m, k, e), fromApocenter) : fromApocenter;
}

/** Computes X^{q,m}(k) at eccentricity e. */
export function hansenCoefficient(q: number, m: number, k: Complex, e: number, continuation: Continuation): Complex {
  if (k.re < 0) return hansenCoefficient(q, -m, { re: -k.re, im: -k.im }, e, continuation);
  if (k.re > MAX_K) throw new InputError("hansen_domain", "k", `abs(Re k) can be at most ${MAX_K}.`);
  if (continuation === "flyby") checkFlybyDomain(k, e);
  // At integer k both paths give the same value. For k < m the two halves of the `flyby` path are large and nearly
  // cancel, so the real axis keeps more digits.
  const needsRealAxis = k.im === 0 && Number.isInteger(k.re) && k.re < m;
  const value = continuation === "flyby" && !needsRealAxis ? generalFlyby(q, m, k, e) : orbitCoefficient(q, m, k, e);
  return Number.isFinite(value.re) && Number.isFinite(value.im) ? value : refuseOverflow();
}

/** The tide's three coefficients in one passage: X^{−3,m}(k) for m = −2, 0 and 2. */
export function tidalTriple(k: Complex, e: number, continuation: Continuation): HansenTriple {
  if (continuation === "flyby" && k.re >= TIDAL_STEP_FROM_K) {
    checkFlybyDomain(k, e);
    return flyby(-3, 2, k, e, TIDAL_STEP);
  }
  const [minus, zero, plus] = [-2, 0, 2].map((m) => hansenCoefficient(-3, m, k, e, continuation));
  return { minus, zero, plus };
}
