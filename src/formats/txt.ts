import { TextWriter } from "./text-writer.js";

/** Columns under # comments, as numpy.loadtxt reads them. Every number has the digits that read back to it. */
export function encodeTxt(
  columns: Record<string, Float64Array>,
  provenance: Record<string, string | number>,
): Uint8Array {
  const out = new TextWriter();
  for (const [name, value] of Object.entries(provenance)) out.write(`# ${name}: ${value}\n`);
  out.write(`# ${Object.keys(columns).join(" ")}\n`);
  const values = Object.values(columns);
  for (let row = 0; row < values[0].length; row++) out.write(`${values.map((column) => column[row]).join(" ")}\n`);
  return out.bytes();
}
