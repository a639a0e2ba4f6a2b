// Doubles as the text that JSON.stringify gives them: the shortest decimal that reads back to the same double, and of
// those the nearest. The method is Schubfach, from R. Giulietti, "The Schubfach way to render doubles" (2020).
//
// A double is c 2^q. The reals that round to it form an interval, which is scaled by 10^-k so that its length is between
// 1 and 10. It then holds at most one multiple of ten, which is the shortest decimal, or else at least one integer.

/** The table holds 10^j from this j up, each scaled by a power of two to 128 bits and rounded up; low word first. */
const LEAST_POWER_OF_TEN: i32 = -292;

const ZERO: u8 = 48;
const POINT: u8 = 46;
const MINUS: u8 = 45;
const PLUS: u8 = 43;
const COMMA: u8 = 44;
const LETTER_E: u8 = 101;
/** The four letters of "null", as one little-endian word. */
const NULL: u32 = 0x6c6c756e;
const ZEROS: u64 = (u64(0x30303030) << 32) | 0x30303030;
/** A decimal's 17 digits, and room for `append` to read on. */
const DIGITS = memory.data(48);

/** The high word of the product a b. */
function multiplyHigh(a: u64, b: u64): u64 {
  const low = (a & 0xffffffff) * (b & 0xffffffff);
  const middle = (a >> 32) * (b & 0xffffffff) + (low >> 32);
  const otherMiddle = (a & 0xffffffff) * (b >> 32) + (middle & 0xffffffff);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (otherMiddle >> 32);
}

/** The whole part of x times a table entry over 2^128. It is made odd if there is a fraction, so comparisons stay exact. */
function scale(x: u64, entry: usize): u64 {
  const high = load<u64>(entry, 8);
  const carried = inline.always(multiplyHigh(load<u64>(entry), x));
  const fraction = high * x + carried;
  return (inline.always(multiplyHigh(high, x)) + u64(fraction < carried)) | u64(fraction > 1);
}

/** The integer in the scaled interval that has the fewest digits before its zeros. All three are in quarters. */
function shortestWithin(lower: u64, value: u64, upper: u64): u64 {
  const below = value >> 2;
  const tensBelow = (below / 10) * 10;
  const hasTenBelow = lower <= 4 * tensBelow;
  if (below >= 10 && hasTenBelow != 4 * tensBelow + 40 <= upper) return hasTenBelow ? tensBelow : tensBelow + 10;
  const hasBelow = lower <= 4 * below;
  if (hasBelow != 4 * below + 4 <= upper) return hasBelow ? below : below + 1;
  // Both neighbours lie within. The nearer is taken, and in a tie the even one.
  return below + u64((value & 3) + (below & 1) > 2);
}

/** The eight digits of a number below 10^8, as letters. Each step splits every lane of the word in two, by 10^4, 100 and 10. */
function eightDigits(value: u32): u64 {
  const fours = u64(value / 10000) | (u64(value % 10000) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const twos = hundreds | ((fours - 100 * hundreds) << 16);
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((twos - 10 * tens) << 8) | ZEROS;
}

/** It copies 24 bytes whatever the count, which is quicker than a loop. Gives the address after the `count` that matter. */
function append(out: usize, from: usize, count: i32): usize {
  v128.store(out, v128.load(from));
  store<u64>(out, load<u64>(from, 16), 16);
  return out + count;
}

/** Writes digits × 10^exponent in the form that ECMAScript's Number::toString sets. Gives the address after it. */
function writeDecimal(out: usize, digits: u64, exponent: i32): usize {
  const high = u32(digits / 100_000_000);
  store<u8>(DIGITS, ZERO + u8(high / 100_000_000));
  store<u64>(DIGITS + 1, inline.always(eightDigits(high % 100_000_000)));
  store<u64>(DIGITS + 9, inline.always(eightDigits(u32(digits - u64(high) * 100_000_000))));
  let first = 0;
  let end = 17;
  while (load<u8>(DIGITS + first) == ZERO) first++;
  while (load<u8>(DIGITS + end - 1) == ZERO) end--;
  const count = end - first;
  const point = 17 - first + exponent;
  const isPlain = point > -6 && point <= 21;
  const wholeCount = isPlain ? point : 1;

  if (wholeCount <= 0) {
    store<u64>(out, ZEROS);
    store<u8>(out + 1, POINT);
    return append(out + 2 - wholeCount, DIGITS + first, count);
  }
  out = append(out, DIGITS + first, min(count, wholeCount));
  for (let place = count; place < wholeCount; place++) store<u8>(out++, ZERO);
  if (wholeCount < count) {
    store<u8>(out, POINT);
    out = append(out + 1, DIGITS + first + wholeCount, count - wholeCount);
  }
  if (isPlain) return out;
  const power = abs(point - 1);
  const powerCount = 1 + i32(power >= 10) + i32(power >= 100);
  store<u8>(out, LETTER_E);
  store<u8>(out + 1, point > 0 ? PLUS : MINUS);
  store<u64>(out + 2, eightDigits(power) >> (64 - 8 * powerCount));
  return out + 2 + powerCount;
}

/** `bits` are those of a finite double above zero. */
function writePositive(out: usize, bits: u64, table: usize): usize {
  const biased = i32(bits >> 52);
  const fraction = bits & 0xfffffffffffff;
  const c = biased > 0 ? fraction | 0x10000000000000 : fraction;
  const q = max(biased, 1) - 1075;
  // Below a power of two the doubles lie twice as close, so the interval is 3/4 as long.
  const isLopsided = fraction == 0 && biased > 1;
  // k = ⌊log₁₀ of the interval's length⌋ and shift = q + ⌊log₂ 10^-k⌋ + 1, with the logarithms in fixed point.
  const k = (q * 1262611 - (isLopsided ? 524031 : 0)) >> 22;
  const shift = u64(q + ((-k * 1741647) >> 19) + 1);
  const entry = table + 16 * (-k - LEAST_POWER_OF_TEN);
  // The interval's ends belong to it only if c is even.
  const lower = inline.always(scale((4 * c - 2 + u64(isLopsided)) << shift, entry)) + (c & 1);
  const upper = inline.always(scale((4 * c + 2) << shift, entry)) - (c & 1);
  return writeDecimal(out, shortestWithin(lower, inline.always(scale((4 * c) << shift, entry)), upper), k);
}

/** Writes each value and a comma, at most 26 bytes in all, and gives the count of bytes. What is not finite is null. */
export function writeDecimals(values: usize, count: i32, table: usize, out: usize): i32 {
  let at = out;
  for (let index = 0; index < count; index++) {
    const value = load<f64>(values + 8 * index);
    if (!isFinite(value)) {
      store<u32>(at, NULL);
      at += 4;
    } else if (value == 0) {
      store<u8>(at++, ZERO);
    } else {
      if (value < 0) store<u8>(at++, MINUS);
      at = inline.always(writePositive(at, reinterpret<u64>(abs(value)), table));
    }
    store<u8>(at++, COMMA);
  }
  return i32(at - out);
}
