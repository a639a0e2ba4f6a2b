import { LRUCache } from "lru-cache";
import type { Answer } from "../../src/formats/answer.js";
import { recycle } from "../../src/numerics/spare-memory.js";

export interface Served extends Answer {
  readonly cache?: "hit" | "miss";
  /** Call it once, when the body has left the process or never will. Not calling it only wastes the memory. */
  readonly release?: () => void;
}

interface Entry extends Answer {
  /** The cache, and each answer that is still being sent. */
  holders: number;
}

/** Headers, objects and the cache's own links. */
const ENTRY_OVERHEAD_BYTES = 1024;
/** A larger answer is not kept: two or three of them would drive out all the rest. */
const LARGEST_SHARE = 1 / 8;

function letGo(entry: Entry): void {
  if (--entry.holders === 0) recycle(entry.body.buffer);
}

function lend(entry: Entry, cache: "hit" | "miss"): Served {
  entry.holders++;
  return { body: entry.body, headers: entry.headers, cache, release: () => letGo(entry) };
}

/** Encoded answers, bounded by bytes. The memory of one that is neither kept nor being sent goes to the next. */
export class AnswerCache {
  readonly lookups = { hit: 0, miss: 0 };
  private readonly entries: LRUCache<string, Entry>;

  constructor(private readonly capacity: number) {
    this.entries = new LRUCache({ maxSize: capacity, dispose: letGo });
  }

  get bytes(): number {
    return this.entries.calculatedSize;
  }

  find(key: string): Served | undefined {
    const entry = this.entries.get(key);
    this.lookups[entry ? "hit" : "miss"]++;
    return entry && lend(entry, "hit");
  }

  /** The answer's body must be the only thing in its buffer. */
  add(key: string, { body, headers }: Answer): Served {
    const entry = { body, headers, holders: 0 };
    const size = body.byteLength + key.length + ENTRY_OVERHEAD_BYTES;
    if (size <= this.capacity * LARGEST_SHARE) {
      entry.holders++;
      this.entries.set(key, entry, { size });
    }
    return lend(entry, "miss");
  }
}
