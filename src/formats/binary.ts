import { endianness } from "node:os";

const BIG_ENDIAN = endianness() === "BE";

/** The doubles as little-endian bytes, in their own memory. */
export function littleEndian(values: Float64Array): Uint8Array {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return BIG_ENDIAN ? bytes.swap64() : bytes;
}

/** Little-endian float64, one series after another. They lie that way in one buffer, so nothing is copied. */
export function encodeBinary(series: readonly Float64Array[]): Uint8Array {
  const [{ buffer, byteOffset, length }] = series;
  return littleEndian(new Float64Array(buffer, byteOffset, length * series.length));
}
