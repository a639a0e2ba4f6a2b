// JSON that is written piece by piece, so that a large result never stands in memory as objects or as text.
import { decimalsOf } from "./decimal.js";

/** A piece of this many numbers takes about a tenth of a millisecond. */
const NUMBERS_AT_A_TIME = 2048;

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

const isNumbers = (value: unknown): value is Float64Array | Int32Array =>
  value instanceof Float64Array || value instanceof Int32Array;

/** A part of a list, without its brackets. The items of a LazyList are all typed arrays, or all plain data. */
function itemsText(list: Float64Array | Int32Array | LazyList, from: number, to: number): string {
  if (isNumbers(list)) return decimalsOf(list.subarray(from, to));
  const items = list.slice(from, to);
  return items.every(isNumbers)
    ? items.map((row) => `[${decimalsOf(row)}]`).join()
    : JSON.stringify(items).slice(1, -1);
}

function* listPieces(list: Float64Array | Int32Array | LazyList): Generator<string> {
  const step = Math.ceil(NUMBERS_AT_A_TIME / (isNumbers(list) ? 1 : list.itemSize));
  let separator = "";
  yield "[";
  for (let from = 0; from < list.length; from += step) {
    const text = itemsText(list, from, from + step);
    if (text === "") continue;
    yield separator + text;
    separator = ",";
  }
  yield "]";
}

/** The text of `JSON.stringify(value)`, where a typed array and a LazyList count as lists. NaN becomes null. */
export function* jsonPieces(value: unknown): Generator<string> {
  if (isNumbers(value) || value instanceof LazyList) {
    yield* listPieces(value);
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
