// Remembers Hansen coefficients by their exact arguments, so a hit gives the same bits as a fresh computation.
import { LRUCache } from "lru-cache";
import { DEFAULTS } from "../common/defaults.js";
import type { Complex } from "../numerics/complex.js";
import type { HansenTriple } from "./flyby.js";
import { hansenCoefficient, tidalTriple, type Continuation } from "./hansen.js";

/** The cache holds the longest request of /v1/hansen, or the coefficients of 5,000 passages. */
const CACHE_BYTES = 4 * 2 ** 20;
/** A coefficient takes about this much with its key and the cache's own links. */
const COEFFICIENT_BYTES = 256;
const TIDAL_Q = -3;
/**
 * The m in the key of a triple. A triple is computed with a coarser step than a single coefficient, so their
 * last digits can differ, and one must never be served for the other.
 */
const TRIPLE_M = 127;

/** Each thread has its own cache, whose size counts coefficients. */
export const hansenCache = new LRUCache<string, Complex | HansenTriple>({
  maxSize: CACHE_BYTES / COEFFICIENT_BYTES,
  sizeCalculation: (value) => ("zero" in value ? 3 : 1),
});

/** The counts of hits and of misses, in shared memory so that all threads of a process add to them. */
export let hansenLookups: BigInt64Array = new BigInt64Array(new SharedArrayBuffer(16));

export function countLookupsIn(counts: BigInt64Array): void {
  hansenLookups = counts;
}

const keyBytes = Buffer.alloc(27);

/** The bytes of the arguments as a string. Printing them as decimals would take half as long as computing a triple. */
function keyOf(q: number, m: number, k: Complex, e: number, continuation: Continuation): string {
  keyBytes.writeDoubleLE(k.re, 0);
  keyBytes.writeDoubleLE(k.im, 8);
  keyBytes.writeDoubleLE(e, 16);
  keyBytes.writeInt8(q, 24);
  keyBytes.writeInt8(m, 25);
  keyBytes.writeInt8(continuation === "flyby" ? 0 : 1, 26);
  return keyBytes.toString("latin1");
}

function cached<Value extends Complex | HansenTriple>(key: string, compute: () => Value): Value {
  let value = hansenCache.get(key) as Value | undefined;
  Atomics.add(hansenLookups, value ? 0 : 1, 1n);
  if (value === undefined) hansenCache.set(key, (value = compute()));
  return value;
}

/** The coefficients X^{q,m} at each index of a request of /v1/hansen. */
export function requestedCoefficients(request: {
  readonly q?: number;
  readonly m: number;
  readonly k: readonly Complex[];
  readonly eccentricity: number;
  readonly continuation?: Continuation;
}): Complex[] {
  const { q = DEFAULTS.q, m, k, eccentricity: e, continuation = DEFAULTS.continuation } = request;
  // The values are copied, since a caller of the library may change them.
  return k.map((index) => ({
    ...cached(keyOf(q, m, index, e, continuation), () => hansenCoefficient(q, m, index, e, continuation)),
  }));
}

/** `tidalTriple`, through the cache. */
export const cachedTriple = (k: Complex, e: number, continuation: Continuation): HansenTriple =>
  cached(keyOf(TIDAL_Q, TRIPLE_M, k, e, continuation), () => tidalTriple(k, e, continuation));
