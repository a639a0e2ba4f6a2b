// Printing doubles is most of the time that a large answer takes as JSON. A kernel does it several times as fast as V8.
import { withArrays } from "../numerics/workspace.js";

/** The powers of ten that scale any double. */
const POWERS = { least: -292, count: 617 };
const LONGEST_TEXT = 26;
/** A shorter list is not worth the copy of the table. */
const FEWEST_FOR_KERNEL = 32;

interface Kernels {
  writeDecimals(values: number, count: number, table: number, out: number): number;
}

let table: Uint8Array | undefined;

/** Each power of ten, scaled by a power of two to 128 bits and rounded up. */
function powersOfTen(): Uint8Array {
  const words = new BigUint64Array(2 * POWERS.count);
  for (let index = 0; index < POWERS.count; index++) {
    const power = POWERS.least + index;
    const shift = 127 - Math.floor(power * Math.log2(10));
    const [above, below] = [1, -1].map(
      (side) => (10n ** BigInt(Math.max(0, side * power))) << BigInt(Math.max(0, side * shift)),
    );
    const scaled = (above + below - 1n) / below;
    words.set([scaled, scaled >> 64n], 2 * index);
  }
  return new Uint8Array(words.buffer);
}

/** The numbers as JSON.stringify writes them in a list, without the brackets. */
export function decimalsOf(values: Float64Array | Int32Array): string {
  if (values.length < FEWEST_FOR_KERNEL) return JSON.stringify([...values]).slice(1, -1);
  const powers = (table ??= powersOfTen());
  const lengths = [values.length, 2 * POWERS.count, Math.ceil((LONGEST_TEXT * values.length) / 8)];
  return withArrays(lengths, ({ writeDecimals }: Kernels, [numbers, lent, text]) => {
    const memory = Buffer.from(text.buffer);
    numbers.set(values);
    memory.set(powers, lent.byteOffset);
    const length = writeDecimals(numbers.byteOffset, values.length, lent.byteOffset, text.byteOffset);
    return memory.toString("latin1", text.byteOffset, text.byteOffset + length - 1);
  });
}
