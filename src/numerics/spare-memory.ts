const MOST_SPARES = 8;
const LARGEST_SPARE_BYTES = 4 * 2 ** 20;

/** Oldest first. */
const spares: ArrayBufferLike[] = [];

/** Offers a buffer for reuse. Nothing may read or write it afterwards. */
export function recycle(buffer: ArrayBufferLike): void {
  if (buffer.byteLength <= LARGEST_SPARE_BYTES && spares.push(buffer) > MOST_SPARES) spares.shift();
}

/** In a spare buffer, if one has just this length. A new buffer costs more to get and to collect than to fill. */
export function zeros(length: number): Float64Array {
  const place = spares.findLastIndex(({ byteLength }) => byteLength === 8 * length);
  return place < 0 ? new Float64Array(length) : new Float64Array(spares.splice(place, 1)[0]).fill(0);
}
