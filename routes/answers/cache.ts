import { LRUCache } from "lru-cache";
import type { Answer } from "../../src/formats/answer.js";
import { headersOf } from "./headers.js";
import { SpareMemory } from "./spare-memory.js";

/** An answer that is ready to be sent. */
export interface Served extends Pick<Answer, "body" | "facts"> {
  readonly headers: Readonly<Record<string, string>>;
  readonly cache?: "hit" | "miss";
  /** Call it once, when the body has left the process or never will. Not calling it only wastes the memory. */
  readonly release?: () => void;
}

interface Entry extends Served {
  readonly key: string;
  /** How many still need the body: the cache, and each answer that is being sent. */
  holders: number;
}

/** What an entry takes beside its body and key: headers, objects and the cache's own links. */
const ENTRY_OVERHEAD_BYTES = 2048;
/** A larger answer is not kept: two or three of them would drive out all the rest. */
const LARGEST_SHARE = 1 / 8;
/** All aliases and their keys may hold this many characters together. */
const ALIAS_SPACE = 2 ** 22;

/** Encoded answers, bounded by bytes. The memory of one that is neither kept nor being sent goes to the next. */
export class AnswerCache {
  readonly lookups = { hit: 0, miss: 0 };
  readonly spareMemory = new SpareMemory();
  private readonly entries: LRUCache<string, Entry>;
  /** Maps other keys to an entry's own: a `rawRequestKey`, or the key of the `parameters` that an answer gave back. */
  private readonly aliases = new LRUCache<string, string>({
    maxSize: ALIAS_SPACE,
    sizeCalculation: (key, alias) => key.length + alias.length,
  });

  constructor(private readonly capacity: number) {
    this.entries = new LRUCache({ maxSize: Math.max(1, capacity), dispose: (entry) => this.letGo(entry) });
  }

  get bytes(): number {
    return this.entries.calculatedSize;
  }

  /** After a hit, `findRepeat` knows the request by its `rawRequestKey`. */
  find(key: string, rawRequestKey?: string): Served | undefined {
    const entry = this.entries.get(key) ?? this.byAlias(key);
    this.lookups[entry ? "hit" : "miss"]++;
    if (entry && rawRequestKey) this.aliases.set(rawRequestKey, entry.key);
    return entry && this.lend(entry, "hit");
  }

  findRepeat(rawRequestKey: string): Served | undefined {
    const entry = this.byAlias(rawRequestKey);
    if (entry) this.lookups.hit++;
    return entry && this.lend(entry, "hit");
  }

  /** `alias` is a second key for the same answer. With no key the answer is not kept, but its memory is reused. */
  add(answer: Answer, key = "", alias?: string): Served {
    const entry = { key, body: answer.body, facts: answer.facts, headers: headersOf(answer), holders: 0 };
    const size = entry.body.byteLength + key.length + ENTRY_OVERHEAD_BYTES;
    if (key && size <= this.capacity * LARGEST_SHARE) {
      entry.holders++;
      this.entries.set(key, entry, { size });
      if (alias) this.aliases.set(alias, key);
    }
    return this.lend(entry, "miss");
  }

  private byAlias(alias: string): Entry | undefined {
    const key = this.aliases.get(alias);
    return key === undefined ? undefined : this.entries.get(key);
  }

  private lend(entry: Entry, cache: "hit" | "miss"): Served {
    entry.holders++;
    return { body: entry.body, facts: entry.facts, headers: entry.headers, cache, release: () => this.letGo(entry) };
  }

  private letGo(entry: Entry): void {
    if (--entry.holders === 0) this.spareMemory.recycle(entry.body.buffer);
  }
}
