// The transform ∫ h exp(−2πift) dt of two ringdowns that differ only in their amplitudes. With w = 2πf, a kick of
// amplitude a + ib gives exp(−iw time) (c + iwa)/((γ + iw)² + ω²), where c = aγ − bω.
// The two lanes hold two frequencies.
import { add, COMPLEX, DOUBLE, lanes0, lanes1, mul, PAIR, productIm, productRe, sub, VECTOR } from "./complex";
import { cosOfTurns, sinOfTurns } from "./turns";

/** ../ringdown-spectrum.ts writes the first five fields, each in both lanes. */
@unmanaged
class Kick {
  time!: v128;
  firstA!: v128;
  firstC!: v128;
  secondA!: v128;
  secondC!: v128;
  /** The delay exp(−iw time) at the two frequencies that come next. */
  delayRe!: v128;
  delayIm!: v128;
  /** The factor that takes the delay two steps along a grid. */
  stepRe!: v128;
  stepIm!: v128;
}
const KICK = offsetof<Kick>();

/** On a grid, the delays follow a recurrence for this many frequencies from exact values. */
const RESTART_EVERY: usize = 256;

/** Writes the frequencies start + j × step, for `count` values of j from `from`. */
export function fillGrid(start: f64, step: f64, from: f64, count: usize, out: usize): void {
  let j = f64x2(from, from + 1);
  for (const end = out + count * DOUBLE; out < end; out += VECTOR, j = add(j, f64x2.splat(2))) {
    v128.store(out, add(f64x2.splat(start), mul(j, f64x2.splat(step))));
  }
}

/** Sets the factor that advances the delay of each kick along a grid with this step. */
export function setGridStep(kicks: usize, kickCount: usize, step: f64): void {
  for (let at = kicks; at < kicks + kickCount * KICK; at += KICK) {
    const kick = changetype<Kick>(at);
    const turns = mul(f64x2.splat(-2 * step), kick.time);
    kick.stepRe = cosOfTurns(turns);
    kick.stepIm = sinOfTurns(turns);
  }
}

function setDelays(kicks: usize, kicksEnd: usize, frequencies: v128): void {
  for (let at = kicks; at < kicksEnd; at += KICK) {
    const kick = changetype<Kick>(at);
    const turns = mul(f64x2.neg(frequencies), kick.time);
    kick.delayRe = cosOfTurns(turns);
    kick.delayIm = sinOfTurns(turns);
  }
}

/** Writes a pair as two complex numbers, or adds it to those that are there. */
function putPair(at: usize, re: v128, im: v128, adds: bool): void {
  v128.store(at, adds ? add(v128.load(at), lanes0(re, im)) : lanes0(re, im));
  v128.store(at, adds ? add(v128.load(at, 16), lanes1(re, im)) : lanes1(re, im), 16);
}

/** The angular frequency w and the oscillator's response 1/((γ + iw)² + ω²) at two frequencies. */
@unmanaged
class Response {
  w!: v128;
  re!: v128;
  im!: v128;
}
const RESPONSE = offsetof<Response>();
const RESPONSES = memory.data(i32((RESTART_EVERY / 2) * RESPONSE), 16);

/** Fills RESPONSES, and returns the address after the last. In a loop of their own the divisions overlap. */
function fillResponses(omega: v128, gamma: v128, frequencies: usize, count: usize): usize {
  const twoPi = f64x2.splat(2 * Math.PI);
  const one = f64x2.splat(1);
  let at = RESPONSES;
  for (let j: usize = 0; j < count; j += 2, at += RESPONSE) {
    const w = mul(twoPi, v128.load(frequencies + j * DOUBLE));
    // The factored ω² − w² keeps its digits at the resonance.
    const re = add(mul(gamma, gamma), mul(sub(omega, w), add(omega, w)));
    const im = mul(f64x2.neg(add(gamma, gamma)), w);
    const scale = f64x2.div(one, add(mul(re, re), mul(im, im)));
    const response = changetype<Response>(at);
    response.w = w;
    response.re = mul(re, scale);
    response.im = mul(im, scale);
  }
  return at;
}

/** Writes or adds each response times Σ exp(−iw time) (c + iwa), and advances the delays. */
function sumKicks(kicks: usize, kicksEnd: usize, responsesEnd: usize, first: usize, second: usize, adds: bool): void {
  for (let at = RESPONSES; at < responsesEnd; at += RESPONSE, first += PAIR, second += PAIR) {
    const response = changetype<Response>(at);
    const w = response.w;
    let firstRe = f64x2.splat(0);
    let firstIm = firstRe;
    let secondRe = firstRe;
    let secondIm = firstRe;
    for (let address = kicks; address < kicksEnd; address += KICK) {
      const kick = changetype<Kick>(address);
      const re = kick.delayRe;
      const im = kick.delayIm;
      firstRe = add(firstRe, productRe(re, im, kick.firstC, mul(w, kick.firstA)));
      firstIm = add(firstIm, productIm(re, im, kick.firstC, mul(w, kick.firstA)));
      secondRe = add(secondRe, productRe(re, im, kick.secondC, mul(w, kick.secondA)));
      secondIm = add(secondIm, productIm(re, im, kick.secondC, mul(w, kick.secondA)));
      const nextIm = productIm(re, im, kick.stepRe, kick.stepIm);
      kick.delayRe = productRe(re, im, kick.stepRe, kick.stepIm);
      kick.delayIm = nextIm;
    }
    const re = response.re;
    const im = response.im;
    putPair(first, productRe(firstRe, firstIm, re, im), productIm(firstRe, firstIm, re, im), adds);
    putPair(second, productRe(secondRe, secondIm, re, im), productIm(secondRe, secondIm, re, im), adds);
  }
}

/** Writes or adds the two spectra at `count` frequencies. A grid needs `setGridStep` beforehand. */
export function writeSpectra(
  kicks: usize,
  kickCount: usize,
  omega: f64,
  gamma: f64,
  frequencies: usize,
  count: usize,
  isGrid: bool,
  first: usize,
  second: usize,
  adds: bool,
): void {
  const kicksEnd = kicks + kickCount * KICK;
  const batch: usize = isGrid ? RESTART_EVERY : 2;
  for (let j: usize = 0; j < count; j += batch) {
    const at = frequencies + j * DOUBLE;
    const responsesEnd = fillResponses(f64x2.splat(omega), f64x2.splat(gamma), at, min(batch, count - j));
    setDelays(kicks, kicksEnd, v128.load(at));
    sumKicks(kicks, kicksEnd, responsesEnd, first + j * COMPLEX, second + j * COMPLEX, adds);
  }
}
