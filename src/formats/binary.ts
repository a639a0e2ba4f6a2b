import { endianness } from "node:os";

const BIG_ENDIAN = endianness() === "BE";

/** The doubles as little-endian bytes. They are not copied, so a big-endian machine swaps them in place. */
export function littleEndian(values: Float64Array): Uint8Array {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return BIG_ENDIAN ? bytes.swap64() : bytes;
}

/** The series as little-endian float64, one after another. They must already lie that way in one buffer, so nothing is copied. */
export function encodeBinary(series: readonly Float64Array[]): Uint8Array {
  const [{ buffer, byteOffset, length }] = series;
  return littleEndian(new Float64Array(buffer, byteOffset, length * series.length));
}
