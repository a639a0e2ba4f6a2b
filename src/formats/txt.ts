import { encodeText } from "./text.js";

type Columns = Record<string, Float64Array>;
type Provenance = Record<string, string | number>;

function* lines(columns: Columns, provenance: Provenance): Generator<string> {
  for (const [name, value] of Object.entries(provenance)) yield `# ${name}: ${value}\n`;
  yield `# ${Object.keys(columns).join(" ")}\n`;
  const values = Object.values(columns);
  for (let row = 0; row < values[0].length; row++) yield `${values.map((column) => column[row]).join(" ")}\n`;
}

/** Columns under # comments, as numpy.loadtxt reads them. Every number has the digits that read back to it. */
export const encodeTxt = (columns: Columns, provenance: Provenance): Uint8Array =>
  encodeText(lines(columns, provenance));
