// Samples of Σ Re[amplitude × exp((iω − γ)(t − time))], over the kicks that have come by t. Between two kicks the sum
// is one damped sinusoid, so the cost is that of the samples plus that of the kicks.
import { add, DOUBLE, lanes0, lanes1, mul, PAIR, phasor, productRe, times, VECTOR } from "./complex";

/** A sample is the product of a power of one step, z^j for j below this, and the value at the start of its group. */
const GROUP: usize = 64;

/** A header, followed by the powers of z as pairs, and then the kicks. ../ringdown.ts writes its first five fields. */
@unmanaged
class Ringdown {
  omega!: f64;
  gamma!: f64;
  epoch!: f64;
  rate!: f64;
  kickCount!: f64;
  /** The kicks before this one end before the samples that are still to come. */
  current!: usize;
  /** The factor z^GROUP, where z = exp((iω − γ)/rate). */
  groupStep!: v128;
}

@unmanaged
class Kick {
  /** `prepareRingdown` adds what is left of the earlier kicks. */
  amplitude!: v128;
  time!: f64;
  firstSample!: f64;
}

function powersOf(ringdown: Ringdown): usize {
  return changetype<usize>(ringdown) + offsetof<Ringdown>();
}

function kickOf(ringdown: Ringdown, index: usize): Kick {
  return changetype<Kick>(powersOf(ringdown) + GROUP * VECTOR + index * offsetof<Kick>());
}

/** How many doubles come before the first kick. */
export function ringdownHeaderLength(): usize {
  return (GROUP * VECTOR + offsetof<Ringdown>()) / DOUBLE;
}

/** Returns exp((iω − γ) time). */
function propagator(ringdown: Ringdown, time: f64): v128 {
  return mul(f64x2.splat(Math.exp(-ringdown.gamma * time)), phasor((ringdown.omega / (2 * Math.PI)) * time));
}

/** Fills in the powers of z, and adds to each kick what is left of those before it. */
export function prepareRingdown(address: usize): void {
  const ringdown = changetype<Ringdown>(address);
  ringdown.current = 0;
  ringdown.groupStep = propagator(ringdown, f64(GROUP) / ringdown.rate);
  const step = propagator(ringdown, 1 / ringdown.rate);
  let power = f64x2(1, 0);
  for (let j: usize = 0; j < GROUP; j++, power = times(power, step)) {
    const at = powersOf(ringdown) + (j & ~1) * VECTOR + (j & 1) * DOUBLE;
    store<f64>(at, f64x2.extract_lane(power, 0));
    store<f64>(at, f64x2.extract_lane(power, 1), 16);
  }
  for (let index: usize = 1; index < usize(ringdown.kickCount); index++) {
    const before = kickOf(ringdown, index - 1);
    const kick = kickOf(ringdown, index);
    kick.amplitude = add(kick.amplitude, times(before.amplitude, propagator(ringdown, kick.time - before.time)));
  }
}

/** Returns Re[(re + i im) z^j] for the two powers at an address. */
function twoSamples(re: v128, im: v128, powers: usize): v128 {
  return productRe(re, im, v128.load(powers), v128.load(powers, 16));
}

/** Adds Re[start × z^j] to the samples from the address `at` to before `end`. */
function addSinusoid(ringdown: Ringdown, start: v128, at: usize, end: usize): void {
  for (; at < end; start = times(start, ringdown.groupStep)) {
    const re = lanes0(start, start);
    const im = lanes1(start, start);
    const stop = min(end, at + GROUP * DOUBLE);
    let powers = powersOf(ringdown);
    for (; at + 4 * VECTOR <= stop; at += 4 * VECTOR, powers += 4 * PAIR) {
      v128.store(at, add(v128.load(at), twoSamples(re, im, powers)));
      v128.store(at, add(v128.load(at, 16), twoSamples(re, im, powers + PAIR)), 16);
      v128.store(at, add(v128.load(at, 32), twoSamples(re, im, powers + 2 * PAIR)), 32);
      v128.store(at, add(v128.load(at, 48), twoSamples(re, im, powers + 3 * PAIR)), 48);
    }
    for (; at < stop; at += VECTOR, powers += PAIR) {
      const sum = add(v128.load(at), twoSamples(re, im, powers));
      if (at + DOUBLE < stop) v128.store(at, sum);
      else store<f64>(at, f64x2.extract_lane(sum, 0));
    }
  }
}

/**
 * Adds the samples from `from` to before `end` to `out`, which starts at `from`. Calls must go forward in time. Each
 * starts from exact values, so round-off builds up only within it.
 */
export function addRingdownSamples(address: usize, from: usize, end: usize, out: usize): void {
  const ringdown = changetype<Ringdown>(address);
  const count = usize(ringdown.kickCount);
  for (let index = ringdown.current; index < count; index++) {
    const kick = kickOf(ringdown, index);
    const first = max(from, usize(kick.firstSample));
    if (first >= end) break;
    ringdown.current = index;
    const stop = index + 1 < count ? min(end, usize(kickOf(ringdown, index + 1).firstSample)) : end;
    if (first >= stop) continue;
    const start = times(kick.amplitude, propagator(ringdown, ringdown.epoch - kick.time + f64(first) / ringdown.rate));
    addSinusoid(ringdown, start, out + (first - from) * DOUBLE, out + (stop - from) * DOUBLE);
  }
}
