const encoder = new TextEncoder();

/** Typed arrays become JSON arrays. Every double is written with the digits that read back to it. */
function stringify(value: unknown): string {
  if (value instanceof Float64Array || value instanceof Int32Array) return JSON.stringify(Array.from(value));
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(stringify).join(",")}]`;
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return `{${fields.map(([key, field]) => `${JSON.stringify(key)}:${stringify(field)}`).join(",")}}`;
}

export const encodeJson = (value: object): Uint8Array => encoder.encode(stringify(value));

/** Splits real and imaginary parts that stand in turn. */
export const splitComplex = (pairs: Float64Array): { re: Float64Array; im: Float64Array } => ({
  re: pairs.filter((_, index) => index % 2 === 0),
  im: pairs.filter((_, index) => index % 2 === 1),
});
