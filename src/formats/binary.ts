import { endianness } from "node:os";
import type { Polarizations } from "../waveform/polarization.js";

const BIG_ENDIAN = endianness() === "BE";

/** Little-endian float64, all of plus and then all of cross. The two share a buffer, so nothing is copied. */
export function encodeBinary({ plus, cross }: Polarizations<Float64Array>): Uint8Array {
  const bytes = Buffer.from(plus.buffer, plus.byteOffset, plus.byteLength + cross.byteLength);
  return BIG_ENDIAN ? bytes.swap64() : bytes;
}
