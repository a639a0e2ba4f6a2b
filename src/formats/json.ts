import { TextWriter } from "./text-writer.js";

const NUMBERS_AT_A_TIME = 4096;

function writeNumbers(values: Float64Array | Int32Array, out: TextWriter): void {
  for (let from = 0; from < values.length; from += NUMBERS_AT_A_TIME) {
    const piece = JSON.stringify(Array.from(values.subarray(from, from + NUMBERS_AT_A_TIME))).slice(1, -1);
    out.write(from > 0 ? `,${piece}` : piece);
  }
}

/** Typed arrays become JSON arrays. Every double is written with the digits that read back to it. */
function write(value: unknown, out: TextWriter): void {
  if (typeof value !== "object" || value === null || (Array.isArray(value) && typeof value[0] !== "object")) {
    out.write(JSON.stringify(value));
  } else if (value instanceof Float64Array || value instanceof Int32Array) {
    out.write("[");
    writeNumbers(value, out);
    out.write("]");
  } else {
    const isList = Array.isArray(value);
    out.write(isList ? "[" : "{");
    let separator = "";
    for (const [key, field] of Object.entries(value)) {
      if (field === undefined) continue;
      out.write(isList ? separator : `${separator}${JSON.stringify(key)}:`);
      write(field, out);
      separator = ",";
    }
    out.write(isList ? "]" : "}");
  }
}

export function encodeJson(value: object): Uint8Array {
  const out = new TextWriter();
  write(value, out);
  return out.bytes();
}
