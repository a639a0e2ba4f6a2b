import { LRUCache } from "lru-cache";
import type { HansenRequest } from "../../openapi/schemas/hansen.js";
import { DEFAULTS } from "../defaults.js";
import type { Complex } from "../numerics/complex.js";
import { hansenCoefficient, tidalTriple, type Continuation, type TidalTriple } from "./hansen.js";

const CACHE_BYTES = 16 * 2 ** 20;
/** A key of up to 90 characters, a boxed complex number and the cache's own links. */
const ENTRY_BYTES = 256;
const TIDAL_Q = -3;

/** One for each thread. */
export const hansenCache = new LRUCache<string, Complex>({
  max: CACHE_BYTES / ENTRY_BYTES,
});

/** Hits and misses. The memory is shared, so that the threads of a process can count together. */
export let hansenLookups: BigInt64Array = new BigInt64Array(new SharedArrayBuffer(16));

export function countLookupsIn(counts: BigInt64Array): void {
  hansenLookups = counts;
}

const count = (hit: unknown): unknown => Atomics.add(hansenLookups, hit ? 0 : 1, 1n);

/** A double prints as the shortest text that reads back to it, so no two arguments share a key. */
const keyWithoutM = (q: number, k: Complex, e: number, continuation: Continuation): string =>
  `${continuation} ${q} ${k.re} ${k.im} ${e} `;

function cachedCoefficient(q: number, m: number, k: Complex, e: number, continuation: Continuation): Complex {
  const key = keyWithoutM(q, k, e, continuation) + m;
  let value = hansenCache.get(key);
  count(value);
  if (value === undefined) {
    value = hansenCoefficient(q, m, k, e, continuation);
    hansenCache.set(key, value);
  }
  return value;
}

export function requestedCoefficients(request: HansenRequest): Complex[] {
  const { q = DEFAULTS.q, m, k, eccentricity, continuation = DEFAULTS.continuation } = request;
  return k.map((index) => cachedCoefficient(q, m, index, eccentricity, continuation));
}

export function cachedTriple(k: Complex, e: number, continuation: Continuation): TidalTriple {
  // The mark keeps these apart from single coefficients, whose last digit can differ:
  // an answer must not depend on what was asked before it.
  const key = keyWithoutM(TIDAL_Q, k, e, continuation) + "triple ";
  const [keyMinus2, keyZero, keyPlus2] = [key + -2, key + 0, key + 2];
  const minus2 = hansenCache.get(keyMinus2);
  const zero = minus2 && hansenCache.get(keyZero);
  const plus2 = zero && hansenCache.get(keyPlus2);
  count(plus2);
  if (minus2 && zero && plus2) return { minus2, zero, plus2 };
  const triple = tidalTriple(k, e, continuation);
  hansenCache.set(keyMinus2, triple.minus2).set(keyZero, triple.zero).set(keyPlus2, triple.plus2);
  return triple;
}
