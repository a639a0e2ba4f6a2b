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
  } else if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      out.write(index > 0 ? "," : "[");
      write(value[index], out);
    }
    out.write("]");
  } else {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined);
    out.write("{");
    for (const [index, [key, field]] of fields.entries()) {
      out.write(`${index > 0 ? "," : ""}${JSON.stringify(key)}:`);
      write(field, out);
    }
    out.write("}");
  }
}

export function encodeJson(value: object): Uint8Array {
  const out = new TextWriter();
  write(value, out);
  return out.bytes();
}
