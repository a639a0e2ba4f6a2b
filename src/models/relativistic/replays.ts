// What was computed again for a stretch of the track. None of it depends on the observer, so further parts, windows and
// views of one evolution reuse it. That saves about a fifth of an SNR's time.

/** Each takes about 1 kB. They hold the first 25 passages or so. */
const MOST_KEPT = 4096;

export class Replays {
  /** Whether anything is kept. An evolution that is sampled only once would gain nothing. */
  keeps = false;
  private readonly kept = new Map<number, Float64Array>();

  /** What `compute` gives for this stretch. `kind`, from 0 to 7, tells apart the things that one stretch can have. */
  of(stretch: number, kind: number, compute: () => Float64Array): Float64Array {
    const key = 8 * stretch + kind;
    const known = this.kept.get(key);
    if (known) return known;
    const values = compute();
    if (this.keeps && this.kept.size < MOST_KEPT) this.kept.set(key, values.slice());
    return values;
  }
}
