import { littleEndian } from "./binary.js";

/** The magic string, version 1.0, the header's length and the header, padded to NumPy's alignment. */
const PREAMBLE_BYTES = 128;
const MAGIC = "\x93NUMPY\x01\x00";

/** A float64 array with these columns, in NumPy's format. */
export function encodeNpy(columns: readonly Float64Array[]): Uint8Array {
  const [rows, width] = [columns[0].length, columns.length];
  const file = new Float64Array(PREAMBLE_BYTES / 8 + rows * width);
  for (const [place, column] of columns.entries()) {
    for (let row = 0; row < rows; row++) file[PREAMBLE_BYTES / 8 + row * width + place] = column[row];
  }
  const bytes = littleEndian(file);
  const length = PREAMBLE_BYTES - MAGIC.length - 2;
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows}, ${width}), }`.padEnd(length - 1);
  bytes.set(Buffer.from(`${MAGIC}${String.fromCharCode(length, 0)}${header}\n`, "latin1"));
  return bytes;
}
