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
  /** The cache, and each answer that is still being sent. */
  holders: number;
}

/** Headers, objects and the cache's own links. */
const ENTRY_OVERHEAD_BYTES = 2048;
/** A larger answer is not kept: two or three of them would drive out all the rest. */
const LARGEST_SHARE = 1 / 8;
/** Characters, in all aliases and their keys. */
const ALIAS_SPACE = 2 ** 22;

/** Encoded answers, bounded by bytes. The memory of one that is neither kept nor being sent goes to the next. */
export class AnswerCache {
  readonly lookups = { hit: 0, miss: 0 };
  readonly spareMemory = new SpareMemory();
  private readonly entries: LRUCache<string, Entry>;
  /** Other names for an entry, and its key: the key with its window spelled out, and the wording of a repeated request. */
  private readonly aliases = new LRUCache<string, string>({
    maxSize: ALIAS_SPACE,
    sizeCalculation: (key, alias) => key.length + alias.length,
  });

  constructor(private readonly capacity: number) {
    this.entries = new LRUCache({ maxSize: capacity, dispose: (entry) => this.letGo(entry) });
  }

  get bytes(): number {
    return this.entries.calculatedSize;
  }

  /** After a hit, `findRepeat` knows the request's wording. */
  find(key: string, wording?: string): Served | undefined {
    const entry = this.entries.get(key) ?? this.byAlias(key);
    this.lookups[entry ? "hit" : "miss"]++;
    if (entry && wording) this.aliases.set(wording, entry.key);
    return entry && this.lend(entry, "hit");
  }

  findRepeat(wording: string): Served | undefined {
    const entry = this.byAlias(wording);
    if (entry) this.lookups.hit++;
    return entry && this.lend(entry, "hit");
  }

  /** `alias` is a second key for the same answer. */
  add(key: string, answer: Answer, alias?: string): Served {
    const entry = { key, body: answer.body, facts: answer.facts, headers: headersOf(answer), holders: 0 };
    const size = entry.body.byteLength + key.length + ENTRY_OVERHEAD_BYTES;
    if (size <= this.capacity * LARGEST_SHARE) {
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
