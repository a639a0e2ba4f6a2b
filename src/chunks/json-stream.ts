// JSON that is written piece by piece, so that a large result never stands in memory as objects or as text.

/** A piece of this many numbers takes about a tenth of a millisecond. */
const NUMBERS_AT_A_TIME = 1024;

/** A JSON list whose items are made only while they are written. */
export class LazyList<Item = unknown> {
  /**
   * @param itemAt gives undefined for an index that is to be left out
   * @param itemSize about how many numbers an item holds
   */
  constructor(
    readonly length: number,
    readonly itemAt: (index: number) => Item | undefined,
    readonly itemSize = 1,
  ) {}

  slice(from = 0, to = this.length): Item[] {
    const items: Item[] = [];
    for (let index = from; index < Math.min(to, this.length); index++) {
      const item = this.itemAt(index);
      if (item !== undefined) items.push(item);
    }
    return items;
  }
}

/** A copy as a plain array, which JSON.stringify writes quickly. */
export function plainNumbers(values: Float64Array | Int32Array): number[] {
  const numbers = new Array<number>(values.length);
  for (let index = 0; index < values.length; index++) numbers[index] = values[index];
  return numbers;
}

function* listPieces(
  length: number,
  itemSize: number,
  slice: (from: number, to: number) => unknown[],
): Generator<string> {
  const step = Math.ceil(NUMBERS_AT_A_TIME / itemSize);
  let separator = "";
  yield "[";
  for (let from = 0; from < length; from += step) {
    const text = JSON.stringify(slice(from, from + step)).slice(1, -1);
    if (text === "") continue;
    yield separator + text;
    separator = ",";
  }
  yield "]";
}

/** The text of `JSON.stringify(value)`, where a typed array and a LazyList count as lists. NaN becomes null. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (value instanceof Float64Array || value instanceof Int32Array) {
    yield* listPieces(value.length, 1, (from, to) => plainNumbers(value.subarray(from, to)));
  } else if (value instanceof LazyList) {
    yield* listPieces(value.length, value.itemSize, (from, to) => value.slice(from, to));
  } else if (typeof value !== "object" || value === null || (Array.isArray(value) && typeof value[0] !== "object")) {
    yield JSON.stringify(value);
  } else {
    const isList = Array.isArray(value);
    const parts = Object.entries(value).filter(([, part]) => part !== undefined);
    yield isList ? "[" : "{";
    for (const [index, [key, part]] of parts.entries()) {
      yield (index > 0 ? "," : "") + (isList ? "" : `${JSON.stringify(key)}:`);
      yield* jsonPieces(part);
    }
    yield isList ? "]" : "}";
  }
}
