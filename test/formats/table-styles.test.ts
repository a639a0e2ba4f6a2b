import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readMatterFile } from "../../src/formats/tables/matter-file.js";
import { readNoiseFile } from "../../src/formats/tables/noise-file.js";

const MAX_BYTES = 2 ** 20;
const oneOf = fc.constantFrom;

const ENCODINGS = {
  utf8: (text) => Buffer.from(text),
  marked: (text) => Buffer.from(`\ufeff${text}`),
  utf16le: (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  utf16be: (text) => Buffer.from(text, "utf16le").swap16(),
  latin1: (text) => Buffer.from(text, "latin1"),
  gzip: (text) => gzipSync(text),
};

const styles = fc.record({
  delimiter: oneOf(" ", "   ", "\t", ",", ", ", ";", " | "),
  exponent: oneOf("e", "E", "D"),
  decimalComma: fc.boolean(),
  quoted: fc.boolean(),
  title: oneOf("", "Modèle B, version 2", "# Tuned for 2 kHz, toy model", "% a remark"),
  count: oneOf("", " <-- Number of lines"),
  header: oneOf("none", "", "# ", "% ", "// "),
  exchanged: fc.boolean(),
  index: oneOf("none", "", "index"),
  spareColumn: fc.boolean(),
  trailingDelimiter: fc.boolean(),
  afterRow: oneOf("", " # checked", "\n", "\n! 1 2"),
  lineEnd: oneOf("\n", "\r\n", "\r"),
  lastLineEnds: fc.boolean(),
  encoding: oneOf(...Object.keys(ENCODINGS)),
});

/** Two columns as a file. Only a header can tell of an index or another order. */
function write(names, rows, style) {
  const { delimiter, header } = style;
  const [indexed, exchanged] = [style.index !== "none", style.exchanged].map((wanted) => wanted && header !== "none");
  const number = (value) => {
    const text = value.toExponential(8).replace("e", style.exponent);
    return style.decimalComma && !delimiter.includes(",") ? text.replace(".", ",") : text;
  };
  const line = (index, pair, spare) =>
    [...(indexed ? [index] : []), ...(exchanged ? pair.toReversed() : pair), ...(style.spareColumn ? [spare] : [])]
      .map((cell) => (style.quoted ? `"${cell}"` : cell))
      .join(delimiter) + (style.trailingDelimiter ? delimiter : "");
  const lines = [
    style.title,
    style.count && rows.length + style.count,
    header === "none" ? "" : header + line(style.index, names, "remark"),
    ...rows.map((row, j) => line(j, row.map(number), "good") + (j % 2 ? style.afterRow : "")),
  ];
  const text = lines.filter(Boolean).join("\n") + (style.lastLineEnds ? "\n" : "");
  return ENCODINGS[style.encoding](text.replaceAll("\n", style.lineEnd));
}

/** Rising numbers of nine digits, from about `start`. */
const rising = (start) =>
  fc.array(fc.double({ min: 1.01, max: 2, noNaN: true }), { minLength: 12, maxLength: 12 }).map((factors) => {
    let value = start;
    return factors.map((factor) => Number((value *= factor).toExponential(8)));
  });
const zip = (first, second) => first.map((value, j) => [value, second[j]]);

test("a noise curve reads the same in any mix of styles", () => {
  const names = oneOf(["f", "asd"], ["Frequency (Hz)", "ASD (1/rtHz)"], ["Freq/Hz", "asd"]);
  const property = fc.property(rising(100), rising(1e-24), names, styles, (frequency, asd, header, style) => {
    const query = { kind: "asd", column: style.header === "none" ? "2" : "asd" };
    expect(readNoiseFile(write(header, zip(frequency, asd), style), query, MAX_BYTES)).toEqual({ frequency, asd });
  });
  fc.assert(property, { seed: 11, numRuns: Number(process.env.FUZZ_RUNS ?? 400) });
});

test("an equation of state reads the same in any mix of styles", () => {
  const names = oneOf(["p", "eps"], ["Pressure [MeV/fm^3]", "Energy Density [MeV/fm^3]"], ["P", "energy_density"]);
  const property = fc.property(rising(1e-3), rising(1), names, styles, (pressures, densities, header, style) => {
    const rows = zip(pressures, densities);
    const query = style.header === "none" ? { pressure_column: "1", energy_density_column: "2" } : {};
    const table = readMatterFile(write(header, rows, style), query, MAX_BYTES);
    expect(table.rows.map(({ pressure, density }) => [pressure, density])).toEqual(rows);
  });
  fc.assert(property, { seed: 11, numRuns: Number(process.env.FUZZ_RUNS ?? 400) });
});
