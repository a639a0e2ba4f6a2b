import { LRUCache } from "lru-cache";

const WINDOW_MS = 60_000;
/** What an address may get wrong before it is throttled. A client with one outdated key soon makes many tries. */
const ALLOWED = { keys: 10, tries: 60 };
/** A throttled address has one key checked in this time. */
const TURN_MS = 50;
const LONGEST_WAIT_MS = 1000;
const MOST_ADDRESSES = 10_000;

interface Mistakes {
  readonly keys: Set<string>;
  tries: number;
  nextTurn: number;
}

/**
 * Slows the guessing of keys. Refusing only wrong keys would not, since the right one would still show. Refusing all
 * would let one client behind a proxy lock out the rest. So the keys of such an address take turns to be checked.
 */
export class WrongKeys {
  /** An address is forgotten a minute after its last mistake. */
  private readonly byAddress = new LRUCache<string, Mistakes>({ max: MOST_ADDRESSES, ttl: WINDOW_MS });

  /** Records that an address has sent a wrong key. */
  note(address: string, keyDigest: string): void {
    const mistakes = this.byAddress.get(address) ?? { keys: new Set(), tries: 0, nextTurn: 0 };
    mistakes.tries++;
    if (mistakes.keys.size < ALLOWED.keys) mistakes.keys.add(keyDigest);
    this.byAddress.set(address, mistakes);
  }

  /** Returns the milliseconds until this address may have a key checked: undefined if it is not throttled, Infinity if too long. */
  takeTurn(address: string): number | undefined {
    const mistakes = this.byAddress.get(address);
    if (mistakes === undefined || (mistakes.keys.size < ALLOWED.keys && mistakes.tries < ALLOWED.tries))
      return undefined;
    const wait = Math.max(0, mistakes.nextTurn - performance.now());
    if (wait > LONGEST_WAIT_MS) return Infinity;
    mistakes.nextTurn = performance.now() + wait + TURN_MS;
    return wait;
  }
}
