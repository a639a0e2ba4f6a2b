import type { Allocate } from "../../src/waveform/signal.js";

const MOST_SPARES = 8;
const LARGEST_SPARE_BYTES = 4 * 2 ** 20;

/** The buffers of answers that are no longer needed. A new buffer costs more to get and to collect than to fill. */
export class SpareMemory {
  /** The oldest buffer comes first. */
  private readonly spares: ArrayBufferLike[] = [];

  /** Takes a buffer for reuse. Nothing may read or write the buffer afterwards. */
  recycle(buffer: ArrayBufferLike): void {
    if (buffer.byteLength <= LARGEST_SPARE_BYTES && this.spares.push(buffer) > MOST_SPARES) this.spares.shift();
  }

  /** Gives an array in a spare buffer of just this length, or else in a new one. */
  readonly allocate: Allocate = (length, willOverwrite) => {
    const place = this.spares.findLastIndex(({ byteLength }) => byteLength === 8 * length);
    if (place < 0) return new Float64Array(length);
    const spare = new Float64Array(this.spares.splice(place, 1)[0]);
    return willOverwrite ? spare : spare.fill(0);
  };
}
